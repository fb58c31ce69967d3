import type { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import type { Haptics } from "babylon-haptics";
import { type Parts, TILE } from "./parts.js";
import type { Exhibit } from "./station.js";

/** Metres above every exhibit. */
const CLEAR = 0.04;
/** Milliseconds by which a move may be late. */
const PATIENCE = 5000;

/** Touches an exhibit as a hand would, always the same way, so that plots can be compared. */
export async function playScript({ cursor }: Haptics, parts: Parts, exhibit: Exhibit): Promise<void> {
  const { strokeHeight = -0.003, isPressed, held } = exhibit;
  const go = async (position: Vector3, duration: number): Promise<void> => {
    // The device may be changed meanwhile.
    if (cursor.deviceState === "stopped") return;
    cursor.moveTo(position, { duration });
    // On a busy machine the loop loses time, so the handle is waited for, not the clock.
    const deadline = performance.now() + 1000 * duration + PATIENCE;
    do await new Promise((resolve) => setTimeout(resolve, 10));
    while (!cursor.devicePosition.equalsWithEpsilon(position, 1e-6) && performance.now() < deadline);
    await new Promise((resolve) => setTimeout(resolve, Math.max(0, deadline - PATIENCE - performance.now())));
  };
  const reach = held ? -held.home.x : isPressed ? 0 : 0.42 * TILE;
  cursor.release();
  // Off the front of the table first: the point may be under a sheet.
  await go(cursor.position.clone().addInPlaceFromFloats(0, 0, -0.3), 0.03);
  await go(cursor.position.clone().set(cursor.position.x, CLEAR, -0.3), 0.03);
  await go(parts.at(-reach, CLEAR, 0), 0.05);
  if (held) {
    const node = held.proxy.node as TransformNode;
    node.position.copyFrom(held.home);
    node.rotation.setAll(0);
    await go(parts.at(-reach, held.gripHeight, 0), 0.1);
    if (cursor.deviceState !== "stopped") cursor.grasp(held.proxy);
  }
  await go(parts.at(-reach, strokeHeight, 0), 0.3);
  await go(parts.at(reach, strokeHeight, 0), isPressed ? 0.5 : 1.4);
  await go(parts.at(reach, held ? held.gripHeight : 0.004, 0), 0.2);
  cursor.release();
}
