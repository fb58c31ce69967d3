/** What the check saw, and what follows from it. Vectors are on the device's axes, as its driver gives them. */
import { type AxisMap, composeAxisMaps, readAxisMap, SAME_AXES, writeAxisMap } from "../axisMap.js";
import type { FullLimits } from "../device.js";

/**
 * The way that the position went, or: "absent" if the user said that the handle does not move that way, "still" if it
 * did not move, "erratic" if it did not go opposite ways when it should have, and undefined if that was not tried.
 */
export type Response = number[] | "absent" | "still" | "erratic" | undefined;

export interface SeenAxes {
  /** Where the handle was read while it was held in the middle. */
  readonly middle: readonly number[];
  /** For a move by hand to the user's right, up and towards them. */
  readonly moves: readonly Response[];
  /** For a push along each of the driver's axes. */
  readonly pushes: readonly Response[];
}

/** Settings to add, and why. */
export interface Remedy {
  readonly settings: Record<string, unknown>;
  readonly finding: string;
}

export interface Verdict {
  /** "unsure" if nothing was found wrong, but something could not be seen. */
  readonly outcome: "passed" | "failed" | "unsure";
  readonly findings: string[];
  /** To be merged into the device's own. */
  readonly settings: Record<string, unknown>;
}

/** By axis: the negative way, then the positive. */
export const WAYS = [
  ["left", "right"],
  ["down", "up"],
  ["away from you", "towards you"],
] as const;
/** A vector lies along an axis if that part of it is this many times each other part: within about 34°. */
const DOMINANCE = 1.5;

type SignedAxis = AxisMap[number];

const wayOf = ({ axis, sign }: SignedAxis): string => WAYS[axis][sign > 0 ? 1 : 0];

function signedAxisOf(response: Response): SignedAxis | undefined {
  if (!Array.isArray(response)) return undefined;
  const sizes = response.map(Math.abs);
  const axis = sizes.indexOf(Math.max(...sizes));
  const isClear = sizes.every((size, other) => other === axis || DOMINANCE * size <= sizes[axis]);
  return isClear ? { axis, sign: Math.sign(response[axis]) } : undefined;
}

/** Gives the entries that were not seen the axes that are left, their own where possible. Undefined if two share one. */
function completed(partial: readonly (SignedAxis | undefined)[]): AxisMap | undefined {
  const free = [0, 1, 2].filter((axis) => !partial.some((entry) => entry?.axis === axis));
  if (free.length !== partial.filter((entry) => !entry).length) return undefined;
  const kept = partial.map((entry, axis) => entry ?? (free.includes(axis) ? { axis, sign: 1 } : undefined));
  const left = free.filter((axis) => partial[axis] !== undefined);
  return kept.map((entry) => entry ?? { axis: left.pop() as number, sign: 1 });
}

/** The driver's axis for each way that the user moved, or undefined unless each was clear and had its own. */
export function positionMapOf(moves: readonly Response[]): AxisMap | undefined {
  const partial = moves.map(signedAxisOf);
  const isClear = moves.every((move, axis) => partial[axis] || move === undefined || move === "absent");
  return isClear && partial.some(Boolean) ? completed(partial) : undefined;
}

/** For each of the driver's axes, whether a move by hand was read along it. */
export function axesRead(moves: readonly Response[]): boolean[] {
  return [0, 1, 2].map((axis) => moves.some((move) => signedAxisOf(move)?.axis === axis));
}

function describeMove(move: Response, axis: number): string | undefined {
  const [seen, asked] = [signedAxisOf(move), `When you moved ${WAYS[axis][1]}`];
  if (move === undefined || (seen?.axis === axis && seen.sign > 0)) return undefined;
  if (move === "absent") return `It does not move ${WAYS[axis].join(" or ")}, but its driver says that it does.`;
  if (move === "still") return `${asked}, no move was read.`;
  if (move === "erratic") return `${asked} and back, the readings did not go opposite ways.`;
  if (!seen) return `${asked}, it was read as a mixture of axes.`;
  return `${asked}, it was read as ${wayOf(seen)}: that axis is ${seen.axis === axis ? "inverted" : "swapped"}.`;
}

/** `went` is the way that the handle really went. */
function describePush(push: Response, went: SignedAxis | undefined, axis: number): string | undefined {
  const asked = `A push ${WAYS[axis][1]}`;
  if (push === undefined || (went?.axis === axis && went.sign > 0)) return undefined;
  if (push === "still")
    return `${asked} did not move the handle. It may be held too firmly, unpowered, or too stiff for 0.5 N.`;
  if (push === "erratic")
    return `${asked} did not move the handle the same way each time. Hold it more loosely, and still.`;
  if (!went) return `${asked} moved the handle along a mixture of axes.`;
  return `${asked} moved the handle ${wayOf(went)}: that motor axis is ${went.axis === axis ? "inverted" : "swapped"}.`;
}

/** `given` has the maps that the device was opened with. A driver's own `remedy` takes the place of new ones. */
export function judgeAxes(
  { moves, pushes }: SeenAxes,
  given: { readonly positionMap?: string; readonly forceMap?: string; readonly limits?: object },
  remedy: Remedy | undefined,
  { hasMotors, forceAxes }: FullLimits,
): Verdict {
  if (moves.every((move) => move === undefined || move === "absent"))
    return { outcome: "unsure", findings: ["The handle was not moved, so nothing was tested."], settings: {} };
  const position = positionMapOf(moves);
  const went = pushes.map((push) => {
    const read = signedAxisOf(push);
    const axis = position?.findIndex((entry) => entry.axis === read?.axis) ?? -1;
    return position && read && { axis, sign: read.sign * position[axis].sign };
  });
  const findings = [...moves.map(describeMove), ...pushes.map((push, axis) => describePush(push, went[axis], axis))]
    .concat(remedy?.finding)
    .filter((finding) => finding !== undefined);
  const unseen = [...moves, ...pushes].filter((response) => response === "still" || response === "erratic").length;
  if (hasMotors && findings.length === 0 && pushes.every((push) => push === undefined))
    return { outcome: "unsure", findings: ["It has motors, but no axis that it may push along."], settings: {} };
  const outcome = findings.length === 0 ? "passed" : findings.length > unseen ? "failed" : "unsure";
  if (remedy) return { outcome, findings, settings: remedy.settings };

  const settings: Record<string, unknown> = {};
  // An axis that could not be seen keeps its place, and does not hold up the mending of the others.
  const byDriverAxis = pushes.every((push, axis) => went[axis] || !Array.isArray(push)) ? completed(went) : undefined;
  const force = [0, 1, 2].map((way) => {
    const axis = byDriverAxis?.findIndex((entry) => entry.axis === way) ?? way;
    return { axis, sign: byDriverAxis?.[axis].sign ?? 1 };
  });
  if (position && !byDriverAxis) findings.push("No map of axes mends that. Do not use its force.");
  for (const [name, map] of [
    ["positionMap", position],
    ["forceMap", force],
  ] as const) {
    if (map && writeAxisMap(map) !== SAME_AXES)
      settings[name] = writeAxisMap(composeAxisMaps(map, readAxisMap(given[name])));
  }
  const isRead = axesRead(moves);
  if (position && forceAxes.some((isDeclared, axis) => isDeclared && !isRead[axis])) {
    // The limits are on the driver's own axes, before any map.
    const kept = [false, false, false];
    for (const [i, { axis }] of readAxisMap(given.forceMap).entries()) kept[axis] = forceAxes[i] && isRead[i];
    settings.limits = { ...given.limits, forceAxes: kept };
  }
  return { outcome, findings, settings };
}
