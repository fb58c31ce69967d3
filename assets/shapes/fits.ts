/** Parts that fit closely, at any number of triangles. Each stands on the Y axis, and sizes are in metres. */
import { type Point, type Surface, tube } from "./surface.js";

const TURN = 2 * Math.PI;

/** A distance from the axis, and a height. */
type ProfilePoint = [out: number, up: number];

/** A profile with its corners kept, and its sides cut to about this length. */
function divided(corners: ProfilePoint[], length: number): ProfilePoint[] {
  const sides = corners.slice(1).flatMap(([out, up], i) => {
    const [fromOut, fromUp] = corners[i];
    const count = Math.max(1, Math.round(Math.hypot(out - fromOut, up - fromUp) / length));
    return Array.from(
      { length: count },
      (_, k): ProfilePoint => [
        fromOut + ((k + 1) / count) * (out - fromOut),
        fromUp + ((k + 1) / count) * (up - fromUp),
      ],
    );
  });
  return [corners[0], ...sides];
}

const lengthOf = (corners: ProfilePoint[]): number =>
  corners.slice(1).reduce((sum, [out, up], i) => sum + Math.hypot(out - corners[i][0], up - corners[i][1]), 0);

const around = (out: number, up: number, turns: number): Point => [
  out * Math.cos(TURN * turns),
  up,
  -out * Math.sin(TURN * turns),
];

/** Turns a profile that has the solid on its left. */
function turned(corners: ProfilePoint[], triangles: number): Surface {
  const girth = TURN * Math.max(...corners.map(([out]) => out));
  const segments = Math.round(Math.sqrt((triangles * girth) / (2 * lengthOf(corners))));
  const profile = divided(corners, (2 * segments * lengthOf(corners)) / triangles);
  return tube(profile.length - 1, segments, (along, turns) => {
    const [out, up] = profile[Math.round(along * (profile.length - 1))];
    return around(out, up, turns);
  });
}

/** A cylinder with sharp rims, whose foot is at y = 0. */
export function peg(radius: number, length: number, triangles: number): Surface {
  return turned(
    [
      [0, 0],
      [radius, 0],
      [radius, length],
      [0, length],
    ],
    triangles,
  );
}

/** A thick tube whose mouth is at y = 0. */
export function bush(bore: number, wall: number, depth: number, triangles: number): Surface {
  const outer = bore + wall;
  return turned(
    [
      [bore, -depth],
      [outer, -depth],
      [outer, 0],
      [bore, 0],
      [bore, -depth],
    ],
    triangles,
  );
}

export interface Thread {
  /** Of the bolt's crests. */
  radius: number;
  pitch: number;
  /** The nut's thread is the bolt's, this much farther from the axis. */
  clearance: number;
}

/** One pitch of a right-handed 60 degree thread: how far in from the crest, in pitches, at each fraction of the pitch. */
const THREAD_FORM: ProfilePoint[] = [
  [0, 0],
  [0, 1 / 8],
  [-0.5413, 7 / 16],
  [-0.5413, 11 / 16],
  [0, 1],
];

/** Rings that wind with the thread, so that its edges are edges of the mesh. They start and end flat, at the two heights. */
function threadRings(
  { pitch }: Thread,
  radius: number,
  low: number,
  high: number,
  length: number,
): ((turns: number) => ProfilePoint)[] {
  const form = divided(THREAD_FORM, length / pitch).slice(0, -1);
  const first = Math.floor(low / pitch) - 1;
  const depthAt = (phase: number): number => {
    const own = phase - Math.floor(phase);
    const next = THREAD_FORM.findIndex(([, at]) => at > own || at === 1);
    const [[fromOut, from], [toOut, to]] = [THREAD_FORM[next - 1], THREAD_FORM[next]];
    return fromOut + ((own - from) / (to - from)) * (toOut - fromOut);
  };
  return Array.from({ length: (Math.ceil(high / pitch) - first) * form.length + 1 }, (_, ring) => (turns) => {
    const phase = first + Math.floor(ring / form.length) + form[ring % form.length][1];
    const up = Math.max(low, Math.min(high, (phase + turns) * pitch));
    return [radius + pitch * depthAt(up / pitch - turns), up];
  });
}

