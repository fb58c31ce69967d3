/** Materials and effects through the plugin and its workers. */
import { RawTexture } from "@babylonjs/core/Materials/Textures/rawTexture.js";
import { Texture } from "@babylonjs/core/Materials/Textures/texture.js";
import { CreateGround } from "@babylonjs/core/Meshes/Builders/groundBuilder.js";
import { enableHaptics, HapticProxy } from "babylon-haptics";
import { expect, test, vi } from "vitest";
import { sheet } from "../support/meshes.js";
import { at, createScene, eventually, floorAndCube, meshFrom, moveAndWait, workspace } from "../support/scenes.js";
import { FRICTIONLESS } from "../support/simulate.js";

async function ground(material, isRightHanded = false) {
  const scene = createScene(isRightHanded);
  const haptics = await enableHaptics(scene, { workspace });
  const mesh = CreateGround("ground", { width: 0.1, height: 0.1, subdivisions: 20 }, scene);
  const proxy = new HapticProxy(mesh, { material: typeof material === "function" ? material(scene) : material });
  await haptics.whenReadyAsync();
  const { cursor } = haptics;
  await moveAndWait(scene, cursor, at(0, 0.01, 0));
  /** Presses 1 mm into the base at a place, and waits for the force to be this. */
  const expectForce = async (x, z, newtons) => {
    await moveAndWait(scene, cursor, at(x, -0.001, z));
    await eventually(scene, () => cursor.force.length()).toBeCloseTo(newtons, 2);
  };
  return { scene, haptics, cursor, mesh, proxy, expectForce };
}

/** Black, but white where u and v are both over a half. */
function corner(scene, invertY = false) {
  const pixels = new Uint8Array(64).map((_, i) => (i % 8 >= 4 && i >= 32 ? 255 : 0));
  return RawTexture.CreateLuminanceTexture(pixels, 8, 8, scene, false, invertY);
}
const raisedBy = (image) => ({ ...FRICTIONLESS, texture: { image, height: 0.002 } });

test.each([false, true])("a Babylon texture is felt where it is drawn (right-handed: %s)", async (isRightHanded) => {
  const { scene, haptics, proxy, expectForce } = await ground((own) => raisedBy(corner(own)), isRightHanded);
  await expectForce(0.025, 0.025, 1.5);
  await expectForce(0.025, -0.025, 0.5);
  proxy.material = raisedBy(corner(scene, true));
  await haptics.whenReadyAsync();
  await expectForce(0.025, -0.025, 1.5);
  proxy.material = raisedBy(Object.assign(corner(scene), { uOffset: 0.5, wrapU: Texture.WRAP_ADDRESSMODE }));
  await expectForce(-0.025, 0.025, 1.5);
  await expectForce(0.025, 0.025, 0.5);
});

test("a texture that cannot be read gives an error that names the field, and the last material stays", async () => {
  const material = { ...FRICTIONLESS, hardness: 0.4 };
  const { scene, haptics, proxy, expectForce } = await ground(material);
  const errors = [];
  haptics.onErrorObservable.add((error) => errors.push(error.message));
  proxy.material = raisedBy(new Texture(null, scene));
  proxy.material = { frictionMap: { image: new RawTexture(null, 4, 4, 5, scene) } };
  await expect(haptics.whenReadyAsync()).rejects.toThrow(
    /"ground": material\.frictionMap\.image cannot be read: under NullEngine/,
  );
  expect([errors.length, proxy.material]).toEqual([1, material]);
  expect(() => Object.assign(proxy, { material: "oak" })).toThrow(/"ground": material must be one of "wood"/);
  await expectForce(0, 0, 0.2);
  const bare = meshFrom(scene, "bare", sheet(0.1));
  expect(() => new HapticProxy(bare, { material: raisedBy(corner(scene)) })).toThrow(/"bare": .*has no UVs/);
  expect(HapticProxy.Get(bare)).toBeNull();
});

test("bodies that share a texture send it to the workers once", async () => {
  const { scene, haptics } = await ground("stone");
  const send = vi.spyOn(haptics.loop, "send");
  for (let i = 0; i < 5; i++) {
    const mesh = CreateGround("tile", {}, scene);
    new HapticProxy(mesh, { material: i < 3 ? raisedBy(corner(scene)) : "stone" });
  }
  await haptics.whenReadyAsync();
  const grids = send.mock.calls.filter(([command]) => command.type === "grid");
  expect(grids.filter(([{ grid }]) => grid.width > 1).length).toBe(1);
});

