import { Header, NearBody, REPORT_LENGTH, REQUEST_LENGTH } from "../collision/contactRecords.js";
import type { Clock } from "../math/clock.js";
import { createTwist, readPose, toParent, twistBetween, writePose } from "../math/pose.js";
import {
  CURVATURE_ERROR,
  LONGEST_LOOKAHEAD,
  MAX_TEXTURE_HEIGHT,
  SHORTEST_LOOKAHEAD,
  STRAYING,
  UNFORESEEN_SPEED,
  WIDEST_UNFORESEEN,
} from "../math/tolerances.js";
import { UNSET } from "../math/unset.js";
import { copy3 } from "../math/vector.js";
import type { Body } from "./body.js";
import type { GeometryFrame } from "./geometryFrame.js";
import type { NearBodies } from "./nearBodies.js";
import type { RigidBody } from "./rigidBody.js";
import { TrustRegion } from "./trustRegion.js";

/** The way to the contact query, which may run here and now, or on another thread. */
export interface ContactLink {
  /** Offers a request. Returns true if it has written a newer report for the same placement of the tool. */
  exchange(request: Float64Array, report: Float64Array): boolean;
}

/** What contacts are found for: a coupled tool, or a dynamic body. */
export interface QueryClient {
  /** A tool's id, or minus a body's. */
  readonly id: number;
  /** World units for each metre of its tolerances. */
  readonly scale: number;
  readonly skin: number;
  readonly frame: GeometryFrame;
  /** Its bounding sphere, in that frame. */
  readonly sphere: Float64Array;
  readonly near: NearBodies;
}

let placements = 0;

/** A number for a client that has been put somewhere. No two have the same. */
export function newPlacement(): number {
  placements = (placements % 0x3fffffff) + 1;
  return placements;
}

/** A report is asked to last this many times as long as recent ones had to. */
const SPARE_TIME = 1.25;
/** The part of the way from one slow report back to the usual delay that each later report goes. */
const FORGETTING = 0.1;
/** Seconds. Contacts older than this mean that the query has stalled, and the tool gives no force. */
export const STALE = 0.1;

const bodyStep = createTwist();

/** The servo loop's side of the contact query: it says where the tool is heading, and holds the latest answer. */
export class ContactForecast {
  readonly report = new Float64Array(REPORT_LENGTH);
  readonly region: TrustRegion;
  /** The farthest that any point of the tool is expected to go on one report. */
  reach = UNSET;
  /** Seconds since the pose that the report is for, or spent waiting for the first. */
  age = UNSET;
  /** How many reports it has been given. */
  reportCount = 0;
  private readonly request = new Float64Array(REQUEST_LENGTH);
  /** Seconds from a request until its report is replaced. */
  private delay = UNSET;
  /** Whether the report was kept through a rest, and so says nothing of the delay. */
  private isKept = false;

  constructor(
    private readonly client: QueryClient,
    private readonly rigid: RigidBody,
    private readonly link: ContactLink,
    private readonly viewpoint: Float64Array,
  ) {
    this.region = new TrustRegion(client.sphere);
    this.age = this.delay = 0;
  }

  /** Also brings the client's near bodies up to date. */
  update(clock: Clock): void {
    const { report } = this;
    const age = !this.hasReport || this.isKept ? 0 : clock.now - report[Header.time];
    this.writeHeader(clock);
    this.writeBodies(clock);
    if (report[Header.count] > 0) this.keepLinear(this.request);
    if (this.link.exchange(this.request, report)) {
      this.reportCount = (this.reportCount + 1) & 0x3fffffff;
      this.isKept = false;
      this.delay = Math.min(STALE, Math.max(age, this.delay + FORGETTING * (age - this.delay)));
      if (report[Header.count] > 0) this.keepLinear(report);
      this.region.read(report);
      if (report[Header.rewinds] > this.request[Header.rewinds]) this.rewind();
    }
    this.age = this.hasReport ? clock.now - report[Header.time] : this.age + clock.dt;
  }

  /** Drops the report, for a client that has been put somewhere. It stays there until the next. */
  forget(placement: number): void {
    this.request[Header.placement] = placement;
    this.report[Header.tool] = 0;
    this.report[Header.count] = 0;
    this.region.close();
    this.age = 0;
  }

  /** For a client that has been at rest, and not asking. */
  resume(): void {
    this.isKept = true;
  }

  get hasReport(): boolean {
    return this.report[Header.tool] !== 0;
  }

