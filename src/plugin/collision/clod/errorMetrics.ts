/** The error metrics that decide how fine a contact must be (Otaduy 2004, section 3.4). */
import { Patch, type PatchRef, type PatchTree } from "./patchTree.js";

/** Where the contact is sharper than the patch's features, its deviation counts up to this many times. */
export const GREATEST_WEIGHT = 4;
/** While a tool touches, its tolerance changes by at most this many e-folds a second, so no level pops. */
const SLEW_RATE = 1;
/** The time budget may make the tolerance this many times coarser. */
const GREATEST_COARSENING = 16;
/** E-folds a second by which it does so while a query is over budget. */
const COARSENING_RATE = 4;

/** How much detail a tool's contacts need. The metric that allows the largest error decides. */
export interface DetailSettings {
  /** Haptic metric: the error allowed in a contact, as a fraction of the smaller object's radius. */
  tolerance: number;
  /** Velocity metric: the error may be as large as the relative motion in this many seconds. 0 turns it off. */
  velocityTime: number;
  /** View metric: the error may subtend this many radians at the viewpoint. 0 turns it off. */
  viewAngle: number;
  /** Time-budget metric: contacts get coarser while a query takes more seconds than this. 0 turns it off. */
  timeBudget: number;
}

/**
 * The haptic metric: a patch's surface deviation, weighted by the size of its features against the area
 * that supports the contact. The weight is never under 1, so the result also bounds the error as a length.
 */
export function weightedDeviation(tree: PatchTree, ref: PatchRef, supportArea: number): number {
  const size = tree.measure(ref, Patch.size);
  const weight = (size * size) / Math.max(supportArea, Number.MIN_VALUE);
  return tree.measure(ref, Patch.deviation) * Math.min(GREATEST_WEIGHT, Math.max(1, weight));
}

/** The tolerance after `seconds` of moving towards `wanted`. */
export function slewTolerance(tolerance: number, wanted: number, seconds: number): number {
  const step = 1 + SLEW_RATE * seconds;
  return Math.min(tolerance * step, Math.max(tolerance / step, wanted));
}

/** The factor on the tolerance, after `seconds` more of queries that used `load` times their budget. */
export function budgetCoarsening(coarsening: number, load: number, seconds: number): number {
  const change = Math.exp(COARSENING_RATE * seconds * Math.min(1, load - 1));
  return Math.min(GREATEST_COARSENING, Math.max(1, coarsening * change));
}
