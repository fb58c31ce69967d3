/** A shape that is replaced while it is touched. */
import { Quaternion } from "@babylonjs/core/Maths/math.vector.js";
import { PhysicsShapeType } from "@babylonjs/core/Physics/v2/IPhysicsEnginePlugin.js";
import { PhysicsAggregate } from "@babylonjs/core/Physics/v2/physicsAggregate.js";
import { HapticProxy } from "babylon-haptics";
import { describe, expect, test } from "vitest";
import { ball, box, sheet, shifted } from "../support/meshes.js";
import { enableHavok } from "../support/physics.js";
import {
  at,
  createCube,
  createScene,
  enabled,
  eventually,
  floorAndCube,
  meshFrom,
  moveAndWait,
  play,
  press,
} from "../support/scenes.js";
import { FRICTIONLESS, POINTING_DOWN } from "../support/simulate.js";
import { running, step } from "../support/steppedWorkers.js";

const FLOORS = {
  "a block": shifted(box(0.1, 0.05, 0.1), [0, -0.025, 0]),
  "a plate 1 mm thick": shifted(box(0.1, 0.001, 0.1), [0, -0.0005, 0]),
  "an open sheet": sheet(0.1, 4),
};
const HELD = { "a held 1 mm ball": [ball(0.001, 200), 0.001], "a held cube": [box(0.02, 0.02, 0.02), 0.01] };

/** Presses the tool 1 mm into a floor whose top is y = 0. */
async function pressing(tool, floor) {
  const scene = createScene();
  const mesh = meshFrom(scene, "floor", floor);
  const proxy = new HapticProxy(mesh, { material: FRICTIONLESS });
  const [shape, reach = 0] = HELD[tool] ?? [];
  const held =
    shape &&
    new HapticProxy(Object.assign(meshFrom(scene, "held", shape), { position: at(0, reach + 0.01, 0) }), {
      graspable: true,
    });
  const stage = await enabled(scene, { tool: tool === "a line" ? "line" : "point" });
  const { cursor, haptics } = stage;
  await moveAndWait(scene, cursor, at(0, reach + 0.01, 0), { rotation: Quaternion.FromArray(POINTING_DOWN) });
  if (held) cursor.grasp(held);
  await moveAndWait(scene, cursor, at(0, reach - 0.001, 0), { duration: 0.1 });
  await play(scene, 100);
  const setTop = (top) => {
    mesh.setVerticesData("position", shifted(floor, [0, top, 0]).positions);
    proxy.refresh();
    return haptics.whenReadyAsync();
  };
  return { ...stage, setTop, height: () => cursor.position.y - reach };
}

describe.each(["a point", "a line", ...Object.keys(HELD)])("under %s", (tool) => {
  test.each(Object.keys(FLOORS))("%s that is raised, lowered and refreshed keeps the tool on top", async (floor) => {
    const { scene, haptics, cursor, setTop, height, errors } = await pressing(tool, FLOORS[floor]);
    const forces = [];
    haptics.onForceObservable.add(({ force }) => forces.push(force.y));
    for (const top of [0.0001, 0.00005, 0.0011, 0.0041, 0.004]) {
      await setTop(top);
      await play(scene, 150);
      expect(Math.abs(height() - top)).toBeLessThan(1.5e-4);
      expect(cursor.force.y).toBeCloseTo(500 * (height() + 0.001), 2);
    }
    expect([Math.min(...forces) > 0.45, errors]).toEqual([true, []]);
    // The surface lifts the hand at 0.25 m/s, or 0.125 N a tick, and does not kick it. That speed is along each
    // contact's normal, and a ball's facet at 45° can add √2 of it in a single tick.
    const steepest = (ticks) => Math.max(...forces.slice(ticks).map((force, i) => (force - forces[i]) / ticks));
    expect([steepest(4) < 0.14, steepest(1) < 0.125 * Math.SQRT2]).toEqual([true, true]);
  });
});

test.each(["contact", "servo"])(
  "a held ball stays on a plate whose new shape reaches the %s worker 20 ticks late",
  async (role) => {
    const { scene, setTop, height } = await pressing("a held 1 mm ball", sheet(0.1, 10));
    const worker = [...running].findLast((own) => own[role]);
    const { receive } = worker;
    const late = [];
    worker.receive = (message) => {
      if (message.type !== "ping") return void late.push(message);
      if (late.length > 0) step(20);
      for (const command of [...late.splice(0), message]) receive(command);
    };
    for (let round = 1; round <= 4; round++) await setTop(-5e-5 * round);
    await play(scene, 100);
    expect(Math.abs(height() + 2e-4)).toBeLessThan(2e-5);
  },
);

