import { setTimeout as sleep } from "node:timers/promises";
import { FreeCamera } from "@babylonjs/core/Cameras/freeCamera.js";
import { NullEngine } from "@babylonjs/core/Engines/nullEngine.js";
import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { Scene } from "@babylonjs/core/scene.js";
import { enableHaptics } from "babylon-haptics";

export function emptyScene() {
  const scene = new Scene(new NullEngine());
  new FreeCamera("camera", new Vector3(0, 0, -1), scene);
  return scene;
}

/** The real workers, with one scene unit as one metre at the hand. */
export function enableAtHand(scene, options = {}) {
  return enableHaptics(scene, { workspace: { center: Vector3.Zero(), radius: 0.1 }, ...options });
}

/** Draws about 60 frames a second. `each` is given the seconds so far. */
export async function draw(scene, seconds, each = () => {}) {
  for (const start = performance.now(); performance.now() < start + 1000 * seconds; await sleep(16)) {
    each((performance.now() - start) / 1000);
    scene.render();
  }
}

/** The times of the servo ticks from now on, in seconds. */
export function tickTimes(haptics) {
  const times = [];
  haptics.onForceObservable.add(({ time }) => times.push(time));
  return times;
}
