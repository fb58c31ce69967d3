/** The share of a change in force that is left after one servo tick: a high-pass filter at about 110 Hz. */
const LEAK = 0.5;
/** Newtons. Weaker flutter is left silent. */
const SILENT_BELOW = 0.002;
/** Newtons of flutter that give half of the greatest loudness. */
const HALF_LOUD = 0.08;

/** Turns the force into how hard a surface is being struck. A steady or steadily rising force gives nothing. */
export class ForceExcitation {
  /** For each of two filters in a row and each axis: its last input and output. */
  private readonly inputs = new Float64Array(6);
  private readonly outputs = new Float64Array(6);

  /** Takes one servo tick's force, in newtons, and gives a loudness from 0 to 1. */
  next({ x, y, z }: { x: number; y: number; z: number }): number {
    const flutter = Math.hypot(this.filterAxis(0, x), this.filterAxis(1, y), this.filterAxis(2, z));
    const audible = Math.max(0, flutter - SILENT_BELOW);
    return audible / (audible + HALF_LOUD);
  }

  private filterAxis(axis: number, force: number): number {
    return this.highPass(3 + axis, this.highPass(axis, force));
  }

  private highPass(slot: number, input: number): number {
    this.outputs[slot] = LEAK * (this.outputs[slot] + input - this.inputs[slot]);
    this.inputs[slot] = input;
    return this.outputs[slot];
  }
}