test("a held object rides on both its own texture and the floor's", async () => {
  const { scene, haptics, cursor, floor, cube } = await floorAndCube();
  floor.material = { texture: { pattern: "waves", height: 0.001, direction: at(1, 0, 0) } };
  cube.material = { texture: { pattern: "waves", height: 0.002, direction: at(0, 0, 1) } };
  await haptics.whenReadyAsync();
  await moveAndWait(scene, cursor, at(0.1, 0.03, 0));
  cursor.grasp(cube);
  await moveAndWait(scene, cursor, at(0.1, 0.02, 0), { duration: 0.2 });
  await eventually(scene, () => cube.node.position.y).toBeCloseTo(0.0231, 4);
});

test("a dent is drawn under the point, heals, and leaves the mesh's data and its clones alone", async () => {
  const { scene, cursor, mesh } = await ground({ dent: { depth: 0.004, radius: 0.02, recovery: 0.02 } });
  const clone = Object.assign(mesh.clone("clone"), { position: at(1, 0, 0) });
  const readStored = () => Float32Array.from(mesh.getVerticesData("position")).join();
  const stored = readStored();
  const uploads = new Map();
  vi.spyOn(scene.getEngine(), "updateDynamicVertexBuffer").mockImplementation(
    (buffer, data) => void uploads.set(buffer, data),
  );
  const drawn = (own, kind = "position") => uploads.get(own.getVertexBuffer(kind).getBuffer()) ?? [];
  const lowest = () => Math.min(...drawn(mesh).filter((_, i) => i % 3 === 1));
  await moveAndWait(scene, cursor, at(0, -0.006, 0), { duration: 0.1 });
  await eventually(scene, () => Math.abs(lowest() - cursor.position.y)).toBeLessThan(1e-5);
  expect(lowest()).toBeLessThan(-0.002);
  // The vertex half a radius from the centre, towards +X.
  const halfway = 3 * (10 * 21 + 12);
  expect(drawn(mesh)[halfway + 1] / lowest()).toBeCloseTo(0.75 ** 2, 3);
  expect(drawn(mesh, "normal")[halfway] / drawn(mesh, "normal")[halfway + 1]).toBeCloseTo((1.5 * lowest()) / 0.02, 3);
  expect([readStored() === stored, drawn(clone).length]).toEqual([true, 0]);
  await moveAndWait(scene, cursor, at(0, 0.01, 0));
  await eventually(scene, lowest).toBe(0);
});

test("effects are added, changed and removed while the loop runs", async () => {
  const { scene, haptics, cursor } = await ground({});
  const force = () => cursor.force.asArray().map((value) => Math.round(1000 * value) / 1000 + 0);
  const spring = haptics.addEffect({ type: "spring", point: at(0, 0.01, 0.005), stiffness: 100 });
  await eventually(scene, force).toEqual([0, 0, 0.5]);
  spring.update({ point: at(0.002, 0.01, 0) });
  await eventually(scene, force).toEqual([0.2, 0, 0]);
  expect(() => spring.update({ stiffness: -1 })).toThrow(/update: stiffness must be a number/);
  expect(() => haptics.addEffect({ type: "wind" })).toThrow(/addEffect: type must be one of "constant"/);
  spring.dispose();
  await eventually(scene, force).toEqual([0, 0, 0]);
});

test("an effect on a proxy waits for its bake, and follows it out of the scene and back", async () => {
  const { scene, haptics, cursor } = await ground({});
  const ceiling = Object.assign(CreateGround("ceiling", {}, scene), { position: at(0, 0.012, 0) });
  haptics.addEffect({ type: "snap", surface: new HapticProxy(ceiling), range: 0.005 });
  for (const isEnabled of [true, false, true]) {
    ceiling.setEnabled(isEnabled);
    await eventually(scene, () => cursor.force.y).toBeCloseTo(isEnabled ? 0.4 : 0, 3);
  }
  ceiling.dispose();
  await eventually(scene, () => cursor.force.y).toBeCloseTo(0, 6);
});

test("a surface that is rescaled under the point goes on holding it", async () => {
  const { scene, haptics, mesh, cursor, expectForce } = await ground(FRICTIONLESS);
  await expectForce(0, 0, 0.5);
  const forces = [];
  haptics.onForceObservable.add(({ force }) => forces.push(force.y));
  for (const scale of [1.1, 1.2, 3]) {
    mesh.scaling.x = scale;
    scene.render();
  }
  await haptics.whenReadyAsync();
  await expectForce(0.12, 0, 0.5);
  expect([Math.min(...forces), cursor.position.x]).toEqual([expect.closeTo(0.5, 2), expect.closeTo(0.12, 5)]);
});
