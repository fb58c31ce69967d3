import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import "@babylonjs/core/Physics/joinedPhysicsEngineComponent.js";
import "@babylonjs/core/Physics/v2/physicsEngineComponent.js";
import { HavokPlugin } from "@babylonjs/core/Physics/v2/Plugins/havokPlugin.js";
import HavokPhysics from "@babylonjs/havok";

let loading;

/** Havok in Node, in 4 ms steps. NullEngine has no frames of its own, so the steps are made to follow the clock. */
export async function enableHavok(scene, gravity = new Vector3(0, -9.81, 0)) {
  const path = createRequire(import.meta.url).resolve("@babylonjs/havok/lib/esm/HavokPhysics.wasm");
  loading ??= HavokPhysics({ wasmBinary: readFileSync(path) });
  scene.enablePhysics(gravity, new HavokPlugin(true, await loading));
  scene.getPhysicsEngine().setSubTimeStep(4);
  scene.getPhysicsEngine().setVelocityLimits(200, 1000);
  let [last, delta] = [undefined, 16];
  scene.onBeforeAnimationsObservable.add(() => {
    const now = performance.now();
    delta = Math.min(100, now - (last ?? now - 16));
    last = now;
  });
  scene.getEngine().getDeltaTime = () => delta;
  return scene;
}
