import * as v from "valibot";
import { buildClod } from "../collision/clod/buildClod.js";
import { buildBoxes } from "../collision/haptic-box/buildBoxes.js";
import { buildCones } from "../collision/lmd/normalCones.js";
import { massProperties } from "../geometry/massProperties.js";
import { boundingSphere, type MeshData } from "../geometry/mesh.js";
import { repairMesh } from "../geometry/repair.js";
import { fitRod } from "../geometry/rod.js";
import type { SurfaceMesh } from "../geometry/surfaceMesh.js";
import { buildSurface } from "../geometry/surfaceMesh.js";
import { buildTriangleTree } from "../geometry/triangleTree.js";
import { fields, oneOf, parse } from "../math/validation.js";
import { BAKE_TOOLS, type BakedShape, type BakeTool, Shape, type ShapeParts } from "./shape.js";

/** In order. A point tool needs the first, a rigid tool the first two, and a line tool all three. */
export const BAKE_STAGES = ["tree", "clods", "boxes"] as const;
export type BakeStage = (typeof BAKE_STAGES)[number];

export const LAST_STAGE = {
  point: "tree",
  sphere: "tree",
  gripper: "tree",
  line: "boxes",
  rigid: "clods",
  lmd: "clods",
} as const;

/** How many of the stages it has been through. */
export function stagesOf({ patches, boxes }: ShapeParts): number {
  return boxes ? 3 : patches ? 2 : 1;
}

/** With fewer triangles than this an exact ray is quicker than a haptic box, so none is made. */
const FEWEST_BOXED_TRIANGLES = 512;

export interface BakeOptions {
  /** The kinds of tool that will touch the shape, or be made of it. Default: all. */
  tools?: readonly (BakeTool | "sphere" | "gripper")[];
  /** Called as each stage advances from 0 to 1. */
  onProgress?: (stage: BakeStage, fraction: number) => void;
}

/** Welding joins vertices across the seams of a texture, so UVs are kept by corner. One that is not finite counts as 0. */
function cornerUvs({ uvs, indices }: MeshData, sources: Uint32Array): Float32Array {
  const result = new Float32Array(uvs ? 6 * sources.length : 0);
  for (let corner = 0; uvs && corner < 3 * sources.length; corner++) {
    const given = 3 * sources[(corner / 3) | 0] + (corner % 3);
    for (let i = 0; i < 2; i++) {
      const value = Math.fround(uvs[2 * (indices ? indices[given] : given) + i]);
      result[2 * corner + i] = Number.isFinite(value) ? value : 0;
    }
  }
  return result;
}

/** `faceIds` numbers the mesh's triangles, if that is not by their order. */
export function bakeTree(mesh: MeshData, faceIds?: Uint32Array): ShapeParts {
  const repaired = repairMesh(mesh);
  const tree = buildTriangleTree(repaired);
  const sources = tree.order.map((triangle) => repaired.sources[triangle]);
  const triangles = buildSurface(
    tree,
    cornerUvs(mesh, sources),
    faceIds ? sources.map((source) => faceIds[source]) : sources,
  );
  const none = new Float64Array(0);
  return {
    triangles,
    sphere: boundingSphere(triangles.positions),
    mass: { centreOfMass: none, inertia: none },
    rod: none,
    cones: new Float32Array(0),
  };
}

/** Adds the CLODs, with all else that a held shape needs, or the boxes. */
export function bakeStage(
  parts: ShapeParts,
  stage: "clods" | "boxes",
  onProgress: (fraction: number) => void,
): ShapeParts {
  const { triangles, sphere, mass, rod, cones, patches } = parts;
  if (stage === "clods") {
    return {
      triangles,
      sphere,
      mass: massProperties(triangles),
      rod: fitRod(triangles),
      cones: buildCones(triangles),
      patches: buildClod(triangles, onProgress),
    };
  }
  const boxes =
    triangles.indices.length / 3 < FEWEST_BOXED_TRIANGLES
      ? { pieces: new Float64Array(0), tileOffsets: new Uint32Array(0), tileBytes: new Uint8Array(0) }
      : buildBoxes(triangles, sphere[3], onProgress);
  return { triangles, sphere, mass, rod, cones, patches, boxes };
}

/** A stored shape that has no face ids, with those of a new bake of its mesh. Throws if their triangles differ. */
export function withFaceIds(stored: Shape, { indices, faceIds }: SurfaceMesh, isShared: boolean): Shape {
  const own = stored.triangles.indices;
  if (own.length !== indices.length || own.some((vertex, corner) => vertex !== indices[corner]))
    throw new RangeError("its triangles are not the mesh's");
  return Shape.pack({ ...stored, triangles: { ...stored.triangles, faceIds } }, isShared);
}

const completed = new WeakMap<Shape, Shape>();

/** The shape if it has CLODs, or else a copy that has. Each is baked once. */
export function withClods(shape: Shape): Shape {
  if (shape.patches) return shape;
  const copy =
    completed.get(shape) ??
    Shape.pack(
      bakeStage(shape, "clods", () => {}),
      false,
    );
  completed.set(shape, copy);
  return copy;
}

const optionsSchema = fields({
  tools: v.optional(v.array(oneOf([...BAKE_TOOLS, "sphere", "gripper"]), "must be a list of tool kinds"), [
    ...BAKE_TOOLS,
  ]),
  onProgress: v.optional(v.function("must be a function")),
});

/** Prepares a mesh for touching, on the calling thread. Rejects with the cause if the mesh cannot be used. */
export async function bakeShape(mesh: MeshData, options: BakeOptions = {}): Promise<BakedShape> {
  const { tools, onProgress } = parse("bakeShape", optionsSchema, options);
  let parts = bakeTree(mesh);
  onProgress?.("tree", 1);
  for (const stage of ["clods", "boxes"] as const) {
    if (!tools.some((kind) => BAKE_STAGES.indexOf(LAST_STAGE[kind]) >= BAKE_STAGES.indexOf(stage))) break;
    parts = bakeStage(parts, stage, (fraction) => fraction < 1 && onProgress?.(stage, fraction));
    onProgress?.(stage, 1);
  }
  return Shape.pack(parts, false);
}
