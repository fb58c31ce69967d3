import { bakeShape, HapticWorld } from "babylon-haptics/core";
import { Ray, Vector3 } from "three";
import { describe, expect, test } from "vitest";
import { ball, box, sheet, stick, withPlanarUvs } from "../support/meshes.js";
import { bakeRigid, distance, FRICTIONLESS, glide, norm, POINTING_DOWN } from "../support/simulate.js";

const sum = (contacts) => [0, 1, 2].map((axis) => contacts.reduce((total, { force }) => total + force[axis], 0));
const [cube, rod, slab, globe] = await Promise.all(
  [box(0.01, 0.01, 0.01), stick(0.002, 0.06), box(0.1, 0.04, 0.1, 3), ball(0.02, 3000)].map(bakeRigid),
);

/** Each with how far it reaches below the device, and how many springs it has. */
const TOOLS = {
  point: [{ kind: "point" }, 0],
  sphere: [{ kind: "sphere", radius: 0.004 }, 0.004],
  gripper: [{ kind: "gripper", radius: 0.002, opening: 0.005, stiffness: 250 }, 0.002],
  line: [{ kind: "line", rotation: POINTING_DOWN }, 0],
  clod: [{ kind: "rigid", shape: cube }, 0.005],
  exact: [{ kind: "rigid", shape: cube, contact: "exact" }, 0.005],
  lmd: [{ kind: "rigid", shape: cube, contact: "lmd", cutoff: 2e-4 }, 0.005],
  rod: [{ kind: "rigid", shape: rod, contact: "line", rotation: POINTING_DOWN }, 0.03],
};
const names = Object.keys(TOOLS);

/** Puts a tool 4 mm over y = 0, and returns a function that presses it 2 mm in. */
function over(world, name, [x, z] = [0, 0], options = {}) {
  const [own, reach] = TOOLS[name];
  const tool = world.addTool({ ...own, ...options, position: [x, reach + 0.004, z] });
  const press = () => glide(world, tool, [x, reach + 0.004, z], [x, reach - 0.002, z], 100, 250);
  const lift = () => glide(world, tool, [x, reach - 0.002, z], [x, reach + 0.004, z], 100, 100);
  return { tool, press, lift, reach };
}

describe("each tool against each collider", () => {
  const ROUGH = { staticFriction: 1, dynamicFriction: 1 };
  // The gap is just over the body's skin, or the body would drift up: there is no gravity.
  const onTable = (world, shape) => {
    world.addBody(slab, { position: [0, -0.06001 - (1e-4 * shape.radius) / 0.035, 0], material: ROUGH });
    return world.addBody(shape, { position: [0, -0.02, 0], mass: 0.2, material: ROUGH });
  };
  /** Each has its top at y = 0. With it, the force of a press of 2 mm. */
  const COLLIDERS = {
    mesh: [(world, more) => world.addBody(slab, { position: [0, -0.02, 0], ...more }), 1],
    "dynamic mesh": [(world, more) => Object.assign(onTable(world, slab), more), 1],
    "dynamic ball": [(world, more) => Object.assign(onTable(world, globe), more), 1],
    volume: [
      (world, more) =>
        world.addVolume({ size: [12, 10, 12], spacing: 0.004, position: [0, -0.02, 0], stiffness: 1, ...more }),
      1,
    ],
    "held mesh": [
      (world, more) => world.addTool({ kind: "rigid", shape: slab, position: [0, -0.02, 0], ...more }),
      0.5,
    ],
  };
  const cases = names.flatMap((tool) => Object.keys(COLLIDERS).map((collider) => [tool, collider]));

  test.each(cases)("%s on a %s: the spring's force, and contacts that sum to it", (name, collider) => {
    const world = new HapticWorld();
    const [add, newtons] = COLLIDERS[collider];
    const body = add(world, {});
    const { tool, press, lift } = over(world, name);
    press();
    const { contacts, force } = tool;
    expect(Math.abs(force[1] / newtons - 1)).toBeLessThan(0.15);
    expect(distance(sum(contacts), force)).toBeLessThan(1e-9);
    for (const { point, normal, body: touched } of contacts) {
      expect([touched === body, normal[1] > 0.9, norm(normal)]).toEqual([true, true, expect.closeTo(1, 9)]);
      expect(Math.abs(point[1] - (body.position[1] + 0.02))).toBeLessThan(3e-4);
    }
    lift();
    expect(tool.contacts).toEqual([]);
  });

  test.each(cases)(
    "%s passes through a %s that its mask leaves out, and once the mask has it, feels it only from outside",
    (name, collider) => {
      const world = new HapticWorld();
      COLLIDERS[collider][0](world, { group: 2 });
      const { tool, press, lift, reach } = over(world, name, [0, 0], { mask: ~2 });
      expect(press().some(({ isTouching }) => isTouching)).toBe(false);
      glide(world, tool, [0, reach - 0.002, 0], [0, reach - 0.02, 0], 100, 100);
      tool.mask = 3;
      const out = glide(world, tool, [0, reach - 0.02, 0], [0, reach + 0.004, 0], 600, 100);
      expect(Math.min(...out.map(({ force }) => force[1]))).toBeGreaterThan(-0.05);
      expect([press().at(-1).isTouching, lift().at(-1).isTouching]).toEqual([true, false]);
    },
  );
});

