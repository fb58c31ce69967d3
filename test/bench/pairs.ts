/** Pairs of models, each with the hand's path in seconds. */
import { cup } from "../../assets/shapes/cup.js";
import { spoon } from "../../assets/shapes/spoon.js";
import { gridFor, tube } from "../../assets/shapes/surface.js";
import { boundingSphere } from "../../src/plugin/geometry/mesh.js";
import { ring } from "../support/meshes.js";
import { ease, POINTING_DOWN, turn } from "../support/simulate.js";

const TURN = 2 * Math.PI;

export function linkedRings(triangles) {
  const link = ring(0.04, 0.012, triangles, 0.15);
  const path = (t) => [0.04 + 0.018 * ease(t), 0.004 * Math.sin(5 * t), 0.004 * Math.sin(3 * t)];
  return { name: "sliding rings", body: link, tool: link, rotation: POINTING_DOWN, path };
}

export function spoonInCup(bodyTriangles, toolTriangles = bodyTriangles) {
  const path = (t) => [0.058 * ease(t) * Math.cos(t), 0.16 - 0.035 * ease(t), 0.058 * ease(t) * Math.sin(t)];
  return { name: "spoon in cup", body: cup(bodyTriangles), tool: spoon(toolTriangles), rotation: POINTING_DOWN, path };
}

/** An arch of fourteen teeth, with two rows of cusps, whose crowns face up if `side` is 1 and down if it is -1. */
function jaw(triangles, side) {
  return tube(...gridFor(triangles, 3), (along, around) => {
    const [bend, angle] = [2.9 * (along - 0.5), TURN * around];
    const tooth = Math.abs(Math.sin(Math.PI * (14 * along + (side < 0 ? 0.5 : 0))));
    const girth = Math.min(1, 30 * along, 30 * (1 - along)) ** 0.5;
    const across = 0.005 * girth * (0.8 + 0.2 * tooth) * Math.cos(angle);
    const crown = Math.max(0, side * Math.sin(angle)) ** 2;
    const cusps = crown * (0.0018 * tooth - 0.001 * Math.cos((TURN * across) / 0.006));
    const out = 0.026 + across - 0.0007 * side;
    return [out * Math.sin(bend), girth * (0.006 * Math.sin(angle) + side * cusps), -1.5 * out * Math.cos(bend)];
  });
}

/** The upper jaw is pressed home and ground about, over the cusps. */
function grinding(name, body, tool, start, rotation = [0, 0, 0, 1]) {
  const path = (t, held) => [
    0.005 * Math.sin(4 * t) * ease(t),
    t === 0 ? start : held.position[1] - 0.003,
    0.005 * Math.sin(3 * t) * ease(t),
  ];
  return { name, body, tool, rotation, path };
}

/** By default, as many triangles as the dissertation's. */
export const jaws = (triangles) => grinding("jaws", jaw(triangles ?? 40_000, 1), jaw(triangles ?? 47_000, -1), 0.02);

/** A ball in a socket that wraps round it, with half a millimetre of play. */
export function ballJoint(triangles) {
  const [radius, play, wall, wrap] = [0.02, 0.0005, 0.005, 2];
  const turned = (profile) =>
    tube(...gridFor(triangles, 0.7), (along, around) => {
      const [length, angle] = profile(along);
      const out = along % 1 === 0 ? 0 : length * Math.sin(angle);
      return [out * Math.cos(TURN * around), -length * Math.cos(angle), -out * Math.sin(TURN * around)];
    });
  const body = turned((along) => [
    radius + play + wall * ease(10 * (0.55 - along)),
    wrap * Math.min(1, Math.min(along, 1 - along) / 0.45),
  ]);
  const tool = turned((along) => [radius * (1 + 0.8 * ease(20 * (along - 0.86))), Math.PI * along]);
  const path = (t) => [0.002 * ease(t) * Math.cos(2 * t), -0.003 * ease(t), 0.002 * ease(t) * Math.sin(2 * t)];
  const turning = (t) => turn([Math.cos(t), 1, Math.sin(t)], 0.5 * ease(t));
  return { name: "ball joint", body, tool, rotation: [0, 0, 0, 1], path, turning };
}

/** One ring is brought down on another at 1 m/s, in a new place each time. Only the ticks round each blow count. */
export function firstImpact(triangles) {
  const path = (t) => {
    const [blow, phase] = [Math.floor(t / 0.12), (t / 0.12) % 1];
    return [0.04 + 0.01 * Math.sin(blow), 0.06 + 0.12 * Math.abs(phase - 0.5) - 0.008, 0.01 * Math.cos(2.3 * blow)];
  };
  return { ...linkedRings(triangles), name: "first impact", path, isImpact: true };
}

/** Of a run's ticks, the five on each side of each blow. */
export function ticksRoundBlows(ticks) {
  const isBlow = (tick) =>
    ticks[tick].isTouching && tick >= 50 && !ticks.slice(tick - 50, tick).some((own) => own.isTouching);
  return ticks.flatMap((_, tick) => (isBlow(tick) ? ticks.slice(tick - 5, tick + 5) : []));
}

/** Puts a model where it was beside another in their files, and turns both so that it is above. */
function stacked(top, bottom) {
  const apart = [0, 1, 2].map((axis) => top.sphere[axis] - bottom.sphere[axis]);
  const up = apart.indexOf(Math.max(...apart));
  const radius = boundingSphere(Float64Array.from(bottom.positions))[3];
  return [bottom, top].map(({ positions, indices, sphere }) => ({
    indices,
    positions: positions.map((_, at) => {
      const axis = (at + up + 2) % 3;
      const own = positions[at - (at % 3) + axis] * sphere[3] + radius * (sphere[axis] - bottom.sphere[axis]);
      return own / bottom.sphere[3];
    }),
  }));
}

/** Each is rubbed on a turned copy of itself. One with "top" in its name is also ground on its "bottom". */
export function outsidePairs(models) {
  return models.flatMap(([name, mesh]) => {
    const bottom = name.includes("top") && models.find(([other]) => other === name.replace("top", "bottom"));
    const rubbed = grinding(name, mesh, mesh, 0.101, turn([1, 0.3, 0.2], 2.6));
    return bottom ? [rubbed, grinding(`${name} on ${bottom[0]}`, ...stacked(mesh, bottom[1]), 0.015)] : [rubbed];
  });
}
