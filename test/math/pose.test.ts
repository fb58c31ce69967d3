import { Quaternion, Vector3 } from "three";
import { expect, test } from "vitest";
import {
  applyTwist,
  composePoses,
  createPose,
  createTwist,
  relativePose,
  sweepBound,
  toParent,
  twistBetween,
} from "../../src/plugin/math/pose.js";
import { between, direction, forAll, point, rotation } from "../support/arbitrary.js";
import { matrixOf } from "../support/peer.js";
import { distance, norm } from "../support/simulate.js";

function carry(pose, local) {
  const out = new Float64Array(3);
  toParent(out, 0, pose, Float64Array.from(local), 0);
  return out;
}

test("poses compose and invert as three.js matrices do", () => {
  forAll(100, [point(2), rotation, point(2), rotation, point(1)], (p, q, r, s, local) => {
    const [first, second] = [matrixOf({ position: p, rotation: q }), matrixOf({ position: r, rotation: s })];
    const out = createPose();
    composePoses(out, createPose(p, q), createPose(r, s));
    expect(
      distance(carry(out, local), new Vector3(...local).applyMatrix4(second).applyMatrix4(first).toArray()),
    ).toBeLessThan(1e-12);
    relativePose(out, createPose(p, q), createPose(r, s));
    expect(
      distance(carry(out, local), new Vector3(...local).applyMatrix4(second).applyMatrix4(first.invert()).toArray()),
    ).toBeLessThan(1e-12);
  });
});

test("the twist between poses goes the shorter way round, and arrives", () => {
  forAll(100, [rotation, point(2), rotation, point(1)], (q, r, s, local) => {
    const [from, to, twist] = [createPose([0, 0, 0], q), createPose(r, s), createTwist()];
    twistBetween(twist, from, to);
    expect(norm(twist.slice(3))).toBeCloseTo(new Quaternion(...q).angleTo(new Quaternion(...s)), 6);
    applyTwist(from, from, twist);
    expect(distance(carry(from, local), carry(to, local))).toBeLessThan(1e-9);
  });
});

test("no point of a sphere moves farther than its sweep bound", () => {
  forAll(
    200,
    [rotation, point(1), rotation, point(1), direction, between(0, 2)],
    (q, r, s, centre, towards, radius) => {
      const [from, to, bound] = [createPose([0, 0, 0], q), createPose(r, s), new Float64Array(1)];
      sweepBound(bound, 0, from, to, Float64Array.of(...centre, radius));
      const local = centre.map((value, axis) => value + radius * towards[axis]);
      expect(distance(carry(from, local), carry(to, local))).toBeLessThanOrEqual(bound[0] + 1e-12);
    },
  );
});