test.each(names)(
  "the %s tool's contacts name the caller's own triangle and its UV, though the mesh was repaired",
  async (name) => {
    const mesh = withPlanarUvs(sheet(0.1, 7), 0.1);
    // A triangle with no area and a repeated one come first, and are dropped by the bake.
    const indices = [0, 0, 1, ...mesh.indices.slice(-3), ...mesh.indices];
    const world = new HapticWorld();
    world.addBody(await bakeShape({ ...mesh, indices }, { tools: ["rigid"] }), { position: [0.01, 0, 0] });
    const { tool, press } = over(world, name, [0.0231, -0.0177]);
    press();
    expect(tool.contacts.length).toBeGreaterThan(0);
    for (const { faceId, point, uv } of tool.contacts) {
      const corners = [0, 1, 2].map((corner) => indices[3 * faceId + corner]);
      const [a, b, c] = corners.map((vertex) => new Vector3().fromArray(mesh.positions, 3 * vertex));
      const down = new Ray(new Vector3(point[0] - 0.01, 1, point[2]), new Vector3(0, -1, 0));
      expect(down.intersectTriangle(a, b, c, false, new Vector3())).not.toBeNull();
      const own = [0, 1].map((i) => mesh.uvs[2 * corners[0] + i]);
      expect([Math.abs(uv[0] - own[0]), Math.abs(uv[1] - own[1])]).toEqual(
        [point[0] - 0.01 - a.x, point[2] - a.z].map((offset) => expect.closeTo(Math.abs(offset) / 0.1, 5)),
      );
    }
  },
);

