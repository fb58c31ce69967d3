import { enableHaptics, HapticProxy } from "babylon-haptics";
import { onTestFinished } from "vitest";
import { at, createCube, createScene, eventually, play } from "./scenes.js";
import { FRICTIONLESS, mix } from "./simulate.js";

/** Each emulated device's workspace radius, so that one scene unit is one metre at the hand. */
const REACH = { joystick: 0.05, "2diy": 0.04, inverse3: 0.08, dhd: 0.075, openhaptics: 0.06, custom: 0.1 };

/** Walls of 100 N/m, 1 cm to the user's right, below them, and away from them. */
export async function inCorner(options, isRightHanded = false, radius = REACH[[options.device].flat()[0].type]) {
  const scene = createScene(isRightHanded);
  const haptics = await enableHaptics(scene, {
    workspace: { center: at(0, 0, 0), radius },
    stiffness: 100,
    ...options,
  });
  onTestFinished(() => haptics.dispose());
  const errors = [];
  // A busy machine can make the real loop slow, and that is reported too.
  haptics.onErrorObservable.add(({ message }) => /is slow/.test(message) || errors.push(message));
  const toScene = ([x, y, z]) => [x, y, isRightHanded ? z : -z];
  for (const centre of [
    [0.11, 0, 0],
    [0, -0.11, 0],
    [0, 0, -0.11],
  ]) {
    new HapticProxy(createCube(scene, "wall", 0.2, at(...toScene(centre))), { material: FRICTIONLESS });
  }
  await haptics.whenReadyAsync();
  await eventually(scene, () => haptics.deviceState).toBe("ready");
  return { scene, haptics, cursor: haptics.cursor, errors, toScene };
}

/** Moves the emulated handle there, slowly enough for the speed cut-out. */
export async function leadTo(scene, desk, place) {
  const start = [...desk.position];
  for (let step = 1; step <= 10; step++) {
    desk.position.set(step === 10 ? place : mix(start, place, step / 10));
    await play(scene, 10);
  }
}
