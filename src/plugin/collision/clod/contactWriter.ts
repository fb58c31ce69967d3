import { toLocal, unrotate } from "../../math/pose.js";
import { UNSET } from "../../math/unset.js";
import { copy3, dot3, vec3 } from "../../math/vector.js";
import { type ContactPoints, Point } from "../contactPoints.js";
import { Plane, SpringKind } from "../contactRecords.js";
import type { PairQuery } from "./pairQuery.js";
import { displace } from "./patchPair.js";

const moved = vec3();

/** Turns contacts in the body's frame into planes. Set its fields, then call `write`. */
export class ContactWriter {
  /** On the tool, which has been shifted by `lift` for the measurement. */
  readonly point = vec3();
  readonly lift = vec3();
  readonly normal = vec3();
  gap = UNSET;
  /** The plane is put this much deeper than the contact. */
  recess = UNSET;
  isSurface = true;
  isOnSphere = false;
  body = 0;
  placement = 0;

  constructor(
    private readonly query: PairQuery,
    private readonly points: ContactPoints,
  ) {}

  /** Adds the contact, unless it is out of reach. */
  write(): void {
    const { query, point, normal } = this;
    for (let axis = 0; axis < 3; axis++) point[axis] -= this.lift[axis];
    displace(moved, 0, point, 0, query.motion, 1);
    const height = dot3(point, 0, normal, 0);
    const room = this.gap - query.skin;
    const roomLeft = room + Math.min(0, dot3(moved, 0, normal, 0) - height);
    if (roomLeft > query.margin + query.relief) return;
    const at = this.points.append();
    const { values } = this.points;
    toLocal(values, at + Plane.point, query.pose, point, 0);
    copy3(values, at + Plane.normal, normal, 0);
    unrotate(values, at + Point.toolNormal, query.pose, normal, 0);
    values[at + Plane.offset] = height - room - this.recess;
    values[at + Plane.body] = this.body;
    values[at + Plane.placement] = this.placement;
    values[at + Plane.isSurface] = this.isSurface ? 1 : 0;
    values[at + Plane.isOnSphere] = this.isOnSphere ? 1 : 0;
    values[at + Plane.spring] = SpringKind.none;
    values[at + Point.gap] = roomLeft + this.recess;
  }
}
