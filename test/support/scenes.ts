import { setImmediate as nextTurn, setTimeout as sleep } from "node:timers/promises";
import { FreeCamera } from "@babylonjs/core/Cameras/freeCamera.js";
import { NullEngine } from "@babylonjs/core/Engines/nullEngine.js";
import { Quaternion, Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { CreateBox } from "@babylonjs/core/Meshes/Builders/boxBuilder.js";
import { Logger } from "@babylonjs/core/Misc/logger.js";
import { Scene } from "@babylonjs/core/scene.js";
import { enableHaptics, HapticProxy } from "babylon-haptics";
import { expect, onTestFinished } from "vitest";
import { hapticsOf } from "../../src/plugin/babylon/hapticsComponent.js";
import { registryOf } from "../../src/plugin/babylon/proxy/proxyRegistry.js";
import { step, time } from "./steppedWorkers.js";

Logger.LogLevels = Logger.ErrorLogLevel;

/** One scene unit for each metre at the hand. */
export const workspace = { center: Vector3.Zero(), radius: 0.1 };
export const at = (x, y, z) => new Vector3(x, y, z);

export function createScene(isRightHanded = false) {
  const engine = new NullEngine();
  const scene = Object.assign(new Scene(engine), { useRightHandedSystem: isRightHanded });
  new FreeCamera("camera", at(0, 0.2, -0.4), scene).setTarget(Vector3.Zero());
  onTestFinished(() => engine.dispose());
  return scene;
}

export { meshFrom } from "./babylonMesh.js";

export function createCube(scene, name, size, position) {
  return Object.assign(CreateBox(name, { size }, scene), { position });
}

const FRAME = 16;
/** Simulated milliseconds for which `eventually` waits. */
const PATIENCE = 30_000;

/** Lets a frame's time pass. Simulated time stands still until bakes, and all else that is under way, are done. */
async function passFrame(scene, milliseconds = FRAME) {
  if (!time.isSimulated) return sleep(milliseconds);
  await nextTurn();
  await Promise.all([hapticsOf(scene)?.library.whenIdle(), ...registryOf(scene).pending]);
  await nextTurn();
  step(Math.round(milliseconds / time.period));
}

/** Draws frames at about 60 Hz, or each `frame` milliseconds, for this many milliseconds. */
export async function play(scene, milliseconds, frame = FRAME) {
  for (const end = performance.now() + milliseconds; performance.now() < end; await passFrame(scene, frame))
    scene.render();
  scene.render();
}

/** Draws frames until `read` gives what is expected. */
export function eventually(scene, read) {
  const look = () => {
    scene.render();
    return read();
  };
  if (!time.isSimulated) return expect.poll(look);
  const retry = async (check) => {
    for (const end = time.now + PATIENCE; ; await passFrame(scene)) {
      try {
        return check(expect(look()));
      } catch (error) {
        if (time.now > end) throw error;
      }
    }
  };
  const matchers = (pick) =>
    new Proxy(
      {},
      {
        get: (_, name) =>
          name === "not" ? matchers(({ not }) => not) : (...terms) => retry((found) => pick(found)[name](...terms)),
      },
    );
  return matchers((found) => found);
}

/** A floor whose top is y = 0, and a graspable 4 cm cube above it and to one side. */
export async function floorAndCube(options = {}, scene = createScene()) {
  const haptics = await enableHaptics(scene, { workspace, ...options });
  const floor = new HapticProxy(createCube(scene, "floor", 0.4, at(0, -0.2, 0)), { material: { staticFriction: 0 } });
  const cube = new HapticProxy(createCube(scene, "cube", 0.04, at(0.1, 0.03, 0)), { graspable: true });
  await haptics.whenReadyAsync();
  return { scene, haptics, cursor: haptics.cursor, floor, cube };
}

/** Moves the handle, and waits until it has arrived. */
export async function moveAndWait(scene, cursor, position, options) {
  cursor.moveTo(position, options);
  await eventually(scene, () => Vector3.Distance(cursor.devicePosition, position)).toBeLessThan(1e-6);
}

/** Puts the cursor outside a surface, presses it in along `-outwards`, and gives the force once the handle is there. */
export async function press({ scene, cursor }, point, outwards = at(0, 1, 0), depth = 0.002) {
  const along = (metres) => point.add(outwards.scale(metres * cursor.workspaceScale));
  // A line is to point into the surface.
  const rotation = Quaternion.FromUnitVectorsToRef(at(0, 0, 1), outwards.negate(), new Quaternion());
  for (const [metres, options] of [
    [0.004, { lifted: true, rotation }],
    [-depth, { duration: 0.05 }],
  ]) {
    cursor.moveTo(along(metres), options);
    await eventually(
      scene,
      () => Vector3.Distance(cursor.devicePosition, along(metres)) / cursor.workspaceScale,
    ).toBeLessThan(1e-7);
  }
  // After a stall of a busy machine, the force ramps back.
  for (
    let [tries, before] = [0, undefined];
    tries < 30 && !(before?.equalsWithEpsilon(cursor.force, 1e-3) && cursor.deviceState === "ready");
    tries++
  ) {
    before = cursor.force.clone();
    await play(scene, 30);
  }
  return cursor.force.clone();
}

export async function enabled(scene, options = {}) {
  const haptics = await enableHaptics(scene, { workspace, ...options });
  const errors = [];
  haptics.onErrorObservable.add(({ message }) => errors.push(message));
  await haptics.whenReadyAsync();
  return { scene, haptics, cursor: haptics.cursor, errors };
}
