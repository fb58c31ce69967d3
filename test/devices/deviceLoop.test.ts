import { HapticWorld } from "babylon-haptics/core";
import { expect, test } from "vitest";
import { Workspace } from "../../src/plugin/devices/workspace.js";
import { createPose, twistBetween } from "../../src/plugin/math/pose.js";
import { connect, SimulatedHand } from "../emulators/hand.js";
import { forAll, point, rotation } from "../support/arbitrary.js";
import { box, sheet } from "../support/meshes.js";
import { bakeRigid, distance, largestStep, norm, turn } from "../support/simulate.js";

const [floor, cube] = [await bakeRigid(sheet(1)), await bakeRigid(box(0.002, 0.002, 0.002))];

function leaning(options = { kind: "point" }, lean = 2) {
  const world = new HapticWorld();
  world.addBody(floor);
  const tool = world.addTool({ ...options, position: [0, 0.003, 0] });
  const hand = new SimulatedHand([0, 0.003, 0], { lean: [0, -lean, 0] });
  const { loop, run } = connect(world, tool, hand);
  run(800);
  return { tool, hand, loop, run };
}

test("a device with no reading gets zero at once, and a ramp when it returns", () => {
  const { hand, run } = leaning();
  expect(hand.commands.at(-1)[1]).toBeGreaterThan(1);
  hand.isReading = false;
  const stopped = run(5);
  expect(stopped[0].force).toEqual([0, 0, 0]);
  hand.isReading = true;
  expect(largestStep([...stopped, ...run(100)])).toBeLessThanOrEqual(0.0100001);
});

test("a stalled contact query gives zero within 110 ms, and the held object stays put", () => {
  const { tool, run } = leaning({ kind: "rigid", shape: cube });
  tool.tool.mover.forecast.link.exchange = () => false;
  expect(run(110).at(-1).force).toEqual([0, 0, 0]);
  run(500);
  expect(tool.position[1]).toBeGreaterThan(0.001);
});

test("a force that is not a number is never sent", () => {
  const { tool, loop, run } = leaning();
  tool.tool.step = () => tool.force.fill(Number.NaN);
  expect([run(1)[0].force, loop.faults]).toEqual([[0, 0, 0], 1]);
});

test("the device's own limit holds, whatever the tool asks", () => {
  const { hand } = leaning({ kind: "point", stiffness: 500_000, maxForce: 1000 }, 3);
  expect(Math.max(...hand.commands.map(norm))).toBeCloseTo(3.3, 9);
});

test("stopping in mid-contact leaves zero as the last command", () => {
  const { hand, loop } = leaning();
  loop.stop();
  expect([hand.commands.at(-1), hand.isClosed]).toEqual([[0, 0, 0], true]);
});

test.each([false, true])(
  "a wrench does the same work in the scene and at the device (left-handed: %s)",
  (isLeftHanded) => {
    forAll(50, [rotation, point(1), point(1), point(1e-6), point(1)], (turned, force, torque, shift, axis) => {
      const workspace = Object.assign(new Workspace(isLeftHanded), { scale: 7 });
      workspace.pose.set(createPose([1, 2, 3], turned));
      const [before, after, back] = [createPose(), createPose(), createPose()];
      workspace.poseToScene(before, createPose());
      workspace.poseToScene(after, createPose(shift, turn(axis, 1e-6)));
      workspace.poseToDevice(back, after);
      expect(distance(back, shift)).toBeLessThan(1e-14);
      const [handForce, handTorque, twist] = [new Float64Array(3), new Float64Array(3), new Float64Array(6)];
      workspace.wrenchToDevice(handForce, handTorque, Float64Array.from(force), Float64Array.from(torque));
      twistBetween(twist, before, after);
      const work = (push, twirl) => [0, 1, 2].reduce((sum, i) => sum + push(i) + twirl(i), 0) * 1e6;
      const inScene = work(
        (i) => (force[i] * twist[i]) / 7,
        (i) => torque[i] * twist[3 + i],
      );
      expect(
        work(
          (i) => handForce[i] * shift[i],
          (i) => (handTorque[i] * 1e-6 * axis[i]) / norm(axis),
        ),
      ).toBeCloseTo(inScene, 5);
    });
  },
);