/** A thread between two heights. `ends` gives the rest of the outline at each angle, from the top round to the bottom. */
function wound(
  thread: Thread,
  radius: number,
  [low, high]: [number, number],
  triangles: number,
  ends: (below: Point, above: Point, turns: number) => Point[],
): Surface {
  const length = Math.sqrt((3 * TURN * radius * (high - low)) / triangles);
  const rings = threadRings(thread, radius, low, high, length);
  const segments =
    6 * Math.max(4, Math.round(triangles / 12 / (rings.length * (1 - thread.pitch / (high - low + thread.pitch)) + 3)));
  const columns = Array.from({ length: segments + 1 }, (_, segment) => {
    const turns = segment / segments;
    const points = rings.map((ring) => around(...ring(turns), turns % 1));
    return [...points, ...ends(points[0], points[points.length - 1], turns % 1)];
  });
  const count = columns[0].length;
  const points = columns.flat();
  const hasArea = (corners: number[]): boolean =>
    corners.every((own, i) => points[own].some((value, axis) => value !== points[corners[(i + 1) % 3]][axis]));
  const indices = columns.slice(1).flatMap((_, segment) =>
    columns[0].slice(1).flatMap((__, ring) => {
      const [here, next] = [segment * count + ring, (segment + 1) * count + ring];
      return [
        [here, next, next + 1],
        [here, next + 1, here + 1],
      ]
        .filter(hasArea)
        .flat();
    }),
  );
  return { positions: Float32Array.from(points.flat()), indices: Uint32Array.from(indices) };
}

/** A threaded rod from y = 0 up. */
export function bolt(thread: Thread, length: number, triangles: number): Surface {
  return wound(thread, thread.radius, [0, length], triangles, (below) => [[0, length, 0], [0, 0, 0], below]);
}

/** A hexagonal nut from y = 0 up. It is in step with the bolt when it is a whole number of pitches up, and not turned. */
export function nut(thread: Thread, height: number, triangles: number): Surface {
  const { positions, indices } = wound(
    thread,
    thread.radius + thread.clearance,
    [0, height],
    triangles,
    (below, _, turns) => {
      const out = (1.5 * thread.radius) / Math.cos((TURN / 6) * (((6 * turns) % 1) - 0.5));
      return [around(out, height, turns), around(out, 0, turns), below];
    },
  );
  return { positions, indices: indices.reverse() };
}

export interface GearForm {
  teeth: number;
  /** The pitch circle's diameter for each tooth. */
  module: number;
  /** How much thinner than half a pitch each tooth is. */
  backlash: number;
  width: number;
  /** Of the hole for its axle. */
  bore: number;
}

const PRESSURE_ANGLE = (20 * Math.PI) / 180;
const involute = (angle: number): number => Math.tan(angle) - angle;

/** An involute spur gear from y = 0 up, with a tooth on +X. */
export function gear({ teeth, module, backlash, width, bore }: GearForm, triangles: number): Surface {
  const pitchRadius = (teeth * module) / 2;
  const [base, tip, root] = [pitchRadius * Math.cos(PRESSURE_ANGLE), pitchRadius + module, pitchRadius - 1.25 * module];
  const halfTurns = (radius: number): number =>
    (Math.PI / (2 * teeth) -
      backlash / (2 * pitchRadius) +
      involute(PRESSURE_ANGLE) -
      involute(Math.acos(Math.min(1, base / radius)))) /
    TURN;
  const steps = Math.max(3, Math.round(Math.sqrt(triangles / teeth) / 1.5));
  const flank = Array.from({ length: steps + 1 }, (_, i) => root + (i / steps) * (tip - root));
  const tooth = [...flank.map((out) => [out, -halfTurns(out)]), ...flank.reverse().map((out) => [out, halfTurns(out)])];
  const segments = teeth * tooth.length;
  const layers = Math.max(1, Math.round(triangles / 2 / segments) - 5);
  const hub = (root + bore) / 2;
  const profile: ProfilePoint[] = [
    [bore, 0],
    [hub, 0],
    ...divided(
      [
        [tip, 0],
        [tip, width],
      ],
      width / layers,
    ),
    [hub, width],
    [bore, width],
    [bore, 0],
  ];
  return tube(profile.length - 1, segments, (along, turns) => {
    const [out, up] = profile[Math.round(along * (profile.length - 1))];
    const segment = Math.round(turns * segments);
    const [edge, offset] = tooth[segment % tooth.length];
    const even = (segment + 0.5 - tooth.length / 2) / segments;
    return out === tip ? around(edge, up, Math.floor(segment / tooth.length) / teeth + offset) : around(out, up, even);
  });
}
