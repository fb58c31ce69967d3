import { unitNormal } from "../../geometry/mesh.js";
import type { SurfaceMesh } from "../../geometry/surfaceMesh.js";
import { LEAF_TRIANGLES, MAX_TREE_DEPTH, NODE_COUNT, NODE_LINK, NODE_WORDS } from "../../geometry/triangleTree.js";
import { MATRIX, rotate } from "../../math/pose.js";
import { copyRange, dot3, vec3 } from "../../math/vector.js";
import { Cone } from "./normalCones.js";
import { LEAST, type PairMinimum } from "./pairMinimum.js";

/** Pairs of boxes and triangles in one search. Large, fine, exactly parallel faces have a minimum at every pair. */
const MOST_TESTS = 60_000;

const toolAxis = vec3();
const cone = new Float64Array(Cone.stride);
const leafCones = new Float64Array(LEAF_TRIANGLES * Cone.stride);

/** Finds every local minimum within `pair.hulls.cutoff`, by descending both hierarchies (Johnson and Willemsen 2003). */
export class ConeSearch {
  /** Only the benchmark clears it, to see what the cones save. */
  usesCones = true;
  /** Pairs of boxes and of triangles in the last search. */
  tests = 0;
  /** The pairs of nodes that the search has yet to visit. */
  private readonly stack = new Int32Array(4 * MAX_TREE_DEPTH + 4);
  private end = 0;

  constructor(
    private readonly pair: PairMinimum,
    private readonly toolCones: Float32Array,
    private readonly bodyCones: Float32Array,
    /** Called while `pair` is a minimum. */
    private readonly onMinimum: () => void,
  ) {}

  get isUnderWay(): boolean {
    return this.end > 0 && this.tests < MOST_TESTS;
  }

  begin(): void {
    this.stack[0] = this.stack[1] = this.tests = 0;
    this.end = 2;
  }

  /** Goes on for about this many more tests, at the pair's present pose. */
  advance(tests = MOST_TESTS): void {
    const { tool, body } = this.pair;
    const { stack } = this;
    let { end } = this;
    for (const last = Math.min(MOST_TESTS, this.tests + tests); end > 0 && this.tests < last; ) {
      const bodyNode = stack[--end];
      const toolNode = stack[--end];
      this.tests++;
      if (!this.mayHaveMinimum(toolNode, bodyNode)) continue;
      const t = toolNode * NODE_WORDS;
      const b = bodyNode * NODE_WORDS;
      const isToolLeaf = tool.links[t + NODE_COUNT] > 0;
      const isBodyLeaf = body.links[b + NODE_COUNT] > 0;
      if (isToolLeaf && isBodyLeaf) {
        this.testLeaves(t, b);
        continue;
      }
      let larger = 0;
      for (let axis = 0; axis < 3; axis++)
        larger += tool.boxes[t + 3 + axis] - tool.boxes[t + axis] - body.boxes[b + 3 + axis] + body.boxes[b + axis];
      const splitsTool = isBodyLeaf || (!isToolLeaf && larger > 0);
      for (let child = 0; child < 2; child++) {
        stack[end++] = splitsTool ? tool.links[t + NODE_LINK] + child : toolNode;
        stack[end++] = splitsTool ? bodyNode : body.links[b + NODE_LINK] + child;
      }
    }
    this.end = end;
  }

