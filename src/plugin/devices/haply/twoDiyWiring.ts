import type { Remedy, SeenAxes } from "../check/findings.js";
import { type Linkage, Pantograph } from "./pantograph.js";

/** `ports`, `directions` and `startAngles` are by joint. A direction of 1 is anticlockwise. `centre` is along y. */
export const MODELS = {
  original: {
    upperArm: 0.05,
    forearm: 0.07,
    spacing: 0.02,
    counts: 13_824,
    ports: [1, 2],
    directions: [0, 0],
    startAngles: [180, 0],
    centre: 0.075,
  },
  v2: {
    upperArm: 0.07,
    forearm: 0.09,
    spacing: 0,
    counts: 10_752,
    ports: [2, 1],
    directions: [1, 0],
    startAngles: [241, -61],
    centre: 0.085,
  },
  v3: {
    upperArm: 0.07,
    forearm: 0.09,
    spacing: 0.038,
    counts: 4880,
    ports: [2, 1],
    directions: [1, 1],
    startAngles: [168, 12],
    centre: 0.095,
  },
} as const;

type Pair = readonly [number, number];

/** What differs from board to board, even of one model. Each pair is by joint. */
export interface WiringSettings {
  readonly model: keyof typeof MODELS;
  readonly startAngles?: Pair;
  readonly countsPerTurn?: number | Pair;
  /** Of the encoders, and of the motors unless those are given too. */
  readonly ports?: Pair;
  readonly directions?: Pair;
  readonly motorPorts?: Pair;
  readonly motorDirections?: Pair;
  readonly upright?: boolean;
}

export interface Wiring extends Linkage {
  readonly centre: number;
  readonly startAngles: Pair;
  readonly counts: Pair;
  readonly ports: Pair;
  readonly directions: Pair;
  readonly motorPorts: Pair;
  readonly motorDirections: Pair;
}

export function wiringOf(settings: WiringSettings): Wiring {
  const model = MODELS[settings.model];
  const {
    startAngles = model.startAngles,
    countsPerTurn = model.counts,
    ports = model.ports,
    directions = model.directions,
  } = settings;
  const { motorPorts = ports, motorDirections = directions } = settings;
  const counts: Pair = typeof countsPerTurn === "number" ? [countsPerTurn, countsPerTurn] : countsPerTurn;
  return { ...model, startAngles, counts, ports, directions, motorPorts, motorDirections };
}

/** One way of miswiring two channels: whether they are exchanged, and the sign of each as the driver sees it. */
interface Miswiring {
  readonly isSwapped: boolean;
  readonly signs: Pair;
}

/** The first is no fault at all. */
const MISWIRINGS: Miswiring[] = [false, true].flatMap((isSwapped) =>
  [1, -1].flatMap((first) => [1, -1].map((second) => ({ isSwapped, signs: [first, second] as const }))),
);

/** Takes the values of the true joints to those of the driver's. */
function asSeen({ isSwapped, signs }: Miswiring, values: readonly number[]): number[] {
  return signs.map((sign, joint) => sign * values[isSwapped ? 1 - joint : joint]);
}

/** The ports and directions with which the driver's joints are the true ones. */
function rewired(
  { isSwapped, signs }: Miswiring,
  ports: Pair,
  directions: Pair,
): [ports: number[], directions: number[]] {
  const seenAs = isSwapped ? [1, 0] : [0, 1];
  return [seenAs.map((joint) => ports[joint]), seenAs.map((joint) => directions[joint] ^ (signs[joint] < 0 ? 1 : 0))];
}

function leastOf(cost: (miswiring: Miswiring) => number): Miswiring {
  const costs = MISWIRINGS.map(cost);
  return MISWIRINGS[costs.indexOf(Math.min(...costs))];
}

/** In radians, with the elbows outwards. */
function anglesAt({ upperArm, forearm, spacing }: Linkage, [x, y]: readonly number[]): number[] {
  return [0, 1].map((joint) => {
    const reach = Math.hypot(x - joint * spacing, y);
    const bend = Math.acos((upperArm ** 2 + reach ** 2 - forearm ** 2) / (2 * upperArm * reach));
    return Math.atan2(y, x - joint * spacing) + (joint === 0 ? bend : -bend);
  });
}

