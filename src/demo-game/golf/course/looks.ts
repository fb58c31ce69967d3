import type { Material } from "@babylonjs/core/Materials/material.js";
import { Texture } from "@babylonjs/core/Materials/Textures/texture.js";
import type { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import { createNoise4D } from "simplex-noise";
import { createFinish } from "../../stage/finish.js";
import { paintTexture, repeatableRandom } from "../../stage/paintTexture.js";
import type { Stage } from "../../stage/stage.js";

export type Looks = Record<"green" | "rough" | "sand" | "walls" | "liner" | "painted" | "water", Material>;

const PIXELS = 256;
const noise4 = createNoise4D(repeatableRandom());

/** From -1 to 1. It tiles, with about this many blotches across and down. */
function noise(u: number, v: number, across: number, down = across): number {
  const [a, b] = [2 * Math.PI * u, 2 * Math.PI * v];
  const [p, q] = [across / (2 * Math.PI), down / (2 * Math.PI)];
  return noise4(p * Math.cos(a), p * Math.sin(a), q * Math.cos(b), q * Math.sin(b));
}

/** Lays textures on a mesh from above, one unit of u and v to the metre. */
export function mapFromAbove(mesh: Mesh): void {
  const positions = mesh.getVerticesData("position") ?? [];
  const uvs = Float32Array.from(
    { length: (2 * positions.length) / 3 },
    (_, at) => positions[3 * (at >> 1) + 2 * (at & 1)],
  );
  mesh.setVerticesData("uv", uvs);
}

export function createLooks(stage: Pick<Stage, "scene" | "isPlain">): Looks {
  const tiled = (
    name: string,
    metres: number,
    colour: readonly number[],
    roughness: number,
    lightAt: (u: number, v: number) => number,
  ): Material => {
    const texture = paintTexture(stage.scene, [PIXELS, PIXELS], (u, v) => {
      const light = lightAt(u, v);
      return colour.map((value) => value * light);
    });
    texture.wrapU = texture.wrapV = Texture.WRAP_ADDRESSMODE;
    texture.uScale = texture.vScale = 1 / metres;
    return createFinish(stage, name, { texture, roughness });
  };
  const mown = (u: number, v: number): number => Math.tanh(6 * Math.sin(2 * Math.PI * (u + v)));
  return {
    green: tiled("green", 0.62, [92, 168, 66], 0.95, (u, v) => 1 + 0.055 * mown(u, v) + 0.06 * noise(u, v, 140)),
    rough: tiled("rough", 0.4, [52, 112, 42], 1, (u, v) => 1 + 0.26 * noise(u, v, 70) + 0.1 * noise(u, v, 9)),
    sand: tiled("sand", 0.4, [228, 202, 142], 1, (u, v) => {
      const raked = Math.sin(2 * Math.PI * 12 * v + 2.5 * noise(u, v, 3));
      return 0.98 + 0.035 * raked + 0.05 * noise(u, v, 150);
    }),
    walls: tiled("walls", 0.7, [176, 122, 76], 0.65, (u, v) => 1 + 0.09 * noise(u, v, 70, 5)),
    water: tiled("water", 2.2, [58, 142, 176], 0.3, (u, v) => 1 + 0.16 * (1 - Math.abs(noise(u, v, 9, 16))) ** 6),
    liner: createFinish(stage, "liner", { colour: "#8d949a" }),
    painted: createFinish(stage, "painted", { roughness: 0.8 }),
  };
}
