import { PatchTree } from "../collision/clod/patchTree.js";
import type { MovingGeometry } from "../collision/movingGeometry.js";
import { FITTED_SKIN, skinFor } from "../math/tolerances.js";
import { distance3 } from "../math/vector.js";
import type { Shape } from "../shapes/shape.js";

/** How one body slides and bounces on others. */
export interface ContactMaterial {
  readonly staticFriction: number;
  readonly dynamicFriction: number;
  readonly restitution: number;
}

/** Everything that makes a body dynamic. It can be sent to a worker. */
export interface DynamicSpec {
  /** Kilograms. */
  readonly mass: number;
  /** In the shape's frame. The inertia is row-major 3x3, about the centre of mass, for a mass of 1. */
  readonly centreOfMass: Float64Array;
  readonly inertia: Float64Array;
  /** World units a second squared. */
  readonly gravity: Float64Array;
  /** Default: its material's. */
  readonly grip?: ContactMaterial;
}

/** How a dynamic body meets others. Its tolerances are those of a tool at this scale. */
export interface DynamicGeometry extends MovingGeometry {
  readonly scale: number;
  /** If it is not 0, the geometry is a sphere on the centre of mass, which does not turn. */
  readonly ballRadius: number;
}

/** Metres. Whatever its size, a dynamic body has the tolerances of a tool of this radius at the hand. */
const NOMINAL_RADIUS = 0.035;
/** A shape is a ball if its surface and its centre of mass are within this fraction of the radius of a sphere's. */
const ROUNDNESS = 0.03;
const SAMPLED_TRIANGLES = 1000;

/** A faceted ball would stumble where it should roll, and would turn too fast for contact planes. */
function isBall({ sphere, triangles }: Shape, centreOfMass: Float64Array): boolean {
  const { positions, indices } = triangles;
  const centroid = new Float64Array(3);
  const stride = 3 * Math.ceil(indices.length / 3 / SAMPLED_TRIANGLES);
  for (let at = 0; at < indices.length; at += stride) {
    centroid.fill(0);
    for (let i = 0; i < 9; i++) centroid[i % 3] += positions[3 * indices[at + Math.floor(i / 3)] + (i % 3)] / 3;
    if (distance3(centroid, 0, sphere, 0) < (1 - ROUNDNESS) * sphere[3]) return false;
  }
  return distance3(centreOfMass, 0, sphere, 0) < ROUNDNESS * sphere[3];
}

export function dynamicGeometry(shape: Shape, { centreOfMass }: DynamicSpec): DynamicGeometry {
  const { radius } = shape;
  const scale = radius / NOMINAL_RADIUS;
  const ballRadius = isBall(shape, centreOfMass) ? radius : 0;
  return {
    patches: ballRadius ? PatchTree.capsule([0, 0, 0, 0, 0, 0], radius) : (shape.patches as PatchTree),
    triangles: ballRadius ? undefined : shape.triangles,
    sphere: ballRadius ? Float64Array.of(0, 0, 0, radius) : shape.sphere,
    tips: new Float64Array(0),
    skin: skinFor(radius, scale),
    largestError: Number.POSITIVE_INFINITY,
    fieldGap: ballRadius ? 0 : FITTED_SKIN * skinFor(radius, scale),
    scale,
    ballRadius,
  };
}
