import { Body } from "../../dynamics/body.js";
import type { ContactLink } from "../../dynamics/contactForecast.js";
import { STALE } from "../../dynamics/contactForecast.js";
import { Cushion } from "../../dynamics/cushion.js";
import { FixedFrame } from "../../dynamics/geometryFrame.js";
import { Mover } from "../../dynamics/mover.js";
import { RigidBody } from "../../dynamics/rigidBody.js";
import type { SurfaceMaterial } from "../../materials/material.js";
import { DEFAULT_MATERIAL } from "../../materials/material.js";
import type { Clock } from "../../math/clock.js";
import { copyPose, sweepBound } from "../../math/pose.js";
import { BOUNCE_SPEED, RECOVERY_SPEED } from "../../math/tolerances.js";
import { copy3, length3, vec3 } from "../../math/vector.js";
import type { Shape } from "../../shapes/shape.js";
import type { ContactList } from "../contactList.js";
import type { PointTool } from "../point/pointTool.js";
import type { Tool, ToolWorld } from "../tool.js";
import { toolInertia } from "../toolInertia.js";
import { toolGeometry } from "../toolSpec.js";
import type { ToolState } from "../toolState.js";
import { VolumeTouch } from "../volumeTouch.js";
import { HandCoupling } from "./handCoupling.js";
import { TipContacts } from "./tipContacts.js";
import { solidShapeOf } from "./toolShape.js";

/** Fully compressed, a spring at a local minimum would give this many times the greatest force, so the parts stay apart. */
const SPRING_STRENGTH = 1.25;

const normal = vec3();
const swept = new Float64Array(1);

/** A rigid body, or a line with next to no mass, coupled to the device and held by contact planes. */
export class CoupledTool implements Tool {
  readonly tips: readonly PointTool[] = [];
  readonly mover: Mover;
  private body: Body | undefined = undefined;
  private readonly ends: TipContacts | undefined;
  private readonly hand: HandCoupling;
  private readonly cushion: Cushion;
  private readonly volumeTouch: VolumeTouch;
  private isEngaged = false;

  constructor(
    readonly state: ToolState,
    private readonly shape: Shape | undefined,
    link: ContactLink,
    private readonly world: ToolWorld,
  ) {
    const { spec, pose, near } = state;
    const { id, scale, grip, maxForce } = spec;
    const geometry = toolGeometry(spec, shape);
    const { sphere, skin, tips } = geometry;
    const rigid = new RigidBody(toolInertia(spec, shape));
    const frame = new FixedFrame(pose, grip);
    copy3(rigid.weight, 0, spec.weight, 0);
    frame.lead(rigid.pose);
    this.hand = new HandCoupling(state, rigid, sphere);
    this.cushion = new Cushion(scale);
    this.cushion.stiffness = spec.stiffness / scale;
    near.standOff = spec.contact === "lmd" ? spec.cutoff : 0;
    near.outline = { geometry, pose };
    this.mover = new Mover(rigid, { id, scale, skin, frame, sphere, near }, this.hand.coupling, link, world);
    this.mover.forecast.forget(state.placement);
    this.mover.idle = 0;
    this.mover.load = 2 * maxForce + length3(rigid.weight);
    this.mover.law.recoverySpeed = RECOVERY_SPEED * scale;
    this.mover.law.springLength = spec.cutoff;
    this.mover.law.springStiffness = (SPRING_STRENGTH * maxForce) / spec.cutoff;
    // A line has no momentum to bounce with.
    this.mover.law.bounceSpeed = shape ? BOUNCE_SPEED * scale : Number.POSITIVE_INFINITY;
    this.ends = tips.length > 0 ? new TipContacts(state, tips) : undefined;
    this.volumeTouch = new VolumeTouch(state, world.volumes);
  }

  solidBody(): Body {
    const { state, mover } = this;
    const { spec, group, mask } = state;
    this.body ??= Object.assign(
      new Body(-spec.id, solidShapeOf(spec, this.shape), spec.material ?? DEFAULT_MATERIAL, state.pose),
      { group, mask, mover, rigid: mover.rigid, toolRank: state.near.rank, isMoving: true },
    );
    return this.body;
  }

