import { type Inertia, turnedTensor } from "../dynamics/rigidBody.js";
import { createPose, relativePose, toLocal } from "../math/pose.js";
import { type Vec3Like, vec3 } from "../math/vector.js";
import type { Shape } from "../shapes/shape.js";
import type { ToolSpec } from "./toolSpec.js";

/** Kilograms. A line has just enough mass to make its step well posed. */
const LINE_MASS = 1e-7;

/** The tool's inertia about its grip, in world units. Dividing mass by the scale keeps what the hand feels. */
export function toolInertia({ grip, scale, length, mass: heldMass }: ToolSpec, shape: Shape | undefined): Inertia {
  const mass = (shape ? heldMass : LINE_MASS) / scale;
  const centreOfMass = vec3();
  const tensor = new Float64Array(9);
  if (!shape) {
    tensor[0] = tensor[4] = tensor[8] = (mass * length * length) / 3;
    return { mass, centreOfMass, tensor };
  }
  toLocal(centreOfMass, 0, grip, shape.mass.centreOfMass, 0);
  const inverse = createPose();
  relativePose(inverse, grip, inverse);
  return { mass, centreOfMass, tensor: turnedTensor(inverse, shape.mass.inertia, mass) };
}

/**
 * Brings a size within a limit. It is exact up to `knee`, and beyond that approaches the limit so slowly that
 * the heavier of two things still feels heavier.
 */
export function intoRange(size: number, knee: number, limit: number): number {
  return size <= knee ? size : limit - (limit - knee) ** 2 / (size + limit - 2 * knee);
}

/** The weight of a mass, with its size brought into range. */
export function weightInRange(mass: number, gravity: Vec3Like, knee: number, limit: number): Float64Array {
  const size = mass * Math.hypot(gravity[0], gravity[1], gravity[2]);
  return Float64Array.from(gravity, (value) => (size === 0 ? 0 : (mass * value * intoRange(size, knee, limit)) / size));
}
