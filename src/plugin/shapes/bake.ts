import * as v from "valibot";
import { buildClod } from "../collision/clod/buildClod.js";
import { buildField } from "../collision/field/buildField.js";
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

/** The field for close fits needs the CLODs, but nothing needs it, so it is outside the order of the stages. */
export type BakeStep = BakeStage | "field";

export const LAST_STAGE = {
  point: "tree",
  sphere: "tree",
  gripper: "tree",
  line: "boxes",
  rigid: "clods",
  lmd: "clods",
} as const;

/** What must be baked for an object that is held with each kind of contact. */
export const HELD_NEEDS = { clod: "field", field: "field", lmd: "field", exact: "clods", line: "boxes" } as const;

/** How many of the stages it has been through. */
export function stagesOf({ patches, boxes }: ShapeParts): number {
  return boxes ? 3 : patches ? 2 : 1;
}

/** Whether the shape has all that `former` has, and the result of this step too. */
export function advances(shape: ShapeParts, former: ShapeParts | undefined, step: BakeStep): boolean {
  if (former && (stagesOf(shape) < stagesOf(former) || (former.field && !shape.field))) return false;
  return step === "field" ? shape.field !== undefined : stagesOf(shape) > BAKE_STAGES.indexOf(step);
}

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

/** Adds the CLODs, with all else that a held shape needs, or the boxes, or the field. */
export function bakeStage(
  parts: ShapeParts,
  stage: Exclude<BakeStep, "tree">,
  onProgress: (fraction: number) => void,
): ShapeParts {
  const { triangles, sphere, mass, rod, cones, patches, field } = parts;
  if (stage === "field")
    return { triangles, sphere, mass, rod, cones, patches, boxes: parts.boxes, field: buildField(triangles) };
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
  const boxes = buildBoxes(triangles);
  return { triangles, sphere, mass, rod, cones, patches, boxes, field };
}

/** A stored shape that has no face ids, with those of a new bake of its mesh. Throws if their triangles differ. */
export function withFaceIds(stored: Shape, { indices, faceIds }: SurfaceMesh, isShared: boolean): Shape {
  const own = stored.triangles.indices;
  if (own.length !== indices.length || own.some((vertex, corner) => vertex !== indices[corner]))
    throw new RangeError("its triangles are not the mesh's");
  return Shape.pack({ ...stored, triangles: { ...stored.triangles, faceIds } }, isShared);
}

/** A stored shape with today's haptic boxes in place of the first release's. */
export function withCurrentBoxes(stored: Shape, isShared: boolean): Shape {
  return stored.hasFormerBoxes
    ? Shape.pack(
        bakeStage(stored, "boxes", () => {}),
        isShared,
      )
    : stored;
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
    // Callers know of three stages, so the field is the end of the CLODs'.
    if (stage === "clods" && tools.some((kind) => kind === "rigid" || kind === "lmd"))
      parts = bakeStage(parts, "field", () => {});
    onProgress?.(stage, 1);
  }
  return Shape.pack(parts, false);
}
