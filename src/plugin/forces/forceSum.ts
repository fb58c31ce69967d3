import type { BodySet } from "../dynamics/bodySet.js";
import { ClosestPoint } from "../geometry/closestPoint.js";
import { isInsideSolid } from "../geometry/ray.js";
import { EffectType, MAX_DAMPING, Target, Value } from "../materials/effect.js";
import type { Clock } from "../math/clock.js";
import { toLocal, toParent } from "../math/pose.js";
import { UNSET } from "../math/unset.js";
import { copy3, distance3, dot3, length3, subtract3, vec3 } from "../math/vector.js";
import type { ToolState } from "../tools/toolState.js";
import { type EffectSet, FADE, type RunningEffect } from "./effectSet.js";
import { ImpactTap } from "./impactTap.js";

/** Seconds. The hand's velocity is averaged over about this long, because encoders count in steps. */
const VELOCITY_FILTER = 0.005;
/** A snap lets go at this many times the range at which it catches. */
const SNAP_RELEASE = 2;

const offset = vec3();
const line = vec3();
const handle = vec3();
const pull = vec3();
const closest = new ClosestPoint();

/** One tool's whole force: its contacts', the ring of an impact and the effects, limited once, as a sum. */
export class ForceSum {
  /** Of the hand, in metres a second. */
  private readonly velocity = vec3();
  private readonly lastDevice = vec3();
  private readonly tap: ImpactTap;
  /** The sums over this tick's effects. */
  private stiffness = UNSET;
  private damping = UNSET;

  constructor(
    private readonly tool: ToolState,
    private readonly effects: EffectSet,
    private readonly bodies: BodySet,
  ) {
    this.tap = new ImpactTap(tool, this.velocity);
    this.restart();
  }

  /** For a tool that has been put somewhere: it is at rest, and every effect fades in afresh. */
  restart(): void {
    const { effects, tool, velocity } = this;
    copy3(this.lastDevice, 0, tool.device, 0);
    velocity[0] = velocity[1] = velocity[2] = 0;
    this.tap.silence();
    for (let i = 0; i < effects.count; i++) {
      const effect = effects.running[i] as RunningEffect;
      effect.gains[tool.slot] = effect.catches[tool.slot] = 0;
    }
  }

  apply(clock: Clock): void {
    const { tool, velocity, lastDevice, effects } = this;
    const { force, effectForce, device, spec } = tool;
    const blend = 1 / (clock.dt + VELOCITY_FILTER);
    for (let axis = 0; axis < 3; axis++) {
      velocity[axis] += blend * ((device[axis] - lastDevice[axis]) / spec.scale - velocity[axis] * clock.dt);
      // A decay that ran on would reach subnormal numbers, which are slow.
      if (Math.abs(velocity[axis]) < 1e-12) velocity[axis] = 0;
      lastDevice[axis] = device[axis];
    }
    if (tool.isBlind) this.restart();
    else this.tap.ring(clock);
    effectForce[0] = effectForce[1] = effectForce[2] = 0;
    if (effects.count > 0 && !tool.isBlind) this.sumEffects(clock);
    for (let axis = 0; axis < 3; axis++) force[axis] += effectForce[axis];
    const kept = spec.maxForce / length3(force);
    for (let axis = 0; kept < 1 && axis < 3; axis++) {
      force[axis] *= kept;
      effectForce[axis] *= kept;
    }
  }

  private sumEffects(clock: Clock): void {
    const { tool, velocity, effects } = this;
    const { effectForce, spec } = tool;
    this.stiffness = this.damping = pull[0] = pull[1] = pull[2] = 0;
    for (let i = 0; i < effects.count; i++) this.add(effects.running[i] as RunningEffect, clock);
    // However many overlap, together they are no stiffer than the tool.
    const share = Math.min(1, (tool.stiffnessShare * spec.stiffness) / (this.stiffness + 1e-300));
    const damping = Math.min(MAX_DAMPING, tool.maxDamping, this.damping);
    for (let axis = 0; axis < 3; axis++) effectForce[axis] += share * pull[axis] - damping * velocity[axis];
  }

