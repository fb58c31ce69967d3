import { Camera } from "@babylonjs/core/Cameras/camera.js";
import { PointerEventTypes, PointerInfo } from "@babylonjs/core/Events/pointerEvents.js";
import { CreateBox } from "@babylonjs/core/Meshes/Builders/boxBuilder.js";
import { CreateSphere } from "@babylonjs/core/Meshes/Builders/sphereBuilder.js";
import { PhysicsShapeType } from "@babylonjs/core/Physics/v2/IPhysicsEnginePlugin.js";
import { PhysicsAggregate } from "@babylonjs/core/Physics/v2/physicsAggregate.js";
import { enableHaptics, HapticProxy } from "babylon-haptics";
import { expect, test } from "vitest";
import { startBridge } from "../../src/plugin/node/index.js";
import { leadTo } from "../support/deviceScenes.js";
import { emulate } from "../support/devices.js";
import { enableHavok } from "../support/physics.js";
import { at, createScene, eventually, play } from "../support/scenes.js";
import { distance, mix } from "../support/simulate.js";

/** The hand's way, on the near face of a bat that leans by 20°, in the plane of the screen. */
const [START, END] = [
  [-0.045, 0, -0.01],
  [0.03, 0, -0.01],
];
const LEAN = Math.PI / 9;
const PIXELS_PER_METRE = 1280;

/** A weightless ball and a bat, seen square on. One scene unit is one metre at either hand. */
async function batAndBall(options, radius) {
  const scene = await enableHavok(createScene(), at(0, 0, 0));
  const view = { mode: Camera.ORTHOGRAPHIC_CAMERA, orthoLeft: -0.2, orthoRight: 0.2, orthoTop: 0.1, orthoBottom: -0.1 };
  Object.assign(scene.activeCamera, { ...view, position: at(0, 0, -1), minZ: 0.1 }).setTarget(at(0, 0, 0));
  const haptics = await enableHaptics(scene, { workspace: { center: at(0, 0, 0), radius }, ...options });
  const bat = CreateBox("bat", { width: 0.01, height: 0.1, depth: 0.02 }, scene);
  Object.assign(bat, { position: at(START[0], 0, 0), rotation: at(0, 0, LEAN) });
  new HapticProxy(bat, { graspable: true });
  const ball = CreateSphere("ball", { diameter: 0.03, segments: 48 }, scene);
  const { body } = new PhysicsAggregate(ball, PhysicsShapeType.SPHERE, { mass: 0.046 }, scene);
  // Havok halts a slow ball as soon as it has it back, so the ball goes only as far as it is pushed.
  new HapticProxy(ball, { material: { staticFriction: 0, dynamicFriction: 0 } });
  await haptics.whenReadyAsync();
  await eventually(scene, () => haptics.deviceState).toBe("ready");
  return { scene, haptics, ball, body };
}

/** Leads the hand along its way at 4 cm/s, and returns where the ball ends. */
async function push({ scene, haptics, ball }, moveHand) {
  await eventually(scene, () => haptics.cursor.grasped?.node.name).toBe("bat");
  for (let step = 1; step <= 110; step++) {
    moveHand(mix(START, END, step / 110));
    await play(scene, 10);
  }
  await play(scene, 600);
  await haptics.dispose();
  return ball.position.asArray();
}

async function byMouse() {
  const stage = await batAndBall({}, 0.1);
  const { scene } = stage;
  const send = (type, [x, y]) => {
    Object.assign(scene, { pointerX: 256 + PIXELS_PER_METRE * x, pointerY: 128 - PIXELS_PER_METRE * y });
    scene.onPointerObservable.notifyObservers(new PointerInfo(type, { pointerId: 1, button: 0, buttons: 1 }, null));
  };
  send(PointerEventTypes.POINTERDOWN, START);
  return push(stage, (place) => send(PointerEventTypes.POINTERMOVE, place));
}

async function byInverse3(isBridged) {
  const { desk, options } = await emulate("inverse3");
  const toDesk = ([x, y, z]) => [x, y, -z];
  desk.position.set(toDesk([START[0], 0, -0.02]));
  const bridge = isBridged && (await startBridge({ ...options, port: 0 }));
  try {
    const stage = await batAndBall(bridge ? { device: bridge.url } : options, 0.08);
    await leadTo(stage.scene, desk, toDesk([START[0], 0, -0.0095]));
    await eventually(stage.scene, () => stage.haptics.cursor.force.z).toBeLessThan(-0.05);
    desk.buttons = 1;
    return await push(stage, (place) => desk.position.set(toDesk([place[0], 0, -0.0095])));
  } finally {
    if (bridge) await bridge.close();
  }
}

test("one path moves a ball the same way by the mouse, by an emulated Inverse3, and by that through the bridge", async () => {
  const ends = [await byMouse(), await byInverse3(false), await byInverse3(true)];
  // Without friction, the ball goes along the bat's normal, at least until it is clear of where the bat stops.
  const least = END[0] * Math.cos(LEAN) + 0.005 + 0.015;
  for (const [x, y, z] of ends) {
    expect(Math.atan2(y, x)).toBeCloseTo(LEAN, 1);
    expect(Math.abs(z)).toBeLessThan(0.003);
    expect(Math.hypot(x, y)).toBeGreaterThan(least - 0.001);
    expect(distance([x, y, z], ends[0])).toBeLessThan(0.15 * least);
  }
});
