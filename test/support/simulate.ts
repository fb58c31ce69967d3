import { bakeShape, HapticWorld } from "babylon-haptics/core";

export const FRICTIONLESS = { staticFriction: 0, dynamicFriction: 0 };
/** Turns +Z to point down. */
export const POINTING_DOWN = [Math.SQRT1_2, 0, 0, Math.SQRT1_2];

export const bakePoint = (mesh) => bakeShape(mesh, { tools: ["point"] });
export const bakeRigid = (mesh) => bakeShape(mesh, { tools: ["rigid"] });
export const norm = (vector) => Math.hypot(...vector);
export const distance = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1], a[2] - b[2]);
export const range = (values) => Math.max(...values) - Math.min(...values);
export const mix = (from, to, t) => Array.from(from, (value: number, i) => value + t * (to[i] - value));
/** From 0 to 1, starting and ending at rest. */
export const ease = (t) => (1 - Math.cos(Math.PI * Math.min(1, Math.max(0, t)))) / 2;

export function turn(axis, angle) {
  return [...axis.map((value) => (value * Math.sin(angle / 2)) / norm(axis)), Math.cos(angle / 2)];
}

export function percentile(values, fraction) {
  return Float64Array.from(values).sort()[Math.round(fraction * (values.length - 1))];
}

/** Steps the world with the device at `path(tick)`, a position or `{ position, rotation }`, and records each tick. */
export function drive(world, tool, ticks, path) {
  return Array.from({ length: ticks }, (_, tick) => {
    const pose = path(tick + 1);
    const device = pose.position ?? pose;
    tool.setDevicePose(device, pose.rotation);
    world.step();
    const { position, rotation, force, torque, isTouching } = tool;
    return {
      device,
      position: [...position],
      rotation: [...rotation],
      force: [...force],
      torque: [...torque],
      isTouching,
    };
  });
}

/** Eases the device from one place to another in `ticks`, then holds it there for `hold`. */
export function glide(world, tool, from, to, ticks, hold = 0) {
  return drive(world, tool, ticks + hold, (tick) => mix(from, to, ease(tick / ticks)));
}

/** The largest change of force from one tick to the next. */
export function largestStep(ticks) {
  return Math.max(...ticks.slice(1).map((tick, i) => distance(tick.force, ticks[i].force)));
}

/** The largest swing of any component of the force. */
export function ripple(ticks) {
  return Math.max(...[0, 1, 2].map((axis) => range(ticks.map((tick) => tick.force[axis]))));
}

/** A world with one body, and a point tool at rest at `position`. */
export async function pointOver(mesh, material, position = [0, 0.005, 0], options = {}) {
  const world = new HapticWorld();
  const body = world.addBody(await bakePoint(mesh), { material });
  return { world, body, tool: world.addTool({ kind: "point", position, ...options }) };
}

/** The contact query of a line or a rigid tool, for tests that look inside it. */
export const queryOf = (tool) => tool.tool.mover.forecast.link.queries.get(tool.tool.state.spec.id);
