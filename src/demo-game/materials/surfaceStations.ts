import type { StandardMaterial } from "@babylonjs/core/Materials/standardMaterial.js";
import { DynamicTexture } from "@babylonjs/core/Materials/Textures/dynamicTexture.js";
import { RawTexture } from "@babylonjs/core/Materials/Textures/rawTexture.js";
import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { CreateSphere } from "@babylonjs/core/Meshes/Builders/sphereBuilder.js";
import type { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import { VertexData } from "@babylonjs/core/Meshes/mesh.vertexData.js";
import type { HapticMaterial } from "babylon-haptics";
import type { HapticMaterial as CoreMaterial } from "babylon-haptics/core";
import type { Parts } from "./parts.js";
import { drawShapeRelief, drawTileRelief } from "./relief.js";
import type { Exhibit, Station } from "./station.js";

const SLIPPERY = { staticFriction: 0.05, dynamicFriction: 0.05 };
const CHECKS = { width: 8, height: 8, data: Array.from({ length: 64 }, (_, i) => ((i >> 2) + (i >> 5)) % 2) };
const BLOB_RADIUS = 0.016;

function tile(name: string, colour: string, note: string, material: CoreMaterial): Station {
  const build = (parts: Parts): Exhibit => {
    const { node } = parts.add(parts.square(name === "foam" ? 40 : 1), colour, material);
    void drawTileRelief(node as Mesh, material);
    return { material };
  };
  return { name, note, build };
}

export const PRESET_STATIONS = (
  [
    ["wood", "#c08a52", "A dull knock, a faint grain, and a slip after it sticks."],
    ["metal", "#aab4c2", "A long, high ring on impact, and little friction."],
    ["glass", "#9fd8dc", "A short, high ring, and a sudden slip."],
    ["ceramic", "#f1ece2", "A click, and moderate friction."],
    ["plastic", "#e0584d", "A little softer, with a lower click."],
    ["ice", "#d4f0ff", "Next to no sideways force."],
    ["stone", "#a39d92", "Large, uneven bumps."],
    ["sandpaper", "#d9b36a", "Fine, sharp grit, and high friction."],
    ["rubber", "#55585e", "Soft, and it drags as hard as you press."],
    ["leather", "#96552f", "Soft, with a shallow pebbled grain."],
    ["corduroy", "#5f7fb8", "Regular ribs across the stroke, and none along them."],
    ["felt", "#3f9a63", "The softest, with a slight fuzz."],
    ["foam", "#f2d95c", "It dents, and is slow to spring back."],
  ] as const
).map(([preset, colour, note]) => tile(preset, colour, note, preset));

function imageStation(
  name: string,
  note: string,
  make: (parts: Parts, look: StandardMaterial) => HapticMaterial,
): Station {
  const build = (parts: Parts): Exhibit => {
    const proxy = parts.add(parts.square(), "#c9a0dc", {});
    proxy.material = make(parts, (proxy.node as Mesh).material as StandardMaterial);
    return { material: proxy.material };
  };
  return { name, note, build };
}

function heightMap({ scene }: Parts, look: StandardMaterial): HapticMaterial {
  const image = new DynamicTexture("lettering", 128, scene, true);
  image.getContext().filter = "blur(2px)";
  image.drawText("Hi", null, 98, "bold 96px sans-serif", "#ffffff", "#404040");
  look.diffuseTexture = image;
  return { ...SLIPPERY, texture: { image, height: 0.001 } };
}

function normalMap({ scene }: Parts, look: StandardMaterial): HapticMaterial {
  const size = 32;
  const pixels = Array.from({ length: size * size }, (_, i) => {
    const [x, y] = [i % size, Math.floor(i / size)].map((pixel) => (2.4 * (pixel + 0.5)) / size - 1.2);
    const lean = 2 * Math.max(0, 1 - x * x - y * y);
    return [
      ...new Vector3(lean * x, lean * y, 1)
        .normalize()
        .asArray()
        .map((value) => 127.5 * (1 + value)),
      255,
    ];
  });
  const studs = RawTexture.CreateRGBATexture(Uint8Array.from(pixels.flat()), size, size, scene);
  look.bumpTexture = Object.assign(studs, { name: "studs", uScale: 5, vScale: 5, wrapU: 1, wrapV: 1 });
  return { ...SLIPPERY, texture: { normalMap: studs, height: 0.001 } };
}

function frictionMap({ scene }: Parts, look: StandardMaterial): HapticMaterial {
  const pixels = new Uint8Array(32).map((_, i) => ((i >> 3) % 2 === 0 ? 255 : 40));
  look.diffuseTexture = Object.assign(RawTexture.CreateLuminanceTexture(pixels, 32, 1, scene), { name: "stripes" });
  return { staticFriction: 0.7, dynamicFriction: 0.7, frictionMap: { image: look.diffuseTexture } };
}

/** A superellipsoid. Powers over 2 square it off across and upright. */
function mapped(mapping: "box" | "cylinder" | "sphere", powers: number[], repeat: [number, number]): Station {
  const material = { ...SLIPPERY, texture: { image: CHECKS, mapping, repeat, height: 6e-4 } };
  const build = (parts: Parts): Exhibit => {
    const blob = CreateSphere(mapping, { diameter: 2, segments: 40 }, parts.scene);
    const round = [...(blob.getVerticesData("position") ?? [])];
    const positions = round.map((value, i) => {
      const [x, y, z] = round.slice(i - (i % 3), i - (i % 3) + 3).map(Math.abs);
      const [across, upright] = powers;
      const norm = ((x ** across + z ** across) ** (upright / across) + y ** upright) ** (1 / upright);
      return (BLOB_RADIUS * value) / norm;
    });
    const normals: number[] = [];
    VertexData.ComputeNormals(positions, blob.getIndices(), normals);
    blob.setVerticesData("position", positions).setVerticesData("normal", normals);
    parts.add(blob, "#7fc4b0", material, new Vector3(0, BLOB_RADIUS / 2, 0));
    void drawShapeRelief(blob, material);
    return { material, strokeHeight: 1.5 * BLOB_RADIUS - 0.003 };
  };
  return { name: `${mapping} mapping`, note: `An image wrapped on by way of a ${mapping}, without UVs.`, build };
}

const PATTERN_NOTES = {
  waves: "A sine wave: the sideways force is its slope.",
  noise: "Smooth, random bumps of one size.",
  fractal: "Bumps on bumps.",
  cellular: "Cobbles, with grooves between them.",
  spotNoise: "A grain: rougher across than along.",
  reactionDiffusion: "A maze of ridges.",
} as const;

export const TEXTURE_STATIONS: Station[] = [
  ...(Object.keys(PATTERN_NOTES) as (keyof typeof PATTERN_NOTES)[]).map((pattern) =>
    tile(pattern, "#8fb4e8", PATTERN_NOTES[pattern], { ...SLIPPERY, texture: { pattern, size: 0.005, height: 8e-4 } }),
  ),
  imageStation("height map", "The texture that is drawn is also felt, through the UVs.", heightMap),
  imageStation("normal map", "Heights are recovered from the bump texture.", normalMap),
  imageStation("friction map", "Flat, but the light stripes drag.", frictionMap),
  tile("plane mapping", "#7fc4b0", "An image projected from above, without UVs.", {
    ...SLIPPERY,
    texture: { image: CHECKS, mapping: "plane", repeat: 3, height: 6e-4 },
  }),
  mapped("box", [6, 6], [2, 2]),
  mapped("cylinder", [2, 6], [5, 2]),
  mapped("sphere", [2, 2], [5, 3]),
];
