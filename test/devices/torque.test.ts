import { HapticWorld } from "babylon-haptics/core";
import { expect, test } from "vitest";
import { Winding } from "../../src/plugin/dynamics/winding.js";
import { applyTwist, createPose } from "../../src/plugin/math/pose.js";
import { seededRandom } from "../../src/plugin/math/random.js";
import { connect } from "../emulators/hand.js";
import { box } from "../support/meshes.js";
import { bakeRigid, distance, FRICTIONLESS, range, turn } from "../support/simulate.js";

const [wall, bar] = [await bakeRigid(box(0.4, 0.1, 0.4)), await bakeRigid(box(0.1, 0.01, 0.01))];

/** A bar that lies between two walls, which stop it from turning about Z. */
function blocked(options = {}) {
  const world = new HapticWorld();
  for (const y of [-0.0552, 0.0552]) world.addBody(wall, { position: [0, y, 0], material: FRICTIONLESS });
  return { world, tool: world.addTool({ kind: "rigid", shape: bar, ...options }) };
}

test("the torque resists without a step while the handle is turned twice round and back", () => {
  const { world, tool } = blocked();
  const angles = Array.from({ length: 2001 }, (_, tick) => 4 * Math.PI * (1 - Math.abs(tick / 1000 - 1)));
  const torques = angles.map((angle) => {
    tool.setDevicePose([0, 0, 0], turn([0, 0, 1], angle));
    world.step();
    return tool.torque[2];
  });
  // Saturated, it is the greatest force on the bar's farthest point.
  expect(range(torques.slice(50, -50))).toBeLessThan(1e-3);
  expect([torques[1000], torques.at(-1)]).toEqual([expect.closeTo(-3.3 * 0.0505, 2), expect.closeTo(0, 1.5)]);
});

test("the stretch has no step on any path of the handle", () => {
  const random = seededRandom(11);
  const [winding, body, handle] = [new Winding(), createPose(), createPose()];
  const [twist, stretch, last] = [new Float64Array(6), new Float64Array(3), new Float64Array(3)];
  let [longest, widest] = [0, 0];
  for (let tick = 0; tick < 50_000; tick++) {
    // Up to 10 rad/s, in a new direction about twice a second.
    if (random() < 0.002) for (let i = 3; i < 6; i++) twist[i] = 0.0116 * (random() - 0.5);
    applyTwist(handle, handle, twist);
    winding.measure(stretch, body, handle);
    [longest, widest] = [Math.max(longest, distance(stretch, last)), Math.max(widest, Math.hypot(...stretch))];
    last.set(stretch);
  }
  expect(longest).toBeLessThan(0.05);
  expect(widest).toBeCloseTo((5 * Math.PI) / 6, 1);
});

/** A light wrist that leans on the blocked bar. Its torque comes three ticks late. Returns its last angles. */
function lean(limits) {
  const { world, tool } = blocked({ stiffness: 1000 });
  const wrist = {
    limits: {
      maxForce: 12,
      maxStiffness: 4000,
      maxTorque: 0.2,
      workspaceRadius: 0.1,
      latency: 0.003,
      maxSpeed: 100,
      ...limits,
    },
    angle: 0,
    spin: 0,
    torques: [0, 0, 0],
    read(reading, { dt }) {
      for (let part = 0; part < 10; part++) {
        wrist.spin += (dt / 10) * ((0.03 + wrist.torques.at(-3) - 0.001 * wrist.spin) / 3e-4);
        wrist.angle += (dt / 10) * wrist.spin;
      }
      reading.rotation.set(turn([0, 0, 1], wrist.angle));
      return true;
    },
    write: (_, torque) => wrist.torques.push(torque[2]),
  };
  const { loop } = connect(world, tool, wrist);
  return Array.from({ length: 4000 }, () => loop.tick() ?? wrist.angle).slice(-500);
}

test("a late torque shakes a light wrist, unless the passivity controller may damp it", () => {
  const stiff = { maxAngularStiffness: 10 };
  expect(range(lean({ ...stiff, maxAngularDamping: 0 }))).toBeGreaterThan(0.02);
  expect(range(lean({ ...stiff, maxAngularDamping: 0.02 }))).toBeLessThan(1e-3);
});

test("the angular stiffness is capped at the device's rating", () => {
  // The bar has 4 mrad of play.
  expect(lean({ maxAngularStiffness: 0.3, maxAngularDamping: 0.02 }).at(-1)).toBeCloseTo(0.03 / 0.3, 1.9);
});