test("the point in a corner stays outside a block that grows on every side", async () => {
  const scene = createScene();
  const mesh = createCube(scene, "block", 0.1, at(0, 0, 0));
  new HapticProxy(mesh, { material: FRICTIONLESS });
  const stage = await enabled(scene);
  await press(stage, at(0.045, 0.05, 0.045));
  mesh.scaling.setAll(1.05);
  await eventually(scene, () => stage.cursor.position.y).toBeCloseTo(0.0525, 5);
});

test("a physics body that is rescaled under the point goes on holding it, and can still be pushed", async () => {
  const scene = await enableHavok(createScene());
  const stage = await floorAndCube({}, scene);
  const { cube, floor, cursor } = stage;
  cube.node.position.y = 0.02;
  new PhysicsAggregate(floor.node, PhysicsShapeType.BOX, { mass: 0 });
  new PhysicsAggregate(cube.node, PhysicsShapeType.BOX, { mass: 0.05 });
  await stage.haptics.whenReadyAsync();
  await press(stage, at(0.1, 0.04, 0));
  cube.node.scaling.y = 1.05;
  await eventually(scene, () => cursor.position.y).toBeCloseTo(0.042, 3);
  await moveAndWait(scene, cursor, at(0.07, 0.01, 0), { lifted: true });
  await moveAndWait(scene, cursor, at(0.1, 0.01, 0), { duration: 0.5 });
  expect(cube.node.position.x).toBeGreaterThan(0.115);
});

test("a soft mesh that is refreshed, or given other voxels, goes on holding the point", async () => {
  const scene = createScene();
  const mesh = meshFrom(scene, "soft", FLOORS["a block"]);
  const proxy = new HapticProxy(mesh, { volume: { voxels: 2000, stiffness: 0.5 } });
  const stage = await enabled(scene);
  await press(stage, at(0, 0, 0), undefined, 0.006);
  const expectForce = async (newtons) => {
    await stage.haptics.whenReadyAsync();
    await play(scene, 300);
    expect(Math.abs(stage.cursor.force.y - newtons)).toBeLessThan(0.2);
  };
  proxy.volume = { voxels: 6000, stiffness: 0.5 };
  await expectForce(1.5);
  mesh.setVerticesData("position", shifted(FLOORS["a block"], [0, 0.002, 0]).positions);
  proxy.refresh();
  await expectForce(2);
});

test.each([2, 0.5, 4])(
  "a held cube that is scaled by %f on the floor stays held, and rests on its new face",
  async (scale) => {
    const { scene, haptics, cursor, cube } = await floorAndCube();
    cursor.moveTo(at(0.1, 0.03, 0));
    cursor.grasp(cube);
    await moveAndWait(scene, cursor, at(0.1, 0.008, 0), { duration: 0.1 });
    cube.node.scaling.setAll(scale);
    await haptics.whenReadyAsync();
    await play(scene, 500);
    expect([cursor.grasped, cube.node.position.y]).toEqual([cube, expect.closeTo(0.02 * scale, 3)]);
  },
);

test("a held cube that is refreshed stays held, and rests on its new face", async () => {
  const { scene, haptics, cursor, cube } = await floorAndCube();
  cursor.moveTo(at(0.1, 0.03, 0));
  cursor.grasp(cube);
  await moveAndWait(scene, cursor, at(0.1, 0.008, 0), { duration: 0.1 });
  for (const [growth, height] of [
    [1, 0.02],
    [1.1, 0.022],
  ]) {
    cube.node.setVerticesData(
      "position",
      cube.node.getVerticesData("position").map((value) => growth * value),
    );
    cube.refresh();
    await haptics.whenReadyAsync();
    await play(scene, 300);
    expect([cursor.grasped, cube.node.position.y]).toEqual([cube, expect.closeTo(height, 3)]);
  }
});

test("disposal just after a held mesh is scaled leaves no worker", async () => {
  const before = running.size;
  const { haptics, cursor, cube } = await floorAndCube();
  cursor.grasp(cube);
  cube.node.scaling.setAll(2);
  await haptics.dispose();
  await play(cube.node.getScene(), 50);
  expect(running.size).toBe(before);
});
