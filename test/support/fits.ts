/** Close fits, each with the hand's path in seconds. The first second brings the parts together. */
import { bolt, bush, gear, nut, peg } from "../../assets/shapes/fits.js";
import { ease, turn } from "./simulate.js";

const TURN = 2 * Math.PI;
const UP = [0, 1, 0];
const UNTURNED = [0, 0, 0, 1];
export const THREAD = { radius: 0.01, pitch: 0.004, clearance: 0.0004 };
export const GEAR = { teeth: 18, module: 0.002, backlash: 0.0003, width: 0.01, bore: 0.004 };

/** A 20 mm peg goes into a bore, and is turned and slid while it is pressed round the wall. */
export function pegInBore(triangles, play = 0.0003) {
  const path = (t) => [
    0.002 * ease(t - 0.7) * Math.cos(2 * t),
    0.003 - 0.023 * ease(t / 0.7) + 0.006 * ease(t - 0.7) * Math.sin(4 * t),
    0.002 * ease(t - 0.7) * Math.sin(2 * t),
  ];
  return {
    name: "peg in bore",
    body: bush(0.01 + play, 0.006, 0.03, triangles),
    tool: peg(0.01, 0.04, triangles),
    rotation: UNTURNED,
    path,
    turning: (t) => turn(UP, Math.max(0, 2 * (t - 0.7))),
  };
}

/** A nut on a 20 mm bolt is screwed down at half a turn a second. The hand keeps 2 mm below wherever it is. */
export function nutOnBolt(triangles) {
  return {
    name: "nut on bolt",
    body: bolt(THREAD, 0.04, triangles),
    tool: nut(THREAD, 0.012, triangles),
    rotation: UNTURNED,
    path: (t, held) => [0, t === 0 ? 0.024 : held.position[1] - 0.002 * ease(2 * t), 0],
    turning: (t) => turn(UP, -Math.PI * Math.max(0, t - 0.5)),
    material: { staticFriction: 0.15, dynamicFriction: 0.15 },
  };
}

/** One gear is pressed into mesh with a still one, and rolled round it. */
export function meshingGears(triangles) {
  const wheel = gear(GEAR, triangles);
  const angle = (t) => 0.5 * Math.max(0, t - 0.8);
  const path = (t) => {
    const apart = GEAR.teeth * GEAR.module + 0.006 - 0.008 * ease(t / 0.8);
    return [apart * Math.cos(angle(t)), 0.001, -apart * Math.sin(angle(t))];
  };
  const turning = (t) => turn(UP, TURN / GEAR.teeth / 2 + 2 * angle(t));
  return { name: "meshing gears", body: wheel, tool: wheel, rotation: turning(0), path, turning };
}
