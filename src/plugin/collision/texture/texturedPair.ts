import { copyPose, createPose, type Pose, toParent } from "../../math/pose.js";
import { copy3, distance3, dot3, normalize3, vec3 } from "../../math/vector.js";
import type { ClodPair } from "../clod/clodPair.js";
import type { ContactWriter } from "../clod/contactWriter.js";
import { GREATEST_WEIGHT } from "../clod/errorMetrics.js";
import type { PairQuery } from "../clod/pairQuery.js";
import { type ContactPoints, Point } from "../contactPoints.js";
import { MAX_CLUSTERS, Plane } from "../contactRecords.js";
import { writeFineContacts } from "./fineContacts.js";
import { sharedGapField, WINDOW } from "./gapField.js";
import { QueryLift } from "./queryLift.js";
import { type FineSurface, TextureWindow } from "./textureWindow.js";

/** A window stands for the coarse contacts within this many samples of its own. */
const COVERED = WINDOW / 2;
/** Unless their normals have a smaller cosine than this with its own: then they are on another wall. */
const SAME_WALL = -0.2;
/** A contact that has a window counts as this many skins more pressing, so that windows do not hop between equals. */
const LOYALTY = 0.5;

/** In world units. */
export interface DetailSizes {
  /** From one sample to the next. */
  readonly spacing: number;
  /** How high both textures rise, together. */
  readonly relief: number;
  /** How deep the meshes' own detail may interlock. */
  readonly interlock: number;
}

const lifted = createPose();
const normal = vec3();
const onTool = vec3();
const onBody = vec3();

/**
 * Texture between two objects (Otaduy 2004, chapter 4). Round each of a few CLOD contacts, it measures the gap between
 * both sides' fine detail, and adds the contacts that it finds there.
 */
export class TexturedPair {
  /** How far beyond the triangles the CLOD query must look, and the error that it can leave to the windows. */
  readonly relief: number;
  readonly tolerance: number;
  private readonly spacing: number;
  private readonly lift: QueryLift;
  /** Those that the last query used come first. */
  private readonly windows: TextureWindow[] = [];
  windowCount = 0;
  /** For each coarse contact, the distance to the nearest window of this query; 0 once one stands for it. */
  private separations = new Float64Array(0);
  private first = 0;
  private count = 0;

  constructor(
    readonly tool: FineSurface,
    readonly body: FineSurface,
    { spacing, relief, interlock }: DetailSizes,
    private readonly points: ContactPoints,
  ) {
    this.spacing = spacing;
    this.lift = new QueryLift(interlock);
    this.relief = relief + interlock;
    this.tolerance = GREATEST_WEIGHT * this.relief;
  }

  /** Adds the contacts of the tool at `pose`, in the body's frame, in place of `clod.findContacts`. */
  findContacts(clod: ClodPair, pose: Pose, bodyMoves: boolean): void {
    const { points, lift } = this;
    const { query, writer } = clod;
    const first = points.count;
    copyPose(lifted, pose);
    for (let axis = 0; axis < 3; axis++) lifted[axis] += lift.offset[axis];
    clod.findContacts(lifted, bodyMoves);
    for (let axis = 0; axis < 3; axis++) query.pose[axis] -= lift.offset[axis];
    for (let at = first * Point.stride; at < points.count * Point.stride; at += Point.stride) {
      points.values[at + Point.gap] -= dot3(lift.offset, 0, points.values, at + Plane.normal);
    }
    if (lift.greatest > 0) lift.follow(points, first, query);
    const end = points.count * Point.stride;
    this.refine(first, query, writer);
    // A plane found for the lifted tool must hold only that. At the mouth of a slot it leans across the true way in.
    for (let at = first * Point.stride; at < end; at += Point.stride) {
      const lifting = dot3(lift.offset, 0, points.values, at + Plane.normal);
      points.values[at + Plane.offset] -= Math.max(0, lifting);
      points.values[at + Point.gap] += Math.max(0, lifting);
    }
    // Most coarse contacts were only in reach of the texture.
    points.dropFarther(first, query.margin);
  }

