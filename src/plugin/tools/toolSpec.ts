import type { DetailSettings } from "../collision/clod/errorMetrics.js";
import { PatchTree } from "../collision/clod/patchTree.js";
import type { CollisionFilter } from "../collision/filter.js";
import { ALL_GROUPS, DEFAULT_GROUP } from "../collision/filter.js";
import type { MovingGeometry } from "../collision/movingGeometry.js";
import { boundingSphere } from "../geometry/mesh.js";
import { ROD_RADIUS } from "../geometry/rod.js";
import type { SurfaceMaterial } from "../materials/material.js";
import type { Pose } from "../math/pose.js";
import {
  DEFAULT_CONTACT_TOLERANCE,
  EXACT_TOLERANCE,
  FIELD_SKIN,
  FITTED_SKIN,
  SKIN_CUTOFF_FRACTION,
  skinFor,
  TIP_LENGTH,
} from "../math/tolerances.js";
import { distance3 } from "../math/vector.js";
import type { Shape } from "../shapes/shape.js";

/** A `"grip"` is a second hand on a rigid tool. */
export const TOOL_KINDS = ["point", "line", "rigid", "sphere", "gripper", "grip"] as const;
export type ToolKind = (typeof TOOL_KINDS)[number];

export const CONTACT_MODES = ["clod", "exact", "line", "lmd", "field"] as const;
export type ContactMode = (typeof CONTACT_MODES)[number];

/** Everything that defines a tool but its shape. It can be sent to a worker. */
export interface ToolSpec extends Readonly<CollisionFilter> {
  /** Positive, and never used again in the same simulation. */
  readonly id: number;
  readonly kind: ToolKind;
  /** Where the tool starts. */
  readonly pose: Pose;
  /** The device's pose in the tool's frame when the coupling is slack. */
  readonly grip: Pose;
  /** World units for each metre that the hand moves. The values below are as the hand feels them, in SI units. */
  readonly scale: number;
  readonly stiffness: number;
  readonly maxForce: number;
  readonly mass: number;
  /** A steady force at the centre of mass, on the world's axes. */
  readonly weight: Float64Array;
  /** Of a line, in world units. */
  readonly length: number;
  /** Of a sphere or a gripper's fingers, and the widest distance between the fingers' centres. In world units. */
  readonly radius: number;
  readonly opening: number;
  /** Of a grip: the id of the rigid tool that it holds. */
  readonly holds: number;
  /** Whether a rigid tool goes wherever a lifted handle is put, as a cursor does. */
  readonly isInstrument: boolean;
  readonly contact: ContactMode;
  readonly detail: DetailSettings;
  /** With `"lmd"` contact, in world units. */
  readonly cutoff: number;
  /** Of a held object. Its texture rubs on what it touches, and other tools feel all of it. */
  readonly material: SurfaceMaterial | undefined;
}

/** The fields that only some kinds of tool have. Recordings and pages of the first release give none of them. */
export const UNUSED_TOOL_FIELDS = {
  radius: 0,
  opening: 0,
  holds: 0,
  isInstrument: false,
  group: DEFAULT_GROUP,
  mask: ALL_GROUPS,
};

/** Whether its contacts come from the contact query, and so need CLODs. The other kinds find their own, on the triangles. */
export function usesContactQuery(kind: ToolKind): boolean {
  return kind === "line" || kind === "rigid";
}

/** Numbers for each end of a line: where its ray starts, its direction, and how far along it the end is. */
export const Tip = { origin: 0, direction: 3, length: 6, stride: 7 } as const;

/** A shape can be a line if its radius is at most this fraction of its length. */
const SLENDER = 0.2;
/** A shaft is felt within this many skins of the true surface. */
const SHAFT_ERROR = 2;

function stoutness({ rod }: Shape): number {
  return rod[ROD_RADIUS] / distance3(rod, 0, rod, 3);
}

export function isSlender(shape: Shape): boolean {
  return stoutness(shape) <= SLENDER;
}

/** Throws an error that starts with `where` if the shape is too stout for `contact: "line"`. */
export function checkSlender(where: string, shape: Shape): void {
  if (isSlender(shape)) return;
  const found = `its radius is ${stoutness(shape).toFixed(2)} of its length, and the limit is ${SLENDER}`;
  throw new RangeError(`${where}: contact "line" needs a slender shape, but ${found}`);
}

/** A tool that has been told how coarse its CLODs are to be stays on them. */
function hasOwnDetail({ tolerance, velocityTime, viewAngle, timeBudget }: DetailSettings): boolean {
  return tolerance !== DEFAULT_CONTACT_TOLERANCE || velocityTime + viewAngle + timeBudget > 0;
}

export function toolGeometry(spec: ToolSpec, shape: Shape | undefined): MovingGeometry {
  if (!shape) return rodGeometry(Float64Array.of(0, 0, 0, 0, 0, -spec.length, 0), 1, spec.scale);
  if (spec.contact === "line") return rodGeometry(shape.rod, 2, spec.scale);
  const isAssembled = spec.contact === "lmd";
  const isFitted = spec.contact === "field";
  const skin = Math.min(
    (isFitted ? FIELD_SKIN : 1) * skinFor(shape.radius, spec.scale),
    isAssembled ? SKIN_CUTOFF_FRACTION * spec.cutoff : Number.POSITIVE_INFINITY,
  );
  // Under the springs, CLODs are only the last defence, and must not narrow a fit.
  const largestError =
    spec.contact === "exact" || isFitted ? EXACT_TOLERANCE * skin : isAssembled ? skin / 2 : Number.POSITIVE_INFINITY;
  const { triangles, sphere } = shape;
  const fieldGap = isFitted ? skin : spec.contact === "exact" || hasOwnDetail(spec.detail) ? 0 : FITTED_SKIN * skin;
  return {
    patches: shape.patches as PatchTree,
    triangles,
    sphere,
    tips: new Float64Array(0),
    skin,
    largestError,
    fieldGap,
  };
}

/** A ray cannot tell which side of a wall it came from, so the shaft is a capsule that stops just short of each tip. */
function rodGeometry(rod: Float64Array, tipCount: 1 | 2, scale: number): MovingGeometry {
  const length = distance3(rod, 0, rod, 3);
  const radius = rod[ROD_RADIUS];
  const setBack = radius + Math.min(TIP_LENGTH * scale, length / 8);
  const ends = rod.slice(0, 6);
  const tips = new Float64Array(tipCount * Tip.stride);
  for (let end = 0; end < tipCount; end++) {
    for (let axis = 0; axis < 3; axis++) {
      const outwards = (rod[3 * end + axis] - rod[3 * (1 - end) + axis]) / length;
      ends[3 * end + axis] -= setBack * outwards;
      tips[end * Tip.stride + Tip.origin + axis] = ends[3 * end + axis];
      tips[end * Tip.stride + Tip.direction + axis] = outwards;
    }
    tips[end * Tip.stride + Tip.length] = setBack;
  }
  const sphere = boundingSphere(rod.subarray(0, 6));
  const skin = skinFor(sphere[3], scale);
  return {
    patches: PatchTree.capsule(ends, radius),
    triangles: undefined,
    sphere,
    tips,
    skin,
    largestError: SHAFT_ERROR * skin,
    fieldGap: 0,
  };
}
