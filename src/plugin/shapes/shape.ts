import * as v from "valibot";
import { PatchTree } from "../collision/clod/patchTree.js";
import { ContactField } from "../collision/field/fieldLayout.js";
import type { HapticBoxes } from "../collision/haptic-box/boxLayout.js";
import { boxesFrom } from "../collision/haptic-box/boxLayout.js";
import type { MassProperties } from "../geometry/massProperties.js";
import { type SurfaceMesh, surfaceFrom } from "../geometry/surfaceMesh.js";
import { treeFromWords } from "../geometry/triangleTree.js";

/** What a shape can be baked for. Spheres and grippers need only what the point needs. `"lmd"` is a rigid tool with that contact. */
export const BAKE_TOOLS = ["point", "line", "rigid", "lmd"] as const;
export type BakeTool = (typeof BAKE_TOOLS)[number];

/** A mesh prepared for touching. It never changes, and any number of bodies and tools can share it. */
export interface BakedShape {
  readonly triangleCount: number;
  /** Of its bounding sphere. */
  readonly radius: number;
  /** The kinds of tool that it works with. */
  readonly tools: readonly BakeTool[];
  readonly byteLength: number;
}

/** What a shape is made of. Each tool needs one more part than the last: point, rigid, line. */
export interface ShapeParts {
  readonly triangles: SurfaceMesh;
  readonly sphere: Float64Array;
  /** These three are empty until there are patches. */
  readonly mass: MassProperties;
  readonly rod: Float64Array;
  readonly cones: Float32Array;
  readonly patches?: PatchTree;
  /** With no pieces if the triangle tree alone is quicker. */
  readonly boxes?: HapticBoxes;
  /** For close fits. It needs the patches, but not the boxes. */
  readonly field?: ContactField;
}

/** "BHAP", little-endian. */
const MAGIC = 0x50414842;
const VERSION = 1;
/** The magic number and version, then an offset and a byte length for each section. */
const HEADER_WORDS = 2;
const FORMER_BOX_SECTIONS = 3;
/** The first release wrote only 17, of which the last three were boxes that are no longer used. The first section's offset tells how many there are. */
const SECTIONS = 27;

/** A shape as views of one relocatable buffer, which threads can share. */
export class Shape implements BakedShape, ShapeParts {
  readonly triangles: SurfaceMesh;
  readonly sphere: Float64Array;
  readonly mass: MassProperties;
  readonly rod: Float64Array;
  readonly cones: Float32Array;
  readonly patches: PatchTree | undefined;
  readonly boxes: HapticBoxes | undefined;
  readonly field: ContactField | undefined;
  /** Whether the first release baked it for lines. */
  readonly hasFormerBoxes: boolean;

  constructor(readonly buffer: ArrayBufferLike) {
    const header = new Uint32Array(HEADER_WORDS + 2 * SECTIONS);
    const stored = new Uint32Array(buffer, 0, header.length);
    header.set(stored.subarray(0, Math.max(HEADER_WORDS, stored[HEADER_WORDS] / 4)));
    if (header[0] !== MAGIC || header[1] !== VERSION)
      throw new RangeError("the buffer is not a baked shape of this version");
    let section = HEADER_WORDS;
    const next = <View>(Type: {
      new (buffer: ArrayBufferLike, at: number, length: number): View;
      BYTES_PER_ELEMENT: number;
    }): View => new Type(buffer, header[section++], header[section++] / Type.BYTES_PER_ELEMENT);
    const doubles = (): Float64Array => next<Float64Array>(Float64Array);
    const floats = (): Float32Array => next<Float32Array>(Float32Array);
    const words = (): Uint32Array => next<Uint32Array>(Uint32Array);
    const integers = (): Int32Array => next<Int32Array>(Int32Array);
    this.sphere = doubles();
    this.mass = { centreOfMass: doubles(), inertia: doubles() };
    this.rod = doubles();
    this.cones = floats();
    const tree = treeFromWords({ positions: doubles(), indices: words() }, words());
    const surface = [integers(), floats(), floats()] as const;
    const clods = [floats(), integers(), integers()] as const;
    this.hasFormerBoxes = header[section] > 0;
    section += 2 * FORMER_BOX_SECTIONS;
    this.triangles = surfaceFrom(tree, ...surface, words());
    this.patches = clods[0].length > 0 ? new PatchTree(this.triangles, ...clods) : undefined;
    const field = new ContactField(integers(), integers(), doubles(), integers(), integers(), words()[0] === 1);
    this.field = field.shell.length > 0 ? field : undefined;
    this.boxes = header[section] > 0 ? boxesFrom(doubles(), words(), next<Uint16Array>(Uint16Array)) : undefined;
  }

  static pack({ sphere, mass, rod, cones, triangles, patches, boxes, field }: ShapeParts, shared: boolean): Shape {
    const sections = [
      sphere,
      mass.centreOfMass,
      mass.inertia,
      rod,
      cones,
      triangles.positions,
      triangles.indices,
      triangles.links,
      triangles.twins,
      triangles.vertexNormals,
      triangles.uvs,
    ];
    const optional = [
      patches?.patches,
      patches?.topology,
      patches?.children,
      ...new Array<undefined>(FORMER_BOX_SECTIONS).fill(undefined),
    ];
    const fitted = [
      field?.shell,
      field?.surfels,
      field?.levels,
      field?.directory,
      field?.cells,
      field && Uint32Array.of(Number(field.isSolid)),
    ];
    const views = [
      ...sections,
      ...optional,
      triangles.faceIds,
      ...fitted,
      boxes?.pieces,
      boxes?.top.links,
      boxes?.samples,
    ];
    const header = new Uint32Array(HEADER_WORDS + 2 * SECTIONS);
    header.set([MAGIC, VERSION]);
    let end = header.byteLength;
    views.forEach((view, i) => {
      if (!view) return;
      header.set([end, view.byteLength], HEADER_WORDS + 2 * i);
      end += 8 * Math.ceil(view.byteLength / 8);
    });
    const bytes = new Uint8Array(shared ? new SharedArrayBuffer(end) : new ArrayBuffer(end));
    bytes.set(new Uint8Array(header.buffer));
    views.forEach((view, i) => {
      if (view) bytes.set(new Uint8Array(view.buffer, view.byteOffset, view.byteLength), header[HEADER_WORDS + 2 * i]);
    });
    return new Shape(bytes.buffer);
  }

  get triangleCount(): number {
    return this.triangles.indices.length / 3;
  }

  get radius(): number {
    return this.sphere[3];
  }

  get tools(): BakeTool[] {
    return BAKE_TOOLS.filter((kind) => kind === "point" || (kind === "line" ? this.boxes : this.patches));
  }

  get byteLength(): number {
    return this.buffer.byteLength;
  }
}

export const bakedShape = v.instance(Shape, "must be a shape from bakeShape");
