import { length3, vec3 } from "../../math/vector.js";
import { intoRange, weightInRange } from "../../tools/toolInertia.js";
import type { ProxyBody } from "../proxy/proxyBody.js";
import { gravityOn } from "./physicsBody.js";

/** Metres a second squared. Stronger gravity is taken to mean a scene in smaller units than metres. */
const EARTH_GRAVITY = 9.81;
/** Fractions of the device's greatest force: weight is true up to the first, and never reaches the second. */
const TRUE_WEIGHT = 0.4;
const GREATEST_WEIGHT = 0.6;
/** Metres a second squared. The greatest force gives at least this to any mass that is felt. Half of that mass is felt truly. */
const LEAST_ACCELERATION = 2.5;
const LEAST_MASS = 1e-6;

/** The mass and weight that the hand feels of a held proxy, on a device of this greatest force. */
export function feltMassOf({ proxy, physics }: ProxyBody, maxForce: number): { mass: number; weight: Float64Array } {
  const { mass } = proxy;
  const gravity = physics.dynamicBody ? gravityOn(physics.dynamicBody) : vec3();
  const earthly = gravity.map((value) => value * Math.min(1, EARTH_GRAVITY / length3(gravity)));
  const greatestMass = maxForce / LEAST_ACCELERATION;
  return {
    mass: proxy.hasOwnMass ? mass : Math.max(LEAST_MASS, intoRange(mass, greatestMass / 2, greatestMass)),
    weight: weightInRange(mass, earthly, TRUE_WEIGHT * maxForce, GREATEST_WEIGHT * maxForce),
  };
}