  private add(effect: RunningEffect, clock: Clock): void {
    const { effectForce, slot, spec } = this.tool;
    const { values, gains } = effect;
    const { type, target } = effect.spec;
    const isOn = effect.remaining > FADE && this.isWithin(effect);
    if (!isOn && gains[slot] === 0) return;
    const isFound = target === Target.none || this.findTarget(effect);
    const isHeld = type !== EffectType.snap || this.isCaught(effect, isFound);
    gains[slot] = Math.max(0, Math.min(1, gains[slot] + (isOn && isHeld ? clock.dt : -clock.dt) / FADE));
    const gain = gains[slot];
    if (type === EffectType.viscosity) this.damping += gain * values[Value.strength];
    else if (target === Target.none) {
      const size = type === EffectType.constant ? 1 : values[Value.strength] * Math.sin(2 * Math.PI * effect.phase);
      for (let axis = 0; axis < 3; axis++) effectForce[axis] += gain * size * values[Value.vector + axis];
    } else if (isFound) {
      const distance = length3(offset);
      const inRange = type === EffectType.magnet ? Math.max(0, 1 - (distance / values[Value.range]) ** 2) : 1;
      const greatest = (values[Value.maxForce] * spec.scale) / (distance + 1e-300);
      const stiffness = gain * inRange * inRange * Math.min(spec.stiffness, values[Value.strength], greatest);
      this.stiffness += stiffness;
      for (let axis = 0; axis < 3; axis++) pull[axis] += (stiffness * offset[axis]) / spec.scale;
    }
  }

  private isWithin({ values, spec }: RunningEffect): boolean {
    const { device } = this.tool;
    if (values[Value.radius] > 0) return distance3(device, 0, values, Value.centre) < values[Value.radius];
    if (spec.container === undefined) return true;
    const body = this.bodies.get(spec.container);
    if (!body) return false;
    toLocal(handle, 0, body.pose, device, 0);
    return isInsideSolid(body.shape.triangles, handle);
  }

  private isCaught({ catches, values }: RunningEffect, isFound: boolean): boolean {
    const { slot } = this.tool;
    catches[slot] = isFound && length3(offset) < values[Value.range] * (catches[slot] ? SNAP_RELEASE : 1) ? 1 : 0;
    return catches[slot] === 1;
  }

  /** Sets `offset` to the way to the nearest point of the target. */
  private findTarget({ values, spec, triangles }: RunningEffect): boolean {
    const { device, pose, slot } = this.tool;
    if (spec.target !== Target.surface) {
      for (let axis = 0; axis < 3; axis++) {
        offset[axis] = values[Value.vector + axis] - device[axis];
        line[axis] = values[Value.lineEnd + axis] - values[Value.vector + axis];
      }
      const along = Math.max(0, Math.min(1, -dot3(offset, 0, line, 0) / (dot3(line, 0, line, 0) + 1e-300)));
      for (let axis = 0; axis < 3; axis++) offset[axis] += along * line[axis];
      return true;
    }
    const body = this.bodies.get(spec.surface as number);
    if (!body) return false;
    // From the tool, not the device: pressed into the surface, the pull would add to the contact's stiffness.
    toParent(handle, 0, pose, this.tool.spec.grip, 0);
    toLocal(closest.origin, 0, body.pose, handle, 0);
    // A snap that has let go must find its surface while it fades.
    closest.distance = values[Value.range] * (spec.type === EffectType.snap ? 2 * SNAP_RELEASE : 1);
    const isFound = closest.find(body.shape.triangles, triangles[slot]);
    triangles[slot] = closest.triangle;
    toParent(offset, 0, body.pose, closest.point, 0);
    subtract3(offset, offset, handle);
    return isFound;
  }
}
