import type { Quaternion } from "@babylonjs/core/Maths/math.vector.js";
import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { dot3 } from "../../math/vector.js";
import type { Cursor } from "../cursor/cursor.js";

/** Vertices within this fraction of a shape's radius of its lowest are as low, so that a flat end leads by its middle. */
const LEVEL = 1e-3;

/** From the handle to the point of a cursor's tool that first meets a surface with this normal. `turn` is the handle's. */
export function toolReach({ spec, held }: Cursor, normal: Vector3, turn: Quaternion): Vector3 {
  if (!spec.isInstrument || !held?.shape) return normal.scale(-spec.radius);
  const {
    triangles: { positions },
    radius,
  } = held.shape;
  const up = Float64Array.from(normal.applyRotationQuaternion(turn.conjugate()).asArray());
  let lowest = Number.POSITIVE_INFINITY;
  for (let at = 0; at < positions.length; at += 3) lowest = Math.min(lowest, dot3(positions, at, up, 0));
  const sum = new Vector3();
  let count = 0;
  for (let at = 0; at < positions.length; at += 3) {
    if (dot3(positions, at, up, 0) > lowest + LEVEL * radius) continue;
    sum.addInPlaceFromFloats(positions[at], positions[at + 1], positions[at + 2]);
    count++;
  }
  return sum
    .scaleInPlace(1 / count)
    .subtractInPlace(Vector3.FromArray(spec.grip))
    .applyRotationQuaternionInPlace(turn);
}
