import { HullPair } from "../../geometry/hullPair.js";
import { rotate } from "../../math/pose.js";
import { copy3, copyRange, distance3, dot3, vec3 } from "../../math/vector.js";
import type { ContactWriter } from "./contactWriter.js";
import type { PairQuery } from "./pairQuery.js";
import type { PatchPair } from "./patchPair.js";
import { Patch, type PatchRef } from "./patchTree.js";
import { PolygonClipper } from "./polygonClipper.js";

/** A patch is flat if it is thinner than this fraction of the skin. */
const FLAT = 0.1;
/** Directions within 2 degrees are parallel. */
const PARALLEL = Math.cos(Math.PI / 90);
/** A vertex this many skins from the closest point is a second point of support. */
const APART = 20;
/** A vertex this many skins above the closest point can be found by a later query. */
const NEARLY_DOWN = 3;

const faceNormal = vec3();
const clipper = new PolygonClipper();
const probe = new HullPair();

/** Finds the further contacts of two patches that lie along each other. On one point alone they would rock. */
export class ContactManifold {
  constructor(
    private readonly pair: PatchPair,
    private readonly query: PairQuery,
    private readonly writer: ContactWriter,
  ) {}

  /** `pair` must hold the patches, their closest points and the contact's normal. */
  write(toolRef: PatchRef, bodyRef: PatchRef): void {
    if (!isWide(this.pair.a, this.pair.countA, APART * this.query.skin)) return;
    if (!isWide(this.pair.b, this.pair.countB, APART * this.query.skin)) return;
    if (this.clipToFace(false, bodyRef, toolRef) || this.clipToFace(true, toolRef, bodyRef)) return;
    this.probeVertices(true);
    this.probeVertices(false);
  }

  private clipToFace(onTool: boolean, faceRef: PatchRef, otherRef: PatchRef): boolean {
    const { pair, writer } = this;
    const tree = onTool ? pair.tool : pair.body;
    if (tree.measure(faceRef, Patch.thickness) > FLAT * this.query.skin) return false;
    tree.loadNormal(faceNormal, faceRef);
    if (onTool) rotate(faceNormal, 0, this.query.pose, faceNormal, 0);
    const alignment = dot3(faceNormal, 0, pair.normal, 0);
    if (Math.abs(alignment) < PARALLEL) return false;

    const face = onTool ? pair.a : pair.b;
    const otherCount = (onTool ? pair.body : pair.tool).rimCount(otherRef);
    clipper.clip(onTool ? pair.b : pair.a, otherCount, face, tree.rimCount(faceRef), faceNormal);
    const { normal, point } = writer;
    for (let axis = 0; axis < 3; axis++) normal[axis] = Math.sign(alignment) * faceNormal[axis];
    const level = dot3(onTool ? pair.pointA : pair.pointB, 0, normal, 0);
    for (let at = 0; at < 3 * clipper.count; at += 3) {
      const height = dot3(clipper.corners, at, normal, 0) - level;
      const distance = Math.max(pair.distance, onTool ? -height : height);
      for (let axis = 0; axis < 3; axis++)
        point[axis] = clipper.corners[at + axis] + (onTool ? distance * normal[axis] : 0);
      writer.gap = distance - pair.inflation;
      writer.write();
    }
    return true;
  }

  /** For long curved patches, such as a shaft's in its bore: measures each low vertex against the other hull. */
  private probeVertices(ofTool: boolean): void {
    const { pair, writer } = this;
    const { skin } = this.query;
    const vertices = ofTool ? pair.a : pair.b;
    const closest = ofTool ? pair.pointA : pair.pointB;
    const level = dot3(closest, 0, pair.normal, 0);
    for (let at = 0, end = 3 * (ofTool ? pair.countA : pair.countB); at < end; at += 3) {
      const height = Math.abs(dot3(vertices, at, pair.normal, 0) - level);
      if (height > NEARLY_DOWN * skin + this.query.relief || distance3(vertices, at, closest, 0) < APART * skin)
        continue;
      probe.countA = ofTool ? 1 : pair.countA;
      probe.countB = ofTool ? pair.countB : 1;
      copyRange(probe.a, 0, pair.a, ofTool ? at : 0, 3 * probe.countA);
      copyRange(probe.b, 0, pair.b, ofTool ? 0 : at, 3 * probe.countB);
      copy3(probe.normal, 0, pair.normal, 0);
      probe.cutoff = pair.distance + 2 * NEARLY_DOWN * skin + this.query.relief;
      probe.measure();
      if (probe.distance > probe.cutoff || dot3(probe.normal, 0, pair.normal, 0) < PARALLEL) continue;
      probe.findClosestPoints();
      copy3(writer.point, 0, probe.pointA, 0);
      copy3(writer.normal, 0, probe.normal, 0);
      writer.gap = probe.distance - pair.inflation;
      writer.write();
    }
  }
}

function isWide(hull: Float64Array, count: number, width: number): boolean {
  for (let at = 3; at < 3 * count; at += 3) if (distance3(hull, 0, hull, at) > width) return true;
  return false;
}
