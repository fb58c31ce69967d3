import type { Body } from "../../dynamics/body.js";
import { type ContactLink, STALE } from "../../dynamics/contactForecast.js";
import { Coupling } from "../../dynamics/coupling.js";
import { Cushion } from "../../dynamics/cushion.js";
import { Mover, type Surroundings } from "../../dynamics/mover.js";
import { RigidBody } from "../../dynamics/rigidBody.js";
import { Spring } from "../../dynamics/spring.js";
import type { Clock } from "../../math/clock.js";
import { BOUNCE_SPEED, RECOVERY_SPEED } from "../../math/tolerances.js";
import { copy3, distance3, length3 } from "../../math/vector.js";
import type { Shape } from "../../shapes/shape.js";
import type { Tool, ToolState } from "../tool.js";
import { toolInertia } from "../toolInertia.js";
import { toolGeometry } from "../toolSpec.js";
import { TipContacts } from "./tipContacts.js";

/** Fully compressed, a spring at a local minimum would give this many times the greatest force, so the parts stay apart. */
const SPRING_STRENGTH = 1.25;

/** A rigid body, or a line with next to no mass, coupled to the device and held by contact planes. */
export class CoupledTool implements Tool {
  readonly tips: TipContacts | undefined;
  readonly mover: Mover;
  private readonly coupling: Coupling;
  private readonly cushion: Cushion;
  private isEngaged = false;

  constructor(
    readonly state: ToolState,
    shape: Shape | undefined,
    link: ContactLink,
    surroundings: Surroundings,
  ) {
    const { spec, pose, near } = state;
    const { id, scale, grip, maxForce } = spec;
    const { sphere, skin, tips } = toolGeometry(spec, shape);
    // Turning the tool is as hard as pushing its farthest point.
    const lever = distance3(sphere, 0, grip, 0) + sphere[3];
    const stiffness = spec.stiffness / scale;
    const angular = new Spring(stiffness * lever * lever, maxForce * lever);
    const rigid = new RigidBody(toolInertia(spec, shape));
    copy3(rigid.weight, 0, spec.weight, 0);
    this.coupling = new Coupling(rigid, new Spring(stiffness, maxForce), angular, state.device);
    this.coupling.place();
    this.cushion = new Cushion(scale);
    this.cushion.stiffness = stiffness;
    const client = { id, scale, skin, sphere, pose, grip, near, isBall: false };
    near.standOff = spec.contact === "lmd" ? spec.cutoff : 0;
    this.mover = new Mover(rigid, client, this.coupling, link, surroundings);
    this.mover.forecast.forget(state.placement);
    this.mover.idle = 0;
    this.mover.load = 2 * maxForce + length3(rigid.weight);
    this.mover.law.recoverySpeed = RECOVERY_SPEED * scale;
    this.mover.law.springLength = spec.cutoff;
    this.mover.law.springStiffness = (SPRING_STRENGTH * maxForce) / spec.cutoff;
    // A line has no momentum to bounce with.
    this.mover.law.bounceSpeed = shape ? BOUNCE_SPEED * scale : Number.POSITIVE_INFINITY;
    this.tips = tips.length > 0 ? new TipContacts(state, tips) : undefined;
  }

  placeAtDevice(): void {
    const { state, mover } = this;
    this.coupling.place();
    mover.placeFrame();
    this.isEngaged = false;
    state.restart();
    mover.forecast.forget(state.placement);
  }

  /** The first part of a tick. Its island is then stepped. */
  gather(clock: Clock): void {
    const { state, mover, tips } = this;
    mover.gather(clock);
    state.contactAge = mover.forecast.age;
    state.isBlind = state.contactAge > STALE;
    if (!tips) return;
    tips.lookahead = mover.forecast.reach;
    tips.addTo(mover.planes);
  }

  finish(clock: Clock): void {
    const { state } = this;
    const { planes } = this.mover;
    state.touchedCount = 0;
    for (let plane = 0; plane < planes.count; plane++) {
      if (!planes.isTouching(plane)) continue;
      if (state.touchedCount === 0) planes.readNormal(state.normal, plane);
      state.touch(planes.owners[plane] as Body);
    }
    state.updateHardness(clock);
    this.output();
    this.setCushion();
  }

  private setCushion(): void {
    const { state, cushion, coupling } = this;
    coupling.cushion = 0;
    for (let i = 0; i < state.touchedCount; i++) {
      const { rigid } = state.touched[i] as Body;
      if (!rigid) continue;
      cushion.mass = rigid.mass;
      cushion.load = length3(state.force);
      cushion.evaluate();
      coupling.cushion = Math.max(coupling.cushion, cushion.damping);
    }
  }

  private output(): void {
    const { state, coupling } = this;
    const { linear, angular } = coupling;
    const { forecast, client } = this.mover;
    coupling.stretch();
    // A line gives force from when it touches until it has caught up with the device, and none in free space.
    this.isEngaged = state.touchedCount > 0 || (this.isEngaged && length3(linear.stretch) > client.skin);
    const isFelt = forecast.hasReport && !state.isBlind && (state.spec.kind === "rigid" || this.isEngaged);
    const gain = isFelt ? -state.hardness : 0;
    const angularGain = Math.max(gain, (-state.maxAngularStiffness * state.spec.scale) / angular.stiffness);
    for (let axis = 0; axis < 3; axis++) {
      linear.stretch[axis] *= gain;
      angular.stretch[axis] *= angularGain;
    }
    this.tips?.addTexture(linear.stretch);
    linear.evaluate();
    angular.evaluate();
    for (let axis = 0; axis < 3; axis++) {
      // Adding zero turns -0 into 0.
      state.force[axis] = linear.force[axis] + 0;
      state.torque[axis] = angular.force[axis] / state.spec.scale + 0;
    }
  }
}
