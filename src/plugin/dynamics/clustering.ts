import { type ContactPoints, Point } from "../collision/contactPoints.js";
import { Header, MAX_CLUSTERS, PLANES_PER_CLUSTER, Plane } from "../collision/contactRecords.js";
import { copyRange } from "../math/vector.js";

/** A contact is clustered by its position, in tool radii, and its normal. */
const FEATURES = 6;
const ITERATIONS = 3;
/** Contacts nearer than this, in features, are one contact. */
const SAME_CONTACT = 1e-3;
/** A new cluster is started only for a contact this far from all the others. */
const CLUSTER_SPACING = 0.05;

/**
 * Reduces any number of contacts to a few by K-means (Otaduy 2004, section 5.4). Each cluster has the stiffness
 * of one contact, however many it holds, so the total is bounded. It keeps its most pressing contact and those
 * that spread widest about it, rather than their mean, which would let the tool sink in and rock.
 */
export class ContactClustering {
  private features = new Float64Array(0);
  private clusterOf = new Uint8Array(0);
  /** For each contact, the squared distance to the nearest centre or chosen contact. */
  private separation = new Float64Array(0);
  private readonly centres = new Float64Array(MAX_CLUSTERS * FEATURES);
  private readonly sizes = new Int32Array(MAX_CLUSTERS);
  private clusterCount = 0;

  constructor(
    private readonly toolRadius: number,
    private readonly skin: number,
  ) {}

  /** Writes the chosen planes, and their count, to the report. */
  reduce(points: ContactPoints, report: Float64Array): void {
    report[Header.count] = 0;
    if (points.count === 0) return;
    this.describe(points);
    this.seed(points);
    for (let iteration = 1; iteration < ITERATIONS; iteration++) {
      this.recentre(points.count);
      if (!this.reassign(points.count)) break;
    }
    for (let cluster = 0; cluster < this.clusterCount; cluster++) this.represent(cluster, points, report);
  }

  private describe({ values, count }: ContactPoints): void {
    if (this.clusterOf.length < count) {
      this.features = new Float64Array(2 * count * FEATURES);
      this.clusterOf = new Uint8Array(2 * count);
      this.separation = new Float64Array(2 * count);
    }
    for (let i = 0; i < count; i++) {
      for (let axis = 0; axis < 3; axis++) {
        this.features[i * FEATURES + axis] = values[i * Point.stride + Plane.point + axis] / this.toolRadius;
        this.features[i * FEATURES + 3 + axis] = values[i * Point.stride + Point.toolNormal + axis];
      }
    }
  }

  /** Farthest-point seeding (Gonzalez 1985), from the most pressing contact, and favouring pressing ones. */
  private seed({ values, count }: ContactPoints): void {
    const { features, centres, separation, clusterOf } = this;
    let next = 0;
    for (let i = 1; i < count; i++) {
      if (values[i * Point.stride + Point.gap] < values[next * Point.stride + Point.gap]) next = i;
    }
    separation.fill(Number.POSITIVE_INFINITY, 0, count);
    for (this.clusterCount = 0; next >= 0 && this.clusterCount < MAX_CLUSTERS; ) {
      const cluster = this.clusterCount++;
      copyRange(centres, cluster * FEATURES, features, next * FEATURES, FEATURES);
      let best = 0;
      next = -1;
      for (let i = 0; i < count; i++) {
        const squared = squaredDistance(features, i, centres, cluster);
        if (squared < separation[i]) {
          separation[i] = squared;
          clusterOf[i] = cluster;
        }
        const score = separation[i] * this.urgency(values, i);
        if (score > best && separation[i] > CLUSTER_SPACING * CLUSTER_SPACING) {
          best = score;
          next = i;
        }
      }
    }
  }

  private recentre(count: number): void {
    const { features, centres, sizes, clusterOf } = this;
    sizes.fill(0);
    for (let i = 0; i < count; i++) {
      const at = clusterOf[i] * FEATURES;
      const weight = 1 / ++sizes[clusterOf[i]];
      for (let f = 0; f < FEATURES; f++) centres[at + f] += weight * (features[i * FEATURES + f] - centres[at + f]);
    }
  }

  /** Returns whether any contact changed cluster. */
  private reassign(count: number): boolean {
    const { features, centres, clusterOf } = this;
    let changed = false;
    for (let i = 0; i < count; i++) {
      let least = squaredDistance(features, i, centres, clusterOf[i]);
      for (let cluster = 0; cluster < this.clusterCount; cluster++) {
        const squared = squaredDistance(features, i, centres, cluster);
        if (squared >= least) continue;
        least = squared;
        clusterOf[i] = cluster;
        changed = true;
      }
    }
    return changed;
  }

  private represent(cluster: number, { values, count }: ContactPoints, report: Float64Array): void {
    const { features, separation, clusterOf } = this;
    const first = report[Header.count];
    let next = -1;
    for (let i = 0; i < count; i++) {
      if (clusterOf[i] !== cluster) continue;
      separation[i] = Number.POSITIVE_INFINITY;
      if (next < 0 || values[i * Point.stride + Point.gap] < values[next * Point.stride + Point.gap]) next = i;
    }
    let end = first;
    while (next >= 0) {
      const chosen = next;
      copyRange(report, Header.length + end++ * Plane.stride, values, chosen * Point.stride, Plane.stride);
      if (end - first === PLANES_PER_CLUSTER) break;
      let best = 0;
      next = -1;
      for (let i = 0; i < count; i++) {
        if (clusterOf[i] !== cluster) continue;
        separation[i] = Math.min(separation[i], squaredDistance(features, i, features, chosen));
        const score = separation[i] * this.urgency(values, i);
        if (score > best && separation[i] > SAME_CONTACT * SAME_CONTACT) {
          best = score;
          next = i;
        }
      }
    }
    for (let i = first; i < end; i++) report[Header.length + i * Plane.stride + Plane.share] = 1 / (end - first);
    report[Header.count] = end;
  }

  /** 1 for a contact that touches or soon will, and falling quickly with the gap. */
  private urgency(values: Float64Array, point: number): number {
    const skins = 1 + (4 * Math.max(0, values[point * Point.stride + Point.gap])) / this.skin;
    return 1 / (skins * skins);
  }
}

function squaredDistance(a: Float64Array, i: number, b: Float64Array, j: number): number {
  let sum = 0;
  for (let f = 0; f < FEATURES; f++) {
    const difference = a[i * FEATURES + f] - b[j * FEATURES + f];
    sum += difference * difference;
  }
  return sum;
}
