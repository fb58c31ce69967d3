import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { CreateBox } from "@babylonjs/core/Meshes/Builders/boxBuilder.js";
import { CreateSphere } from "@babylonjs/core/Meshes/Builders/sphereBuilder.js";
import { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import { PhysicsMotionType, PhysicsShapeType } from "@babylonjs/core/Physics/v2/IPhysicsEnginePlugin.js";
import { PhysicsAggregate } from "@babylonjs/core/Physics/v2/physicsAggregate.js";
import { enableHaptics, HapticProxy } from "babylon-haptics";
import { describe, expect, onTestFinished, test } from "vitest";
import { enableHavok } from "../support/physics.js";
import { at, createCube, createScene, eventually, moveAndWait, play, workspace } from "../support/scenes.js";

const { ANIMATED, DYNAMIC, STATIC } = PhysicsMotionType;
const RADIUS = 0.02135;

/** A floor whose top is y = 0. Unless it is asked for, the floor has no proxy. */
async function table({ gravity, floorProxy = false, isRightHanded = false, ...options } = {}) {
  const scene = await enableHavok(createScene(isRightHanded), gravity);
  const haptics = await enableHaptics(scene, { workspace, ...options });
  const errors = [];
  haptics.onErrorObservable.add((error) => errors.push(error.message));
  onTestFinished(() => expect(errors).toEqual([]));
  const solid = (mesh, type, settings, proxy) => ({
    mesh,
    body: new PhysicsAggregate(mesh, type, { friction: 0.4, restitution: 0, ...settings }, scene).body,
    proxy: proxy && new HapticProxy(mesh, proxy),
  });
  const slab = Object.assign(CreateBox("floor", { width: 20, height: 0.2, depth: 2 }, scene), {
    position: at(0, -0.1, 0),
  });
  const floor = gravity ? slab.dispose() : solid(slab, PhysicsShapeType.BOX, { mass: 0 }, floorProxy ? {} : undefined);
  const cube = (position, mass, proxy, parent = null) => {
    const mesh = Object.assign(createCube(scene, "cube", 0.04, position), { parent });
    return solid(mesh, PhysicsShapeType.BOX, { mass }, proxy);
  };
  const ball = (position, proxy = {}) => {
    const mesh = Object.assign(CreateSphere("ball", { diameter: 2 * RADIUS, segments: 48 }, scene), { position });
    return solid(mesh, PhysicsShapeType.SPHERE, { mass: 0.046 }, proxy);
  };
  return { scene, haptics, cursor: haptics.cursor, floor, cube, ball };
}

async function pickUp({ scene, haptics, cursor }, { mesh, proxy }) {
  await haptics.whenReadyAsync();
  await play(scene, 100);
  cursor.moveTo(mesh.getAbsolutePosition(), { lifted: true });
  cursor.grasp(proxy);
}

describe("a held physics body", () => {
  test.each([
    [0.05, 0.49, 0.5],
    [0.12, 1.17, 1.19],
    [50, 1.9, 1.98],
  ])("of %f kg weighs between %f and %f N, and falls when let go", async (mass, least, most) => {
    const stage = await table();
    const { scene, cursor } = stage;
    const held = stage.cube(at(0, 0.02, 0), mass, { graspable: true });
    await pickUp(stage, held);
    expect(held.proxy.mass).toBeCloseTo(mass, 5);
    await moveAndWait(scene, cursor, at(0, 0.1, 0), { duration: 0.3 });
    await eventually(scene, () => -cursor.force.y > least && -cursor.force.y < most).toBe(true);
    expect(held.mesh.position.y).toBeGreaterThan(0.09);
    cursor.release();
    expect(held.body.getMotionType()).toBe(DYNAMIC);
    await eventually(scene, () => held.mesh.position.y).toBeCloseTo(0.02, 2);
  });

  test.each([false, true])("is thrown with its velocity (under a mirror: %s)", async (isMirrored) => {
    const stage = await table({ gravity: Vector3.Zero() });
    const { scene, cursor } = stage;
    const parent = Object.assign(new TransformNode("root", scene), { scaling: at(isMirrored ? -1 : 1, 1, 1) });
    const held = stage.cube(at(0, 0, 0), 0.1, { graspable: true }, parent);
    await pickUp(stage, held);
    cursor.moveTo(at(5, 0, 2.5), { duration: 10 });
    await eventually(scene, () => cursor.position.x).toBeGreaterThan(0.3);
    cursor.release();
    cursor.moveTo(at(0, 1, 0), { lifted: true });
    const leftAt = held.mesh.getAbsolutePosition().clone();
    await play(scene, 200);
    expect(Vector3.Distance(held.body.getLinearVelocity(), at(0.5, 0, 0.25))).toBeLessThan(0.06);
    expect(held.body.getAngularVelocity().length()).toBeLessThan(0.1);
    const flight = held.mesh.getAbsolutePosition().subtract(leftAt);
    expect(flight.z / flight.x).toBeCloseTo(0.5, 1);
  });

  test("pushes a physics body that has no proxy", async () => {
    const stage = await table();
    const held = stage.cube(at(0, 0.02, 0), 0.02, { graspable: true });
    const other = stage.cube(at(0.06, 0.02, 0), 0.05);
    await pickUp(stage, held);
    await moveAndWait(stage.scene, stage.cursor, at(0.1, 0.025, 0), { duration: 0.5 });
    await eventually(stage.scene, () => other.mesh.position.x).toBeGreaterThan(0.135);
    expect(other.mesh.position.x).toBeLessThan(0.25);
  });

  test("is not resolved again by Havok against a body that has a proxy", async () => {
    const stage = await table({ gravity: Vector3.Zero() });
    // Havok takes each ball to be larger than its mesh, so only Havok would find that they meet.
    const [held, other] = [at(-0.1, 0.05, 0), at(0, 0, 0)].map((position) => {
      const mesh = Object.assign(CreateSphere("ball", { diameter: 0.04 }, stage.scene), { position });
      const { body } = new PhysicsAggregate(mesh, PhysicsShapeType.SPHERE, { mass: 0.05, radius: 0.03 }, stage.scene);
      return { mesh, body, proxy: new HapticProxy(mesh, { graspable: true }) };
    });
    await pickUp(stage, held);
    await moveAndWait(stage.scene, stage.cursor, at(0.1, 0.05, 0), { duration: 0.6 });
    await play(stage.scene, 100);
    expect(other.mesh.position.length()).toBeLessThan(1e-4);
    // Once it is let go, the pair collides again.
    stage.cursor.release();
    stage.cursor.moveTo(at(0, 1, 0), { lifted: true });
    held.body.setLinearVelocity(at(-0.5, 0, 0));
    await eventually(stage.scene, () => other.mesh.position.x).toBeLessThan(-0.005);
  });

  test("that is static stays where it is put, and is static again", async () => {
    const stage = await table();
    const held = stage.cube(at(0, 0.02, 0), 0, { graspable: true });
    await pickUp(stage, held);
    await moveAndWait(stage.scene, stage.cursor, at(0.2, 0.1, 0), { duration: 0.2 });
    await eventually(stage.scene, () => held.mesh.position.y).toBeCloseTo(0.1, 3);
    stage.cursor.release();
    const dropped = stage.cube(at(0.2, 0.16, 0), 0.1);
    await eventually(stage.scene, () => dropped.mesh.position.y).toBeCloseTo(0.14, 2);
    await play(stage.scene, 200);
    expect([held.body.getMotionType(), dropped.mesh.position.y > 0.13]).toEqual([STATIC, true]);
  });

  test.each(["body", "mesh", "haptics", "scene"])("survives the disposal of its %s", async (what) => {
    const stage = await table();
    const held = stage.cube(at(0, 0.02, 0), 0.1, { graspable: true });
    stage.cube(at(0.045, 0.02, 0), 0.1, {});
    await pickUp(stage, held);
    await play(stage.scene, 100);
    await { ...stage, ...held }[what].dispose();
    if (what !== "scene") await play(stage.scene, 100);
    stage.cursor.release();
    expect(stage.cursor.grasped).toBeNull();
    if (what === "haptics") expect(held.body.getMotionType()).toBe(DYNAMIC);
  });
});

describe("a touched physics body", () => {
  test.each([
    ["with a proxy", true, false],
    ["without one", false, false],
    ["without one, right-handed", false, true],
  ])("is pushed at 3 cm/s over a floor %s, by its friction, with no jump", async (_, floorProxy, isRightHanded) => {
    const { scene, haptics, cursor, cube, floor } = await table({ floorProxy, isRightHanded });
    if (floorProxy) floor.proxy.material = { staticFriction: 0.4, dynamicFriction: 0.4 };
    const { mesh, body } = cube(at(0, 0.02, 0), 0.1, {});
    await haptics.whenReadyAsync();
    await play(scene, 200);
    const heights = [];
    scene.onAfterRenderObservable.add(() => heights.push(mesh.position.y));
    cursor.moveTo(at(-0.025, 0.012, 0));
    cursor.moveTo(at(0.275, 0.012, 0), { duration: 10 });
    await eventually(scene, () => mesh.position.x).toBeGreaterThan(0.015);
    expect(body.getMotionType()).toBe(ANIMATED);
    await eventually(scene, () => cursor.force.x).toBeCloseTo(-0.4 * 0.1 * 9.81, 1);
    cursor.moveTo(at(-0.1, 0.1, 0), { lifted: true });
    await eventually(scene, () => body.getMotionType()).toBe(DYNAMIC);
    const leftAt = mesh.position.x;
    await play(scene, 200);
    expect(mesh.position.x).toBeCloseTo(leftAt, 3);
    expect(Math.max(...heights) - Math.min(...heights)).toBeLessThan(5e-4);
  });

  test("is struck by a 0.3 kg head, and Havok gets the momentum", async () => {
    const stage = await table({ gravity: Vector3.Zero() });
    const { scene, cursor } = stage;
    const { body } = stage.ball(at(0, 0, 0), { material: { restitution: 0.8 } });
    const mesh = createCube(scene, "head", 0.06, at(-1, 0, 0));
    await pickUp(stage, { mesh, proxy: new HapticProxy(mesh, { graspable: true, mass: 0.3 }) });
    await play(scene, 100);
    cursor.moveTo(at(0, 0, 0), { duration: 0.5 });
    await eventually(scene, () => body.getMotionType() === DYNAMIC && body.getLinearVelocity().x).toBeGreaterThan(1);
    expect(Math.abs(body.getLinearVelocity().x / ((1.8 * 0.3 * 2) / 0.346) - 1)).toBeLessThan(0.1);
  });

  test("keeps the momentum that it came with", async () => {
    const stage = await table({ gravity: Vector3.Zero(), stiffness: 5 });
    const { body } = stage.ball(at(-0.4, 0, 0), { material: { restitution: 1 } });
    const mesh = createCube(stage.scene, "bat", 0.06, at(0, 0, 0));
    await pickUp(stage, { mesh, proxy: new HapticProxy(mesh, { graspable: true, mass: 0.46 }) });
    body.setLinearVelocity(at(0.5, 0, 0));
    await eventually(stage.scene, () => body.getMotionType() === DYNAMIC && body.getLinearVelocity().x).toBeLessThan(
      -0.1,
    );
    expect(body.getLinearVelocity().x).toBeCloseTo((-0.5 * 9) / 11, 1);
  });

  test("is given back if the app moves it, and is immovable while the app animates it", async () => {
    const { scene, haptics, cursor, cube } = await table();
    const { mesh, body } = cube(at(0, 0.02, 0), 0.05, {});
    await haptics.whenReadyAsync();
    cursor.moveTo(at(0, 0.05, 0));
    await moveAndWait(scene, cursor, at(0, 0.038, 0), { duration: 0.1 });
    await eventually(scene, () => body.getMotionType()).toBe(ANIMATED);
    await eventually(scene, () => cursor.force.y).toBeCloseTo(1, 0);
    mesh.position.x = 0.06;
    await play(scene, 200);
    expect([body.getMotionType(), cursor.force.y]).toEqual([DYNAMIC, 0]);
    expect(mesh.position.x).toBeCloseTo(0.06, 3);
    body.setMotionType(ANIMATED);
    await moveAndWait(scene, cursor, at(0.03, 0.02, 0));
    await moveAndWait(scene, cursor, at(0.044, 0.02, 0), { duration: 0.1 });
    await eventually(scene, () => cursor.force.x).toBeCloseTo(-2, 0);
    expect(mesh.position.x).toBeCloseTo(0.06, 3);
  });

  test("is moved by one of two devices, and felt by the other", async () => {
    const { scene, haptics, cube } = await table({ device: ["simulated", "simulated"] });
    const [pusher, toucher] = haptics.cursors;
    const { mesh, body } = cube(at(0, 0.02, 0), 0.05, {});
    await haptics.whenReadyAsync();
    pusher.moveTo(at(-0.025, 0.01, 0));
    toucher.moveTo(at(0.03, 0.01, 0));
    await moveAndWait(scene, pusher, at(-0.007, 0.01, 0), { duration: 0.6 });
    await eventually(scene, () => toucher.force.x).toBeGreaterThan(0.2);
    expect(mesh.position.x).toBeGreaterThan(0.008);
    for (const cursor of haptics.cursors) cursor.moveTo(at(0, 1, 0), { lifted: true });
    await eventually(scene, () => body.getMotionType()).toBe(DYNAMIC);
    expect(mesh.position.y).toBeCloseTo(0.02, 3);
  });
});