  placeAtDevice(): void {
    const { state, mover } = this;
    this.hand.coupling.place();
    mover.client.frame.follow(mover.rigid.pose);
    mover.planes.clear();
    this.isEngaged = false;
    state.restart();
    mover.forecast.forget(state.placement);
  }

  aim(): void {
    const { state, body } = this;
    if (!body || body.isAbsent === state.isJustPlaced) return;
    body.isAbsent = state.isJustPlaced;
    this.world.bodies.jump(body, state.pose);
  }

  begin(clock: Clock): void {
    const { state, mover, ends } = this;
    const { dynamics, islands } = this.world;
    this.volumeTouch.begin();
    state.touchedCount = 0;
    if (!state.isJustPlaced) {
      mover.gather(clock);
      state.contactAge = mover.forecast.age;
      state.isBlind = state.contactAge > STALE;
      if (ends) ends.lookahead = mover.forecast.reach;
      ends?.addTo(mover.planes);
      dynamics.wakeNeighbours(mover);
      islands.addTool(mover);
    }
    dynamics.anticipate(state.near, clock);
  }

  settle(): void {
    const { state, body, world } = this;
    const { planes } = this.mover;
    for (let plane = 0; plane < planes.count; plane++) {
      if (!planes.isTouching(plane)) continue;
      const { id } = planes.owners[plane] as Body;
      const material = planes.materials[plane] as SurfaceMaterial;
      planes.readNormal(normal, plane);
      state.touch(id, material, normal);
      if (id > 0) continue;
      for (let axis = 0; axis < 3; axis++) normal[axis] = -normal[axis];
      world.toolOf(-id)?.state.touch(-state.spec.id, material, normal);
    }
    if (!body) return;
    copyPose(body.lastPose, body.pose);
    copyPose(body.pose, state.pose);
    sweepBound(swept, 0, body.lastPose, body.pose, body.shape.sphere);
    if (!body.isAbsent) world.bodies.odometer += swept[0];
  }

  finish(clock: Clock): void {
    const { state, hand } = this;
    const { coupling } = hand;
    const { forecast, client, rigid } = this.mover;
    if (!state.isJustPlaced) {
      state.updateHardness(clock);
      coupling.stretch();
      // A line gives force from when it touches until it has caught up with the device, and none in free space.
      this.isEngaged = state.touchedCount > 0 || (this.isEngaged && length3(coupling.linear.stretch) > client.skin);
      hand.reverse(forecast.hasReport && !state.isBlind && (this.shape !== undefined || this.isEngaged));
      this.ends?.addTexture(coupling.linear.stretch);
      hand.output();
      for (let axis = 0; axis < 3; axis++) state.carriedForce[axis] = state.hardness * rigid.weight[axis];
      this.setCushion();
    }
    if (!this.shape) this.volumeTouch.apply(clock);
  }

  listContacts(list: ContactList): void {
    const { planes, client, law } = this.mover;
    for (let plane = 0; plane < planes.count; plane++) {
      if (!planes.isTouching(plane)) continue;
      planes.readContact(plane, client.frame.pose, law, list);
      for (let axis = 0; axis < 3; axis++) list.force[axis] *= this.state.hardness;
      list.add((planes.owners[plane] as Body).id);
    }
    this.volumeTouch.listContacts(list);
  }

  private setCushion(): void {
    const { cushion } = this;
    const { coupling } = this.hand;
    const { planes } = this.mover;
    coupling.cushion = 0;
    for (let plane = 0; plane < planes.count; plane++) {
      const { dynamic } = planes.owners[plane] as Body;
      if (!dynamic || !planes.isTouching(plane)) continue;
      cushion.mass = dynamic.mover.rigid.mass;
      cushion.load = length3(this.state.force);
      cushion.evaluate();
      coupling.cushion = Math.max(coupling.cushion, cushion.damping);
    }
  }
}