  private rewind(): void {
    const { frame } = this.client;
    this.request[Header.rewinds] = this.report[Header.rewinds];
    readPose(frame.pose, this.report, Header.pose);
    frame.lead(this.rigid.pose);
    this.rigid.halt();
  }

  private writeHeader(clock: Clock): void {
    const { request } = this;
    const { near, frame, sphere, scale } = this.client;
    const { pose, turning } = frame;
    const { velocity, pose: grip } = this.rigid;
    const horizon = SPARE_TIME * Math.max(this.delay, clock.dt);
    toParent(near.centre, 0, pose, sphere, 0);
    let speedSquared = 0;
    let spinSquared = 0;
    for (let axis = 0; axis < 3; axis++) {
      const next = (axis + 1) % 3;
      const last = (axis + 2) % 3;
      const swing =
        velocity[3 + next] * (near.centre[last] - grip[last]) - velocity[3 + last] * (near.centre[next] - grip[next]);
      request[Header.motion + axis] = velocity[axis] + swing;
      const spin = turning * velocity[3 + axis];
      request[Header.motion + 3 + axis] = spin;
      speedSquared += (velocity[axis] + swing) * (velocity[axis] + swing);
      spinSquared += spin * spin;
    }
    const speed = Math.sqrt(speedSquared) + Math.sqrt(spinSquared) * sphere[3];
    const time = Math.min(horizon, (LONGEST_LOOKAHEAD * scale) / (speed + 1e-300));
    for (let i = 0; i < 6; i++) request[Header.motion + i] *= time;
    const unforeseen = Math.min(WIDEST_UNFORESEEN, Math.max(SHORTEST_LOOKAHEAD, UNFORESEEN_SPEED * horizon));
    const margin = Math.max(unforeseen * scale, STRAYING * speed * time);
    this.reach = speed * time + margin;
    near.radius = sphere[3];
    near.range = 2 * (this.reach + MAX_TEXTURE_HEIGHT * scale);
    near.update();
    request[Header.tool] = this.client.id;
    request[Header.time] = clock.now;
    writePose(request, Header.pose, pose);
    request[Header.margin] = margin;
    request[Header.horizon] = horizon;
    request[Header.clearance] = near.clearance - 2 * MAX_TEXTURE_HEIGHT * scale;
    copy3(request, Header.viewpoint, this.viewpoint, 0);
  }

  /** Shortens a header's motion and narrows its margin, to where contact planes are still true. */
  private keepLinear(header: Float64Array): void {
    const { scale, sphere } = this.client;
    const radius = sphere[3];
    let shiftSquared = 0;
    let turnSquared = 0;
    for (let at = Header.motion; at < Header.motion + 3; at++) {
      shiftSquared += header[at] * header[at];
      turnSquared += header[at + 3] * header[at + 3];
    }
    const turn = Math.sqrt(turnSquared);
    const sweep = Math.sqrt(shiftSquared) + (turn * radius) / 2 + 1e-300;
    const allowed = CURVATURE_ERROR * scale;
    const kept = turn * sweep > allowed ? Math.sqrt(allowed / (turn * sweep)) : 1;
    for (let at = Header.motion; at < Header.motion + 6; at++) header[at] *= kept;
    const widest = Math.min((allowed * radius) / (kept * sweep), Math.sqrt(allowed * radius));
    header[Header.margin] = Math.min(header[Header.margin], Math.max(SHORTEST_LOOKAHEAD * scale, widest));
  }

  private writeBodies(clock: Clock): void {
    const { request } = this;
    const { near } = this.client;
    const ticks = SPARE_TIME * Math.max(this.delay / clock.dt, 1);
    request[Header.count] = near.count;
    for (let i = 0; i < near.count; i++) {
      const body = near.bodies[i] as Body;
      const at = Header.length + i * NearBody.stride;
      request[at + NearBody.id] = body.id;
      request[at + NearBody.placement] = body.placement;
      request[at + NearBody.isSphere] = body.mover?.client.frame.turning === 0 ? 1 : 0;
      writePose(request, at + NearBody.pose, body.pose);
      if (body.dynamic?.isAwake) body.dynamic.writeStep(bodyStep, clock);
      else if (body.isMoving) twistBetween(bodyStep, body.lastPose, body.pose);
      for (let k = 0; k < 6; k++) request[at + NearBody.motion + k] = body.isMoving ? ticks * bodyStep[k] : 0;
    }
  }
}
