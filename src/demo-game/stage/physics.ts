import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import "@babylonjs/core/Physics/joinedPhysicsEngineComponent.js";
import type { PhysicsEngine } from "@babylonjs/core/Physics/v2/physicsEngine.js";
import "@babylonjs/core/Physics/v2/physicsEngineComponent.js";
import { HavokPlugin } from "@babylonjs/core/Physics/v2/Plugins/havokPlugin.js";
import type { Scene } from "@babylonjs/core/scene.js";
import HavokPhysics from "@babylonjs/havok";
import wasmUrl from "@babylonjs/havok/lib/esm/HavokPhysics.wasm?url";
import { download } from "./download.js";

/** Milliseconds. At a frame's length, slow bounces are lost. */
const SUB_STEP = 4;
/** Metres and radians a second. Havok's own limit on spin is reached by a golf ball that rolls at 2 m/s. */
const SPEED_LIMITS = [200, 2000] as const;

/** Starts Havok for a scene in metres. Outside a browser, pass the bytes of its WebAssembly file. */
export async function enablePhysics(scene: Scene, wasmBinary?: ArrayBuffer): Promise<HavokPlugin> {
  const plugin = new HavokPlugin(true, await HavokPhysics({ wasmBinary: wasmBinary ?? (await download(wasmUrl)) }));
  scene.enablePhysics(new Vector3(0, -9.81, 0), plugin);
  const engine = scene.getPhysicsEngine() as PhysicsEngine;
  engine.setSubTimeStep(SUB_STEP);
  engine.setVelocityLimits(...SPEED_LIMITS);
  return plugin;
}
