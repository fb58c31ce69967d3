import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { Square } from "chess.js";
import type { Placement } from "../rules/layout.js";

/** Metres. The squares' top is at y = 0, White sits at +z, and the a-file is at -x. */
export const SQUARE = 0.055;
export const FIELD = 8 * SQUARE;
export const BORDER = 0.03;
export const TABLE_TOP = -0.018;

/** Pieces that have left the board stand in rows of this many. */
export const TRAY_ROW = 8;
/** They are this far apart, starting this far from its middle. */
const TRAY = { pitch: 0.043, start: FIELD / 2 + BORDER + 0.03 };

/** Files and ranks count from 0. */
function squareOf(file: number, rank: number): Square | undefined {
  const isOnBoard = [file, rank].every((index) => index >= 0 && index < 8);
  return isOnBoard ? (`${"abcdefgh"[file]}${rank + 1}` as Square) : undefined;
}

export function squareUnder({ x, z }: Vector3): Square | undefined {
  return squareOf(Math.floor(4 + x / SQUARE), Math.floor(4 - z / SQUARE));
}

export function centreOf(square: Square): Vector3 {
  return new Vector3(SQUARE * ("abcdefgh".indexOf(square[0]) - 3.5), 0, SQUARE * (4.5 - Number(square[1])));
}

/** Taken pieces stand at their captor's right hand, or where the view `isNarrow`, at the captor's end. */
export function positionOf({ place, color }: Placement, isNarrow: boolean): Vector3 {
  if (typeof place === "string") return centreOf(place);
  const side = color === "b" ? 1 : -1;
  const out = side * (TRAY.start + TRAY.pitch * Math.floor(place / TRAY_ROW));
  const along = side * TRAY.pitch * ((TRAY_ROW - 1) / 2 - (place % TRAY_ROW));
  return isNarrow ? new Vector3(along, TABLE_TOP, out) : new Vector3(out, TABLE_TOP, along);
}

/** The distance between two points as seen from above. */
export function levelDistance(one: Vector3, other: Vector3): number {
  return Math.hypot(one.x - other.x, one.z - other.z);
}