  /** A minimum runs from the body's box to the tool's, within the cutoff, inside the one's cone and against the other's. */
  private mayHaveMinimum(toolNode: number, bodyNode: number): boolean {
    const { toolCones, bodyCones, usesCones } = this;
    const { pose, hulls, tool, body } = this.pair;
    const { cutoff } = hulls;
    const tc = toolNode * Cone.stride;
    const bc = bodyNode * Cone.stride;
    const toolCosine = usesCones ? toolCones[tc + Cone.cosine] : -1;
    const bodyCosine = usesCones ? bodyCones[bc + Cone.cosine] : -1;
    const toolSine = toolCones[tc + Cone.sine];
    const bodySine = bodyCones[bc + Cone.sine];
    let agreement = 0;
    for (let axis = 0, row = MATRIX; axis < 3; axis++, row += 3) {
      toolAxis[axis] = -(
        pose[row] * toolCones[tc] +
        pose[row + 1] * toolCones[tc + 1] +
        pose[row + 2] * toolCones[tc + 2]
      );
      agreement += toolAxis[axis] * bodyCones[bc + axis];
    }
    if (toolCosine + bodyCosine > 0 && agreement < toolCosine * bodyCosine - toolSine * bodySine) return false;

    const { boxes } = tool;
    const t = toolNode * NODE_WORDS;
    const b = bodyNode * NODE_WORDS;
    const x = (boxes[t] + boxes[t + 3]) / 2;
    const y = (boxes[t + 1] + boxes[t + 4]) / 2;
    const z = (boxes[t + 2] + boxes[t + 5]) / 2;
    let squared = 0;
    for (let axis = 0, row = MATRIX; axis < 3; axis++, row += 3) {
      const centre = pose[axis] + pose[row] * x + pose[row + 1] * y + pose[row + 2] * z;
      const half =
        Math.abs(pose[row]) * (boxes[t + 3] - x) +
        Math.abs(pose[row + 1]) * (boxes[t + 4] - y) +
        Math.abs(pose[row + 2]) * (boxes[t + 5] - z);
      const above = centre - half - body.boxes[b + 3 + axis];
      const below = body.boxes[b + axis] - centre - half;
      if (above <= 0 && below <= 0) continue;
      const gap = above > 0 ? above : below;
      squared += gap * gap;
      if (squared > cutoff * cutoff) return false;
      // How far each cone leans along this axis, the way that the gap lies.
      const own = above > 0 ? bodyCones[bc + axis] : -bodyCones[bc + axis];
      if (own < bodyCosine && gap > cutoff * (own * bodyCosine + Math.sqrt(Math.max(0, 1 - own * own)) * bodySine))
        return false;
      const other = above > 0 ? toolAxis[axis] : -toolAxis[axis];
      if (
        other < toolCosine &&
        gap > cutoff * (other * toolCosine + Math.sqrt(Math.max(0, 1 - other * other)) * toolSine)
      )
        return false;
    }
    return true;
  }

  private loadCone(mesh: SurfaceMesh, cones: Float32Array, triangle: number): void {
    const cosine = this.usesCones ? cones[cones.length - mesh.indices.length / 3 + triangle] : -1;
    if (cosine > -1) unitNormal(cone, mesh, triangle);
    cone[Cone.cosine] = cosine;
    cone[Cone.sine] = Math.sqrt(1 - cosine * cosine);
  }

  private testLeaves(t: number, b: number): void {
    const { pair } = this;
    const { tool, body } = pair;
    const firstTool = tool.links[t + NODE_LINK];
    const firstBody = body.links[b + NODE_LINK];
    const bodyCount = Math.min(LEAF_TRIANGLES, body.links[b + NODE_COUNT]);
    for (let i = 0; i < bodyCount; i++) {
      this.loadCone(body, this.bodyCones, firstBody + i);
      copyRange(leafCones, i * Cone.stride, cone, 0, Cone.stride);
    }
    for (let own = firstTool; own < firstTool + tool.links[t + NODE_COUNT]; own++) {
      this.loadCone(tool, this.toolCones, own);
      rotate(cone, 0, pair.pose, cone, 0);
      let isLoaded = false;
      for (let i = 0, at = 0; i < bodyCount; i++, at += Cone.stride) {
        const least = cone[Cone.cosine] * leafCones[at + Cone.cosine] - cone[Cone.sine] * leafCones[at + Cone.sine];
        if (cone[Cone.cosine] + leafCones[at + Cone.cosine] > 0 && -dot3(cone, 0, leafCones, at) < least) continue;
        if (!isLoaded) pair.loadTool(own);
        isLoaded = true;
        this.tests++;
        pair.loadBody(firstBody + i);
        if (pair.measure() && pair.judgeBody() === LEAST && pair.judgeTool() === LEAST) this.onMinimum();
      }
    }
  }
}
