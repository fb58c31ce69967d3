import type { Body } from "../../dynamics/body.js";
import { materialAt } from "../../materials/materialParts.js";
import type { Clock } from "../../math/clock.js";
import { POINT_SKIN } from "../../math/tolerances.js";
import { UNSET } from "../../math/unset.js";
import { copy3, dot3, length3, subtract3, vec3 } from "../../math/vector.js";
import type { Dent } from "./dent.js";
import type { PointFeel } from "./pointFeel.js";
import type { SurfaceProxy } from "./surfaceProxy.js";

/** Seconds at rest before static friction holds again. A slow stroke has ticks in which the encoders do not count. */
const SETTLING = 0.01;
/** A slip of less than this fraction of the point's skin is rounding. */
const LEAST_SLIP = 1e-3;

/** Coulomb friction for a massless proxy (Melder and Harwin 2004). */
export class FrictionCone {
  /** Where the proxy would be if nothing held it. */
  readonly target = vec3();
  /** The target, drawn back by what friction can hold. */
  readonly goal = vec3();
  /** From the target to the proxy, without its part along the normal. */
  readonly sideways = vec3();
  /** How far the target is under the surface, texture included, as it would be without a dent. */
  penetration = UNSET;
  /** The coefficient that holds now. */
  coefficient = UNSET;
  /** Seconds since it last slid. */
  private rested = SETTLING;
  private hasSlid = false;

  constructor(
    readonly feel: PointFeel,
    private readonly dent: Dent,
  ) {}

  /** Sets `goal`, and returns whether the proxy stays where it is. */
  sticks(proxy: SurfaceProxy): boolean {
    const { goal, target, sideways, feel } = this;
    const { material, shape } = proxy.body as Body;
    const { staticFriction, dynamicFriction, dentDepth } = materialAt(material, shape.triangles, proxy.place.triangle);
    this.measure(proxy);
    const depth = Math.max(0, this.penetration - (dentDepth > 0 ? this.dent.depth : 0)) * feel.frictionFactor;
    const slip = length3(sideways);
    const atRest = this.rested < SETTLING ? dynamicFriction : staticFriction;
    const isStuck = slip < depth * atRest;
    const held = isStuck ? 1 : Math.min(1, (dynamicFriction * depth) / (slip + 1e-300));
    for (let axis = 0; axis < 3; axis++) goal[axis] = target[axis] + held * sideways[axis];
    if (slip * (1 - held) > LEAST_SLIP * POINT_SKIN * this.dent.scale) this.hasSlid = true;
    this.coefficient = (isStuck ? atRest : dynamicFriction) * feel.frictionFactor;
    return isStuck;
  }

  /** As `sticks`, for a surface that the proxy has just landed on. */
  land(proxy: SurfaceProxy): boolean {
    this.feel.update(proxy);
    return this.sticks(proxy);
  }

  /** For when no friction holds the proxy back. */
  release(): void {
    copy3(this.goal, 0, this.target, 0);
  }

  /** Sets `penetration` and `sideways`. */
  measure(proxy: SurfaceProxy): void {
    const { sideways } = this;
    const { normal } = proxy;
    proxy.readRest(sideways);
    subtract3(sideways, sideways, this.target);
    const depth = dot3(sideways, 0, normal, 0);
    for (let axis = 0; axis < 3; axis++) sideways[axis] -= depth * normal[axis];
    this.penetration = depth + this.feel.height;
  }

  /** Call it at the end of each tick. */
  advance(clock: Clock, isTouching: boolean): void {
    this.rested = !isTouching ? SETTLING : this.hasSlid ? 0 : this.rested + clock.dt;
    this.hasSlid = false;
  }
}