describe("materials for runs of triangles", async () => {
  const halves = {
    positions: [-1, 0, 1].flatMap((x) => [0.05 * x, 0, -0.05, 0.05 * x, 0, 0.05]),
    indices: [0, 1, 2, 2, 1, 3, 2, 3, 4, 4, 3, 5],
  };
  const shape = await bakeRigid(halves);

  test.each(names)("the %s tool feels each one's hardness and friction", (name) => {
    const world = new HapticWorld();
    const material = { hardness: 0.5, staticFriction: 0.6, dynamicFriction: 0.6 };
    world.addBody(shape, { material: FRICTIONLESS, faceMaterials: [{ start: 2, count: 2, material }] });
    const { tool, press, reach } = over(world, name, [-0.03, 0]);
    press();
    const ticks = glide(world, tool, [-0.03, reach - 0.002, 0], [0.035, reach - 0.002, 0], 2000);
    // Springs at local minima keep the surfaces apart, so nothing rubs.
    const [left, right] = [400, 1600].map((tick) => ticks[tick].force);
    expect([left[0] / left[1], right[0] / right[1], right[1] / left[1]]).toEqual(
      [0, name === "lmd" ? 0 : -0.6, 0.5].map((value) => expect.closeTo(value, 1)),
    );
  });

  test.each(["point", "sphere", "line", "clod"])("the %s tool is lifted by the texture of one only", (name) => {
    const material = { texture: { image: { width: 1, height: 1, data: [1] }, mapping: "plane", height: 0.001 } };
    const heightAt = (x, options) => {
      const world = new HapticWorld();
      world.addBody(shape, options);
      return over(world, name, [x, 0]).press().at(-1).position[1];
    };
    const [plain, textured] = [heightAt(-0.03, {}), heightAt(0.03, { material })];
    const heights = [-0.03, 0.03].map((x) => heightAt(x, { faceMaterials: [{ start: 2, count: 2, material }] }));
    expect(textured - plain).toBeGreaterThan(8e-4);
    expect(heights).toEqual([expect.closeTo(plain, 5), expect.closeTo(textured, 5)]);
  });

  test.each([
    [
      [
        { start: 0, count: 2, material: "ice" },
        { start: 1, count: 1, material: {} },
      ],
      /faceMaterials.1 overlaps faceMaterials.0/,
    ],
    [[{ start: 0, count: 0, material: {} }], /faceMaterials.0.count must be a number/],
    [[{ start: 0, count: 1, material: { hardness: 2 } }], /faceMaterials.0: material.hardness must be/],
    [[{ start: 0, count: 1, material: { sides: "none" } }], /faceMaterials.0 cannot have sides of its own/],
  ])("%j is refused by name, and the last materials stay", (faceMaterials, message) => {
    const world = new HapticWorld();
    const body = world.addBody(shape, { faceMaterials: [{ start: 0, count: 2, material: { hardness: 0.25 } }] });
    expect(() => body.setMaterial("rubber", faceMaterials)).toThrow(message);
    expect(over(world, "point", [-0.03, 0]).press().at(-1).force[1]).toBeCloseTo(0.25, 2);
  });
});

test("the contacts leave out effects and weight, and keep to the tool's limit", () => {
  const world = new HapticWorld({ gravity: [0, -10, 0] });
  world.addBody(slab, { position: [0, -0.02, 0] });
  world.addEffect({ type: "constant", force: [0.2, 0, 0] });
  const { tool, press } = over(world, "clod", [0, 0], { mass: 0.05 });
  press();
  expect(distance(sum(tool.contacts), [0, tool.force[1] + 0.5, 0])).toBeLessThan(1e-3);
  const weak = over(world, "point", [0.03, 0], { maxForce: 0.3 });
  weak.press();
  expect(norm(weak.tool.force)).toBeCloseTo(0.3, 9);
  expect(distance(sum(weak.tool.contacts), [0, weak.tool.force[1], 0])).toBeLessThan(1e-6);
});

test("a tool lists the zones that it is in, by their groups", () => {
  const world = new HapticWorld();
  const zone = world.addBody(slab, { position: [0, -0.02, 0], material: { sides: "none" } });
  const { tool, press } = over(world, "point");
  expect(tool.zones).toEqual([]);
  press();
  expect([tool.zones[0] === zone, tool.isTouching]).toEqual([true, false]);
  zone.mask = 2;
  expect(tool.zones).toEqual([]);
  expect(() => Object.assign(zone, { group: "all" })).toThrow(/body: group must be a whole number/);
});

test("a dynamic body falls through a floor once its mask leaves that out", () => {
  const world = new HapticWorld({ gravity: [0, -10, 0] });
  world.addBody(slab, { position: [0, -0.02, 0], group: 4 });
  const block = world.addBody(cube, { position: [0, 0.0051, 0], mass: 0.1 });
  for (let tick = 0; tick < 500; tick++) world.step();
  expect(block.position[1]).toBeCloseTo(0.005, 3);
  block.mask = ~4;
  for (let tick = 0; tick < 200; tick++) world.step();
  expect(block.position[1]).toBeCloseTo(0.005 - 5 * 0.2 ** 2, 2);
});