/** Metres: the distance of the check's moves that is assumed, and that counts as much as a wrong direction. */
const MOVE = 0.02;

/**
 * On a linkage, a reversed or exchanged channel looks like a reversed or exchanged axis only near the middle, so no map
 * of axes mends it. This finds the miswiring that best explains what was seen, with the handle started in the middle.
 */
export function remedyWiring(settings: WiringSettings, { middle, moves, pushes }: SeenAxes): Remedy | undefined {
  const wiring = wiringOf(settings);
  const pantograph = new Pantograph(wiring);
  const depthAxis = settings.upright ? 1 : 2;
  // From the device's frame to the linkage's, whose x is to the user's left and whose y is along the arms.
  const inPlane = (vector: readonly number[]): number[] => [
    -vector[0],
    (settings.upright ? -1 : 1) * vector[depthAxis],
  ];
  const centre = [wiring.spacing / 2, wiring.centre];
  const apart = (a: readonly number[], b: readonly number[]): number => Math.hypot(a[0] - b[0], a[1] - b[1]);
  const unit = (vector: readonly number[]): number[] => vector.map((value) => value / Math.hypot(...vector));
  const axes = [0, depthAxis];
  const along = (axis: number): number[] => inPlane([0, 1, 2].map((other) => (other === axis ? 1 : 0)));
  if (axes.some((axis) => moves[axis] === undefined)) return undefined;

  const home = wiring.startAngles.map((degrees) => (Math.PI * degrees) / 180);
  const believed = (miswiring: Miswiring, place: readonly number[]): number[] => {
    const turns = asSeen(
      miswiring,
      anglesAt(wiring, place).map((angle, joint) => angle - home[joint]),
    );
    pantograph.angles.set(turns.map((turn, joint) => home[joint] + turn));
    return pantograph.solve() ? [...pantograph.handle] : [1, 1];
  };
  const encoders = leastOf((miswiring) => {
    const start = believed(miswiring, centre);
    const misses = axes.map((axis) => {
      // Some faults fold the linkage up so that moves hardly show. Then the middle alone tells of them.
      if (!Array.isArray(moves[axis])) return 0;
      const end = believed(
        miswiring,
        centre.map((value, i) => value + MOVE * along(axis)[i]),
      );
      return apart(unit(end.map((value, i) => value - start[i] + 1e-12)), unit(inPlane(moves[axis] as number[])));
    });
    return (
      apart(
        start,
        inPlane(middle).map((value, i) => value + centre[i]),
      ) /
        MOVE +
      misses[0] +
      misses[1]
    );
  });
  if (encoders !== MISWIRINGS[0]) {
    const [ports, directions] = rewired(encoders, wiring.ports, wiring.directions);
    const [motorPorts, motorDirections] = rewired(encoders, wiring.motorPorts, wiring.motorDirections);
    const motors = (settings.motorPorts || settings.motorDirections) && { motorPorts, motorDirections };
    return {
      settings: { ports, directions, ...motors },
      finding: "Its encoders are on other ports, or count the other way.",
    };
  }
  if (axes.some((axis) => !Array.isArray(pushes[axis]))) return undefined;

  pantograph.angles.set(anglesAt(wiring, centre));
  pantograph.solve();
  const [a, b, c, d] = pantograph.leverage;
  // The move that a push gives as the driver reads it. That the user may sit on the other side does not matter to this.
  const motors = leastOf(({ isSwapped, signs }) =>
    axes.reduce((sum, axis) => {
      const [x, y] = along(axis);
      const asked = [signs[0] * (a * x + b * y), signs[1] * (c * x + d * y)];
      const [first, second] = isSwapped ? asked.reverse() : asked;
      const force = [(d * first - b * second) / (a * d - b * c), (a * second - c * first) / (a * d - b * c)];
      return sum + apart(unit(force), unit(inPlane(pushes[axis] as number[])));
    }, 0),
  );
  if (motors === MISWIRINGS[0]) return undefined;
  const [motorPorts, motorDirections] = rewired(motors, wiring.motorPorts, wiring.motorDirections);
  return {
    settings: { motorPorts, motorDirections },
    finding: "Its motors are on other ports, or turn the other way.",
  };
}
