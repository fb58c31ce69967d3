import type { Body } from "../../dynamics/body.js";
import type { BodySet } from "../../dynamics/bodySet.js";
import { Spring } from "../../dynamics/spring.js";
import type { Clock } from "../../math/clock.js";
import { copyPose, ROTATION, toParent } from "../../math/pose.js";
import { MAX_TEXTURE_HEIGHT, POINT_SKIN, RECOVERY_SPEED, TILTED_HEIGHTS } from "../../math/tolerances.js";
import { copy3, distance3, dot3, length3, subtract3, vec3 } from "../../math/vector.js";
import type { Shape } from "../../shapes/shape.js";
import type { Tool, ToolState } from "../tool.js";
import { Dent } from "./dent.js";
import { PointFeel } from "./pointFeel.js";
import { PointPresses } from "./pointPresses.js";
import { PointProxy } from "./pointProxy.js";

/** Times in one tick that the point may take off and land again. After that it only slides. */
const MOST_HOPS = 6;
/** Seconds at rest before static friction holds again. A slow stroke has ticks in which the encoders do not count. */
const SETTLING = 0.01;

const goal = vec3();
/** From the device to the surface point, without its part along the normal. */
const sideways = vec3();

/** A massless point that follows the device as closely as surfaces and their friction let it. */
export class PointTool implements Tool {
  readonly dent: Dent;
  readonly presses: PointPresses;
  private readonly proxy: PointProxy;
  private readonly feel: PointFeel;
  private readonly spring: Spring;
  /** How far the device is under the surface, texture included, as it would be without a dent. */
  private penetration = 0.5;
  /** How far the surface as it is felt lies above the triangles. */
  private raised = 0.5;
  /** Seconds since it last slid. */
  private rested = SETTLING;
  private hasSlid = false;
  /** How far a body that changed shape has lifted it since the last step. */
  private lifted = 0.5;
  private revision = -1;
  private readonly lastDevice = vec3();

  constructor(
    readonly state: ToolState,
    private readonly bodies: BodySet,
  ) {
    const { scale, stiffness, maxForce } = state.spec;
    this.proxy = new PointProxy(state, POINT_SKIN * scale);
    this.feel = new PointFeel(scale);
    this.dent = new Dent(scale);
    this.presses = new PointPresses(state);
    this.lifted = 0;
    copy3(this.lastDevice, 0, state.device, 0);
    this.spring = new Spring(stiffness / scale, maxForce);
    copy3(this.proxy.path.position, 0, state.pose, 0);
  }

  placeAtDevice(): void {
    const { state, proxy } = this;
    copyPose(state.pose, state.device);
    copy3(proxy.path.position, 0, state.device, 0);
    proxy.letGo();
    state.restart();
  }

  /** Call it when a body has been given other triangles. The force follows gently, as when a texture appears. */
  keepSide(body: Body, former: Shape): void {
    if (!this.state.hasMet(body)) return;
    const { position } = this.proxy.path;
    copy3(goal, 0, position, 0);
    this.proxy.path.keepSide(body, former.triangles);
    this.lifted += distance3(goal, 0, position, 0);
  }

  step(clock: Clock): void {
    const { state, proxy, presses } = this;
    const { near, pose, device } = state;
    const { position } = proxy.path;
    this.dent.recover(clock);
    presses.count = 0;
    subtract3(presses.deviceStep, device, this.lastDevice);
    copy3(this.lastDevice, 0, device, 0);
    if (state.isJustPlaced) return;
    copy3(near.centre, 0, position, 0);
    near.radius = 0;
    near.range = distance3(position, 0, device, 0) + MAX_TEXTURE_HEIGHT * state.spec.scale;
    near.update();
    if (!proxy.body) this.raised = 0;
    this.raised -= this.lifted;
    this.lifted = 0;
    if (this.revision !== this.bodies.revision) proxy.letGo();
    this.revision = this.bodies.revision;
    proxy.keepUpWithBodies();
    this.hasSlid = false;
    this.move();
    this.rested = this.hasSlid ? 0 : this.rested + clock.dt;

    for (let i = ROTATION; i < pose.length; i++) pose[i] = device[i];
    state.touchedCount = 0;
    if (!proxy.body || !this.press(proxy.body, clock)) {
      // Over a texture, the proxy waits on the base surface beneath the device.
      const isHovering = proxy.body !== undefined && distance3(position, 0, device, 0) <= proxy.walk.shell;
      copy3(pose, 0, isHovering && proxy.body?.material.texture ? device : position, 0);
      state.force[0] = state.force[1] = state.force[2] = 0;
      state.updateHardness(clock);
      this.rested = SETTLING;
    } else this.push(clock);
    // A texture lifts it off the triangles, but not into another body.
    if (proxy.body?.material.texture && near.count > 1) proxy.path.shorten(pose, proxy.body);
  }

