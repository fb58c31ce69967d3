import type { Inertia } from "../dynamics/coupledBody.js";
import { MATRIX, toLocal } from "../math/pose.js";
import { vec3 } from "../math/vector.js";
import type { Shape } from "./shape.js";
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
  for (let entry = 0; entry < 9; entry++) {
    for (let term = 0; term < 9; term++) {
      const left = grip[MATRIX + 3 * Math.floor(term / 3) + Math.floor(entry / 3)];
      tensor[entry] += mass * left * shape.mass.inertia[term] * grip[MATRIX + 3 * (term % 3) + (entry % 3)];
    }
  }
  return { mass, centreOfMass, tensor };
}
