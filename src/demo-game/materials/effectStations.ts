import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { CreateBox } from "@babylonjs/core/Meshes/Builders/boxBuilder.js";
import { CreateSphere } from "@babylonjs/core/Meshes/Builders/sphereBuilder.js";
import type { HapticEffectOptions, HapticProxy } from "babylon-haptics";
import { type Parts, TILE } from "./parts.js";
import type { Exhibit, Station } from "./station.js";

const MARK = "#ffd166";
/** Metres. */
const RANGE = { magnet: 0.012, snap: 0.004 };

/** Each effect is over a tile without friction, so that every sideways force is its own. */
function station(name: string, note: string, make: (parts: Parts) => HapticEffectOptions): Station {
  const build = (parts: Parts): Exhibit => {
    parts.add(parts.square(), "#5d6a80", { staticFriction: 0, dynamicFriction: 0 });
    return { effect: make(parts) };
  };
  return { name, note, build };
}

function bubble(parts: Parts, radius: number): HapticProxy {
  const ball = CreateSphere("bubble", { diameter: 2 * radius, segments: 16 }, parts.scene);
  return parts.add(ball, MARK, { sides: "none" }, Vector3.Zero(), 0.3);
}

function dot(parts: Parts): Vector3 {
  parts.show(CreateSphere("dot", { diameter: 0.004, segments: 6 }, parts.scene), MARK);
  return parts.at(0, -0.003, 0);
}

function line(parts: Parts): [Vector3, Vector3] {
  parts.show(CreateBox("line", { width: 0.001, height: 0.001, depth: TILE }, parts.scene), MARK);
  return [parts.at(0, -0.003, -TILE / 2), parts.at(0, -0.003, TILE / 2)];
}

const zone = (parts: Parts): HapticProxy => bubble(parts, 0.35 * TILE);
const HOW = { magnet: "A pull that fades with distance", snap: "It catches, holds and lets go" };

export const EFFECT_STATIONS: Station[] = [
  station("constant", "A steady push, inside the bubble.", (parts) => ({
    type: "constant",
    force: new Vector3(1, 0, 0),
    within: zone(parts),
  })),
  station("spring", "A pull in proportion to the distance from the dot.", (parts) => ({
    type: "spring",
    point: dot(parts),
    stiffness: 60,
    within: zone(parts),
  })),
  station("viscosity", "A drag in proportion to the speed.", (parts) => ({
    type: "viscosity",
    damping: 20,
    within: zone(parts),
  })),
  station("vibration", "A sine wave, inside the bubble.", (parts) => ({
    type: "vibration",
    amplitude: 0.5,
    frequency: 25,
    direction: new Vector3(1, 0, 0),
    within: zone(parts),
  })),
  ...(["magnet", "snap"] as const).flatMap((type) => [
    station(`${type}: point`, `${HOW[type]}, at the dot.`, (parts) => ({
      type,
      range: RANGE[type],
      point: dot(parts),
    })),
    station(`${type}: line`, `${HOW[type]}, at the line.`, (parts) => ({
      type,
      range: RANGE[type],
      line: line(parts),
    })),
    station(`${type}: surface`, `${HOW[type]}, at the bubble's skin.`, (parts) => ({
      type,
      range: RANGE[type],
      surface: bubble(parts, 0.011),
    })),
  ]),
];
