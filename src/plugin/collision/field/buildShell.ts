import { distance3, vec3 } from "../../math/vector.js";
import { floatsOf, ShellNode } from "./fieldLayout.js";
import { Sample, Sharpness, type SurfaceSamples } from "./surfaceSamples.js";

/** A node has no more children than this: the eighths of a cell, or the samples of the smallest. */
export const MAX_SHELL_CHILDREN = 8;

/** Builds the shell as an octree of the samples. A node's point is the sharpest below it, so corners are met first. */
export function buildShell(samples: SurfaceSamples): Int32Array {
  const builder = new ShellBuilder(samples);
  builder.build(0, 0, samples.count);
  return builder.words.slice(0, builder.nodeCount * ShellNode.stride);
}

class ShellBuilder {
  readonly words: Int32Array;
  nodeCount = 1;
  private readonly values: Float32Array;
  private readonly order: Int32Array;
  private readonly sorted: Int32Array;
  private readonly middle = vec3();

  constructor(private readonly samples: SurfaceSamples) {
    this.words = new Int32Array(2 * samples.count * ShellNode.stride);
    this.values = floatsOf(this.words);
    this.order = Int32Array.from({ length: samples.count }, (_, i) => i * Sample.stride);
    this.sorted = new Int32Array(samples.count);
  }

  build(node: number, start: number, end: number): void {
    const at = node * ShellNode.stride;
    this.describe(at, start, end);
    if (end - start === 1) return;
    const ends = this.split(start, end);
    const first = this.nodeCount;
    this.words[at + ShellNode.firstChild] = first;
    this.words[at + ShellNode.childCount] = ends.length;
    this.nodeCount += ends.length;
    for (let i = 0; i < ends.length; i++) this.build(first + i, i === 0 ? start : ends[i - 1], ends[i]);
  }

  private describe(at: number, start: number, end: number): void {
    const { order, middle, values } = this;
    const { values: samples, spacing } = this.samples;
    const [count, normal] = [end - start, vec3()];
    middle.fill(0);
    for (let i = start; i < end; i++) {
      for (let axis = 0; axis < 3; axis++) {
        middle[axis] += samples[order[i] + Sample.point + axis] / count;
        normal[axis] += samples[order[i] + Sample.normal + axis] / count;
      }
    }
    let [chosen, sharpest, nearest] = [0, -1, 0];
    for (let i = start; i < end; i++) {
      const sharpness = samples[order[i] + Sample.sharpness];
      const offset = distance3(samples, order[i] + Sample.point, middle, 0);
      if (sharpness < sharpest || (sharpness === sharpest && offset >= nearest)) continue;
      chosen = order[i];
      sharpest = sharpness;
      nearest = offset;
    }
    let [radius, spread] = [0, sharpest >= Sharpness.edge ? 1 : 0];
    for (let i = start; i < end; i++) {
      radius = Math.max(radius, distance3(samples, order[i] + Sample.point, samples, chosen + Sample.point));
      spread = Math.max(
        spread,
        distance3(samples, order[i] + Sample.normal, normal, 0) + samples[order[i] + Sample.spread],
      );
    }
    for (let axis = 0; axis < 3; axis++) values[at + ShellNode.point + axis] = samples[chosen + Sample.point + axis];
    values.set(normal, at + ShellNode.normal);
    values[at + ShellNode.radius] = radius + spacing;
    values[at + ShellNode.spread] = Math.min(1, spread);
    this.words[at + ShellNode.triangle] = samples[chosen + Sample.pointTriangle];
  }

  /** Sorts the range into the eighths of its box of cells, leaving thin sides whole, and returns where each part ends. */
  private split(start: number, end: number): number[] {
    const { order, sorted } = this;
    const { values: samples } = this.samples;
    const [low, high] = [vec3().fill(Number.POSITIVE_INFINITY), vec3()];
    for (let i = start; i < end; i++) {
      for (let axis = 0; axis < 3; axis++) {
        low[axis] = Math.min(low[axis], samples[order[i] + Sample.cell + axis]);
        high[axis] = Math.max(high[axis], samples[order[i] + Sample.cell + axis]);
      }
    }
    const widest = Math.max(high[0] - low[0], high[1] - low[1], high[2] - low[2]);
    if (widest === 0) return Array.from({ length: end - start }, (_, i) => start + i + 1);
    for (let axis = 0; axis < 3; axis++)
      if (high[axis] - low[axis] > 0.6 * widest) high[axis] = (low[axis] + high[axis]) / 2;
    const partOf = (at: number): number =>
      (samples[at + Sample.cell] > high[0] ? 1 : 0) +
      (samples[at + Sample.cell + 1] > high[1] ? 2 : 0) +
      (samples[at + Sample.cell + 2] > high[2] ? 4 : 0);
    const next = new Array<number>(MAX_SHELL_CHILDREN + 1).fill(0);
    next[0] = start;
    for (let i = start; i < end; i++) next[partOf(order[i]) + 1]++;
    for (let part = 0; part < MAX_SHELL_CHILDREN; part++) next[part + 1] += next[part];
    const ends = next.filter((own, part) => part > 0 && own > next[part - 1]);
    for (let i = start; i < end; i++) sorted[next[partOf(order[i])]++] = order[i];
    for (let i = start; i < end; i++) order[i] = sorted[i];
    return ends;
  }
}
