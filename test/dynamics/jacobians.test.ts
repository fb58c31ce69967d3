import { Matrix3, Vector3 } from "three";
import { expect, test } from "vitest";
import { ContactLaw, ContactPlanes } from "../../src/plugin/dynamics/contactPlanes.js";
import { ContactSolver, Row } from "../../src/plugin/dynamics/contactSolver.js";
import { Coupling } from "../../src/plugin/dynamics/coupling.js";
import { RigidBody } from "../../src/plugin/dynamics/rigidBody.js";
import { createSolver } from "../../src/plugin/dynamics/simdSolver.js";
import { Spring } from "../../src/plugin/dynamics/spring.js";
import { Clock } from "../../src/plugin/math/clock.js";
import { applyTwist, createPose } from "../../src/plugin/math/pose.js";
import { seededRandom } from "../../src/plugin/math/random.js";
import { between, direction, forAll, point, rotation } from "../support/arbitrary.js";
import { matrixOf } from "../support/peer.js";
import { norm, turn } from "../support/simulate.js";

const STEP = 1e-7;
const SIX = [0, 1, 2, 3, 4, 5];

/** The derivative of `values(twist)`, as `[input][output]`, by central differences. */
function differences(values, size = 6) {
  return Array.from({ length: size }, (_, i) => {
    const [ahead, behind] = [STEP, -STEP].map((step) => values(new Float64Array(size).with(i, step)));
    return ahead.map((value, j) => (value - behind[j]) / (2 * STEP));
  });
}

function moved(pose, twist) {
  const out = createPose();
  applyTwist(out, pose, twist);
  return out;
}

const placed = (pose, local) =>
  new Vector3(...local).applyMatrix4(matrixOf({ position: pose.slice(0, 3), rotation: pose.slice(3, 7) }));
const INERTIA = {
  mass: 0.3,
  centreOfMass: Float64Array.of(0.02, -0.05, 0.03),
  tensor: Float64Array.of(3, 1, 0, 1, 4, -1, 0, -1, 5).map((x) => x / 1e4),
};

test("the coupling's stiffness matches finite differences, through saturation and at large angles", () => {
  forAll(100, [point(0.006), direction, between(0, 2.5)], (offset, axis, angle) => {
    const [start, device] = [createPose(), createPose(offset, turn(axis, angle))];
    const body = new Coupling(new RigidBody(INERTIA), new Spring(500, 3.3), new Spring(2, 3), device);
    const wrenchAt = (twist) => {
      body.body.pose.set(moved(start, twist));
      body.stretch();
      body.linear.evaluate();
      body.angular.evaluate();
      return [...body.linear.force, ...body.angular.force];
    };
    const numeric = differences(wrenchAt);
    const matrix = new Float64Array(36);
    wrenchAt(new Float64Array(6));
    body.linear.addStiffness(matrix, 0, false);
    body.angular.addStiffness(matrix, 3, true);
    for (const i of SIX)
      for (const j of SIX) expect(matrix[6 * i + j]).toBeCloseTo(-(numeric[i][j] + numeric[j][i]) / 2, 3);
  });
});

test("the mass matrix gives the kinetic energy of the moving centre of mass and the spin", () => {
  forAll(50, [rotation, point(1), point(5)], (turned, velocity, spin) => {
    const body = new RigidBody(INERTIA);
    const [pose, solver, clock] = [
      createPose([0, 0, 0], turned),
      new ContactSolver(1, 0),
      Object.assign(new Clock(), { dt: 1 }),
    ];
    body.pose.set(pose);
    body.assemble(solver, clock);
    const twist = Float64Array.of(...velocity, ...spin);
    const later = placed(
      moved(
        pose,
        twist.map((value) => value * STEP),
      ),
      INERTIA.centreOfMass,
    );
    const centreSpeed = later.distanceTo(placed(pose, INERTIA.centreOfMass)) / STEP;
    const ownSpin = new Vector3(...spin).applyMatrix4(matrixOf({ position: [0, 0, 0], rotation: turned }).invert());
    const twiceEnergy =
      INERTIA.mass * centreSpeed ** 2 + ownSpin.dot(ownSpin.clone().applyMatrix3(new Matrix3(...INERTIA.tensor)));
    expect(
      solver.matrices[0].reduce((sum, entry, at) => sum + entry * twist[Math.floor(at / 6)] * twist[at % 6], 0),
    ).toBeCloseTo(twiceEnergy, 5);
  });
});

