import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { Cursor } from "../babylon/cursor/cursor.js";
import { pointerCamera } from "../babylon/cursor/sceneWorkspace.js";
import type { HapticsComponent } from "../babylon/hapticsComponent.js";
import { pickBody } from "../babylon/input/picking.js";
import type { HapticProxy } from "../babylon/proxy/hapticProxy.js";
import { triangleCentre } from "../geometry/mesh.js";
import { toParent } from "../math/pose.js";
import { vec3 } from "../math/vector.js";

/** Metres at the hand. */
const DEPTH = 0.002;
const APPROACH = 0.002;
/** If the middle of the shape is empty or hidden, this many of its triangles are tried. */
const TRIES = 64;

/** From a point of a surface with this normal to where the handle is when its tool just touches there. */
function offsetToTouch({ spec, fingers, position, rotation, holding }: Cursor, normal: Vector3): Vector3 {
  const positions = holding.body?.shape?.triangles.positions;
  const down = normal.negate().applyRotationQuaternion(rotation.conjugate()).asArray();
  const depthOf = (list: ArrayLike<number>, at: number): number =>
    down[0] * list[at] + down[1] * list[at + 1] + down[2] * list[at + 2];
  if (positions) {
    let lowest = 0;
    for (let at = 3; at < positions.length; at += 3)
      if (depthOf(positions, at) > depthOf(positions, lowest)) lowest = at;
    return Vector3.FromArray(spec.grip)
      .subtract(Vector3.FromArray(positions, lowest))
      .applyRotationQuaternion(rotation);
  }
  const [finger = position] = fingers.toSorted((a, b) => Vector3.Dot(a.subtract(b), normal));
  return position.subtract(finger).add(normal.scale(spec.radius));
}

/** Leaves the simulated handle pressed into a proxy where it can be seen, so that a mouse is free to edit it. */
export function pressOn({ scene, cursor, bodies }: HapticsComponent, proxy: HapticProxy): void {
  if (proxy.isInstrument) throw new Error("It is the cursor, so it cannot be pressed on.");
  const body = bodies.byProxy.get(proxy);
  const origin = pointerCamera(scene)?.globalPosition;
  if (!body?.shape || !origin) throw new Error("It is not baked yet, or the scene has no camera.");
  const { sphere, triangles, triangleCount } = body.shape;
  const target = vec3();
  for (let attempt = 0; attempt <= TRIES; attempt++) {
    if (attempt > 0) triangleCentre(target, triangles, Math.floor(((attempt - 1) * triangleCount) / TRIES));
    toParent(target, 0, body.frame.pose, attempt > 0 ? target : sphere, 0);
    const pick = pickBody(bodies.byId.values(), {
      origin,
      direction: Vector3.FromArray(target).subtract(origin).normalize(),
    });
    if (pick?.body.proxy !== proxy) continue;
    cursor.release();
    const touching = pick.point.add(offsetToTouch(cursor, pick.normal));
    cursor.moveTo(touching.add(pick.normal.scale(APPROACH * cursor.workspaceScale)), {
      lifted: true,
      rotation: cursor.rotation,
    });
    cursor.moveTo(touching.subtract(pick.normal.scale(DEPTH * cursor.workspaceScale)), { duration: 0.2 });
    return;
  }
  throw new Error("No side of it that can be felt is in view.");
}