  private move(): void {
    const { proxy } = this;
    const { device } = this.state;
    let hasFriction = proxy.body !== undefined;
    if (!proxy.body) copy3(goal, 0, device, 0);
    else if (this.sticks(proxy.body) && proxy.isWalking) return;
    let hasLookedForRelief = false;
    for (let hop = 0; hop < MOST_HOPS; hop++) {
      if (!proxy.isWalking && !proxy.fly(goal)) {
        if (hasFriction) {
          hasFriction = false;
          copy3(goal, 0, device, 0);
          continue;
        }
        if (hasLookedForRelief || !proxy.findRelief()) return;
        hasLookedForRelief = true;
      }
      if (!hasFriction) {
        this.feel.update(proxy, proxy.body as Body);
        this.sticks(proxy.body as Body);
        hasFriction = true;
      }
      if (!proxy.follow(goal)) continue;
      // Friction has led it round a bend, to where the device is in the open and friction can hold nothing.
      this.measure(proxy.body as Body);
      if (this.penetration > 0 || distance3(goal, 0, device, 0) === 0) return;
      copy3(goal, 0, device, 0);
    }
    proxy.slide(goal);
    if (!proxy.body) proxy.slide(device);
  }

  /** The friction cone (Melder and Harwin 2004). Sets `goal` to the device, drawn back by what friction can hold. */
  private sticks(body: Body): boolean {
    const { staticFriction, dynamicFriction, dentDepth } = body.material;
    this.measure(body);
    const depth = Math.max(0, this.penetration - (dentDepth > 0 ? this.dent.depth : 0)) * this.feel.grip;
    const slip = length3(sideways);
    const isStuck = slip < depth * (this.rested < SETTLING ? dynamicFriction : staticFriction);
    const held = isStuck ? 1 : Math.min(1, (dynamicFriction * depth) / (slip + 1e-300));
    for (let axis = 0; axis < 3; axis++) goal[axis] = this.state.device[axis] + held * sideways[axis];
    if (slip * (1 - held) > this.proxy.walk.slack) this.hasSlid = true;
    return isStuck;
  }

  /** Sets `penetration` and `sideways`. */
  private measure(body: Body): void {
    const { normal, walk } = this.proxy;
    toParent(sideways, 0, body.pose, walk.point, 0);
    subtract3(sideways, sideways, this.state.device);
    const depth = dot3(sideways, 0, normal, 0);
    for (let axis = 0; axis < 3; axis++) sideways[axis] -= depth * normal[axis];
    this.penetration = depth + this.feel.height;
  }

  /** Leaves `penetration` as the depth under the surface as it is now. Returns whether that surface pushes back. */
  private press(body: Body, clock: Clock): boolean {
    const { proxy, dent, feel, state } = this;
    const { dentDepth, popThrough, hardness } = body.material;
    feel.update(proxy, body);
    this.measure(body);
    const baseDepth = this.penetration - feel.height;
    let raised = feel.height;
    if (dentDepth > 0 && this.penetration > 0) {
      dent.penetration = this.penetration;
      dent.press(body, proxy.walk.point, feel.outwards);
      // It bottoms out on any other body that lies in it.
      for (let axis = 0; axis < 3; axis++)
        goal[axis] = proxy.path.position[axis] + Math.min(0, raised - dent.depth) * feel.outwards[axis];
      if (proxy.path.shorten(goal, body)) {
        dent.depth = raised + distance3(goal, 0, proxy.path.position, 0);
        this.raised = Math.max(this.raised, raised - dent.depth);
      }
      raised -= dent.depth;
    }
    // A texture that appears under the point, or a dent that vanishes, lifts it gently.
    this.raised = Math.min(raised, Math.max(this.raised, -baseDepth) + RECOVERY_SPEED * state.spec.scale * clock.dt);
    this.penetration = baseDepth + this.raised;
    if (popThrough === 0 || baseDepth <= 0 || this.penetration * hardness * this.spring.stiffness <= popThrough) {
      return this.penetration > 0;
    }
    proxy.path.advance(state.device, body);
    state.markSide(body, false);
    proxy.letGo();
    return false;
  }

  private push(clock: Clock): void {
    const { state, proxy, feel, spring, penetration } = this;
    const { normal, tilted } = feel;
    const onTexture = Math.min(penetration, TILTED_HEIGHTS * feel.height);
    const onBase = penetration - onTexture - dot3(sideways, 0, normal, 0);
    proxy.reportTouches();
    state.updateHardness(clock);
    for (let axis = 0; axis < 3; axis++) {
      state.pose[axis] =
        proxy.path.position[axis] + this.raised * (this.raised < 0 ? feel.outwards[axis] : proxy.normal[axis]);
      spring.stretch[axis] = state.hardness * (sideways[axis] + onBase * normal[axis] + onTexture * tilted[axis]);
    }
    spring.evaluate();
    copy3(state.force, 0, spring.force, 0);
    copy3(state.normal, 0, normal, 0);
    // A saturated spring is left a little slope, so that its row has a length.
    this.presses.stiffness = state.hardness * Math.max(spring.tangent, 1e-3 * spring.secant);
    proxy.sharePresses(this.presses);
  }
}