test("a contact's row matches finite differences of its gap, for a turned tool and a turned body", () => {
  forAll(50, [rotation, rotation, point(0.1), direction], (toolTurn, bodyTurn, local, normal) => {
    const [planes, solver, clock] = [new ContactPlanes(1, 1), new ContactSolver(2, 1), new Clock()];
    const [tool, body] = [createPose([0.1, 0.2, 0.3], toolTurn), createPose([0.3, 0, 0.1], bodyTurn)].map((pose) => {
      const rigid = new RigidBody(INERTIA);
      rigid.pose.set(pose);
      rigid.assemble(solver, clock);
      return rigid;
    });
    const owner = {
      pose: body.pose,
      lastPose: body.pose,
      rigid: body,
      material: { restitution: 0, parts: [] },
      shape: {},
    };
    planes.add(Float64Array.of(...local, ...normal, -1, 0, 0, 1, 1, 0, 0), 0, owner);
    planes.assemble(solver, tool.pose, tool, new ContactLaw(), clock);
    const gapAt = (twists) => {
      const frame = moved(body.pose, twists.subarray(6));
      const toBody = matrixOf({ position: frame.slice(0, 3), rotation: frame.slice(3, 7) }).invert();
      const inBody = placed(moved(tool.pose, twists), local).applyMatrix4(toBody);
      return [inBody.dot(new Vector3(...normal)) + 1];
    };
    expect(solver.rows[Row.gap]).toBeCloseTo(gapAt(new Float64Array(12))[0], 9);
    for (const [i, [rate]] of differences(gapAt, 12).entries())
      expect(solver.rows[Row.normal + i]).toBeCloseTo(rate, 6);
  });
});

/** Eight contacts for each body: with the ground, and with the others in either order. */
function randomProblem(seed, stiffness, create = (bodies, contacts) => new ContactSolver(bodies, contacts), most = 3) {
  const random = seededRandom(seed);
  const bodies = 1 + (seed % most);
  const solver = Object.assign(create(bodies, 8 * bodies), { negligibleEnergy: 1e-24 });
  const blocks = Array.from({ length: bodies }, () => ({ block: solver.addBody() }));
  for (let contact = 0; contact < 8 * bodies; contact++) {
    const [first, second] = [0, 1].map(() => blocks[Math.floor(random() * bodies)]);
    solver.addContact(first, second === first ? undefined : second);
  }
  solver.rows.set(solver.rows.map(() => 2 * random() - 1));
  for (let at = 0; at < solver.rows.length; at += Row.stride) {
    solver.rows.set([0.1 * (random() - 0.3), stiffness], at + Row.gap);
    solver.rows.set([stiffness / 100, random()], at + Row.frictionStiffness);
    // Contacts, two-sided rows, and rows that are limited each way.
    const [contact, twoSided] = [
      [0, Number.POSITIVE_INFINITY],
      [Number.POSITIVE_INFINITY, Number.POSITIVE_INFINITY],
    ];
    solver.rows.set(
      [contact, contact, contact, twoSided, [0.5, 2]][(at / Row.stride + seed) % 5],
      at + Row.greatestPull,
    );
  }
  for (const matrix of solver.matrices) for (const i of SIX) matrix[7 * i] = 1 + random();
  solver.wrench.set(solver.wrench.map(() => 4 * random() - 2));
  return solver;
}

test("the solver's Hessian matches finite differences, with contacts open, stuck and slipping, and rows at their limits", () => {
  for (let seed = 0; seed < 40; seed++) {
    const solver = randomProblem(seed, 100);
    const { size } = solver;
    const residualAt = (twist) => {
      solver.twist.set(twist);
      solver.linearise();
      return [...solver.residual];
    };
    const numeric = differences(residualAt, size);
    residualAt(new Float64Array(size));
    for (let i = 0; i < size; i++)
      for (let j = 0; j <= i; j++) expect(solver.hessian[size * i + j]).toBeCloseTo(-numeric[i][j], 4);
  }
});

test("the solver balances the forces from a cold start", () => {
  for (let seed = 0; seed < 300; seed++) {
    const solver = randomProblem(seed, 1000);
    solver.solve();
    // Several bodies may take more steps than one tick has, and go on from there in the next.
    if (solver.size > 6) solver.solve();
    expect(norm(solver.residual)).toBeLessThan(1e-6);
  }
});

test("the SIMD kernel gives the twists and forces of the plain solver, for up to nine bodies", () => {
  for (let seed = 0; seed < 90; seed++) {
    const [plain, simd] = [undefined, createSolver].map((create) => randomProblem(seed, 100, create, 9));
    expect(simd.solve).not.toBe(plain.solve);
    for (const solver of [plain, simd, plain, simd]) solver.solve();
    for (const part of ["twist", "rows"]) {
      const errors = plain[part].map((value, i) => (value === simd[part][i] ? 0 : Math.abs(value - simd[part][i])));
      expect(Math.max(...errors)).toBeLessThan(1e-8);
    }
  }
});
