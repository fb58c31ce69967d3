import { StandardMaterial } from "@babylonjs/core/Materials/standardMaterial.js";
import type { BaseTexture } from "@babylonjs/core/Materials/Textures/baseTexture.js";
import { Color3 } from "@babylonjs/core/Maths/math.color.js";
import { Matrix, type Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { CreateGround } from "@babylonjs/core/Meshes/Builders/groundBuilder.js";
import type { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import "@babylonjs/core/Meshes/thinInstanceMesh.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { paintTexture } from "../../stage/paintTexture.js";

/** Metres over the surface, to be drawn in front of it. */
const LIFT = 0.0002;
const CAPACITY = 96;

/** A level square, one metre across, of one unlit colour that shows where `mask` is opaque. */
export function createStencil(scene: Scene, name: string, colour: string, mask: BaseTexture): Mesh {
  const material = Object.assign(new StandardMaterial(name, scene), {
    disableLighting: true,
    emissiveColor: Color3.FromHexString(colour),
    opacityTexture: mask,
  });
  return Object.assign(CreateGround(name, {}, scene), { material, isPickable: false });
}

/** Any number of copies of one flat mark, in one draw call. Later ones are drawn over earlier ones. */
export class Decals {
  private readonly mesh: Mesh;
  private readonly matrices = new Float32Array(16 * CAPACITY);

  /** `opacityAt` takes the distance from the middle, to a circle and to a square, as 1 at the edge. */
  constructor(scene: Scene, name: string, colour: string, opacityAt: (round: number, square: number) => number) {
    const mask = paintTexture(scene, [96, 96], (u, v) => {
      const [x, y] = [Math.abs(2 * u - 1), Math.abs(2 * v - 1)];
      return [255, 255, 255, 255 * opacityAt(Math.hypot(x, y), Math.max(x, y))];
    });
    this.mesh = createStencil(scene, name, colour, mask);
    Object.assign(this.mesh, { alwaysSelectAsActiveMesh: true, alphaIndex: this.mesh.uniqueId, isVisible: false });
    this.mesh.thinInstanceSetBuffer("matrix", this.matrices, 16, false);
  }

  show(marks: readonly { at: Vector3; size: number }[]): void {
    const shown = marks.slice(0, CAPACITY);
    for (const [i, { at, size }] of shown.entries()) {
      Matrix.Scaling(size, 1, size)
        .setTranslationFromFloats(at.x, at.y + LIFT, at.z)
        .copyToArray(this.matrices, 16 * i);
    }
    this.mesh.isVisible = shown.length > 0;
    this.mesh.thinInstanceCount = shown.length;
    this.mesh.thinInstanceBufferUpdated("matrix");
  }
}