  /** The coarse contacts are those from `first` on. */
  private refine(first: number, query: PairQuery, writer: ContactWriter): void {
    const { points } = this;
    const field = sharedGapField();
    const formerCount = this.windowCount;
    this.first = first;
    this.count = points.count - first;
    if (this.separations.length < this.count) this.separations = new Float64Array(2 * this.count);
    this.separations.fill(1e6 * this.spacing, 0, this.count);
    for (this.windowCount = 0; this.windowCount < MAX_CLUSTERS; this.windowCount++) {
      const at = this.choose(query, formerCount);
      if (at < 0) return;
      const window = this.takeWindow(at);
      this.cover(at);
      const { values } = points;
      toParent(onTool, 0, query.pose, values, at + Plane.point);
      const gap = dot3(onTool, 0, values, at + Plane.normal) - values[at + Plane.offset] + query.skin;
      for (let axis = 0; axis < 3; axis++) onBody[axis] = onTool[axis] - gap * values[at + Plane.normal + axis];
      window.measure(field, this, query.pose, onTool, onBody, normal);
      writeFineContacts(field, window, query, writer);
    }
  }

  /** The offset of the contact that most needs a window: a pressing one, far from those that have one. */
  private choose({ skin, relief, margin }: PairQuery, formerCount: number): number {
    const { values } = this.points;
    let chosen = -1;
    let best = 0;
    for (let i = 0; i < this.count; i++) {
      const at = (this.first + i) * Point.stride;
      if (this.separations[i] === 0 || values[at + Plane.isSurface] === 0) continue;
      let gap = values[at + Point.gap];
      for (let other = this.windowCount; other < formerCount; other++) {
        if (distance3(this.windows[other].centre, 0, values, at + Plane.point) > this.spacing) continue;
        gap -= LOYALTY * skin;
        break;
      }
      const score = this.separations[i] * Math.exp(-gap / (relief + margin + skin));
      if (score <= best) continue;
      best = score;
      chosen = at;
    }
    return chosen;
  }

  /** Moves the unused window that is nearest to the contact into the next place. */
  private takeWindow(at: number): TextureWindow {
    const { windows, windowCount } = this;
    let nearest = -1;
    let least = COVERED * this.spacing;
    for (let i = windowCount; i < windows.length; i++) {
      const distance = distance3(windows[i].centre, 0, this.points.values, at + Plane.point);
      if (distance >= least) continue;
      least = distance;
      nearest = i;
    }
    if (nearest < 0) {
      // Spare windows keep their tiles for contacts that come and go.
      if (windows.length < 2 * MAX_CLUSTERS) windows.push(new TextureWindow());
      nearest = windows.length - 1;
      windows[nearest].open(this.spacing);
    }
    const window = windows[nearest];
    windows.copyWithin(windowCount + 1, windowCount, nearest);
    windows[windowCount] = window;
    return window;
  }

  /** Marks the contacts that this one's window stands for, and sets `normal` to their mean. */
  private cover(chosen: number): void {
    const { separations } = this;
    const { values } = this.points;
    copy3(normal, 0, values, chosen + Plane.normal);
    for (let i = 0; i < this.count; i++) {
      const at = (this.first + i) * Point.stride;
      if (dot3(values, at + Plane.normal, values, chosen + Plane.normal) < SAME_WALL) continue;
      const distance = distance3(values, at + Plane.point, values, chosen + Plane.point);
      const isCovered = distance < COVERED * this.spacing;
      separations[i] = isCovered ? 0 : Math.min(separations[i], distance);
      for (let axis = 0; isCovered && axis < 3; axis++) normal[axis] += values[at + Plane.normal + axis];
    }
    normalize3(normal);
  }
}
