import type { Body } from "../../dynamics/body.js";
import { Spring } from "../../dynamics/spring.js";
import { DEFAULT_MATERIAL } from "../../materials/material.js";
import { materialAt } from "../../materials/materialParts.js";
import type { Clock } from "../../math/clock.js";
import { copyPose, createPose, POSE_FIELDS, ROTATION, twistBetween } from "../../math/pose.js";
import { MAX_TEXTURE_HEIGHT, POINT_SKIN, RECOVERY_SPEED, TILTED_HEIGHTS } from "../../math/tolerances.js";
import { UNSET } from "../../math/unset.js";
import { copy3, distance3, dot3, vec3 } from "../../math/vector.js";
import type { Shape } from "../../shapes/shape.js";
import type { ContactList } from "../contactList.js";
import type { Tool, ToolWorld } from "../tool.js";
import type { ToolState } from "../toolState.js";
import { VolumeTouch } from "../volumeTouch.js";
import { Dent } from "./dent.js";
import { FrictionCone } from "./frictionCone.js";
import { PointFeel } from "./pointFeel.js";
import { PointPresses } from "./pointPresses.js";
import { PointProxy } from "./pointProxy.js";
import { SphereProxy } from "./sphereProxy.js";
import { Supports } from "./supports.js";
import type { SurfaceProxy } from "./surfaceProxy.js";

const bottom = vec3();
const reversed = vec3();

/** A massless point or sphere that follows the device as closely as surfaces and their friction let it. */
export class PointTool implements Tool {
  readonly tips: readonly PointTool[] = [this];
  readonly mover = undefined;
  readonly dent: Dent;
  readonly presses: PointPresses;
  /** The force of other points and spheres on it, in this tick. It must be set between `aim` and `begin`. */
  readonly pull = vec3();
  private readonly proxy: SurfaceProxy;
  private readonly feel: PointFeel;
  private readonly cone: FrictionCone;
  private readonly supports = new Supports();
  private readonly volumeTouch: VolumeTouch;
  private readonly spring: Spring;
  /** How far the surface as it is felt lies above the triangles. */
  private raised = UNSET;
  /** How far a body that changed shape has lifted it since the last step. */
  private lifted = UNSET;
  private revision = -1;
  private readonly lastDevice = createPose();

  constructor(
    readonly state: ToolState,
    private readonly world: ToolWorld,
  ) {
    const { scale, stiffness, maxForce, radius } = state.spec;
    this.proxy = radius > 0 ? new SphereProxy(state) : new PointProxy(state, POINT_SKIN * scale);
    this.proxy.placeAt(state.pose);
    this.feel = new PointFeel(scale);
    this.dent = new Dent(scale);
    this.cone = new FrictionCone(this.feel, this.dent);
    this.presses = new PointPresses(state, this.supports);
    this.volumeTouch = new VolumeTouch(state, world.volumes);
    this.spring = new Spring(stiffness / scale, maxForce);
    this.lifted = 0;
    copyPose(this.lastDevice, state.device);
  }

  solidBody(): undefined {
    return undefined;
  }

  placeAtDevice(): void {
    const { state } = this;
    copyPose(state.pose, state.device);
    this.proxy.placeAt(state.device);
    state.restart();
  }

  /** Call it when a body has been given other triangles. The force follows gently, as when a texture appears. */
  keepSide(body: Body, former: Shape): void {
    if (!this.state.hasMet(body)) return;
    const { position } = this.proxy;
    copy3(bottom, 0, position, 0);
    this.proxy.keepSide(body, former.triangles);
    this.lifted += distance3(bottom, 0, position, 0);
  }

  aim(): void {
    const { presses, lastDevice, pull } = this;
    const { device } = this.state;
    // Only twisting friction needs the turn, which costs as much as the rest of a tick's bookkeeping.
    if (presses.count > 0) twistBetween(presses.deviceStep, lastDevice, device);
    else for (let i = 0; i < 6; i++) presses.deviceStep[i] = i < 3 ? device[i] - lastDevice[i] : 0;
    for (let i = 0; i < POSE_FIELDS; i++) lastDevice[i] = device[i];
    pull[0] = pull[1] = pull[2] = 0;
  }

  begin(clock: Clock): void {
    const { state, presses } = this;
    const { dynamics } = this.world;
    this.volumeTouch.begin();
    this.dent.recover(clock);
    presses.clear();
    state.touchedCount = this.supports.count = 0;
    if (!state.isJustPlaced) this.step(clock);
    for (let i = 0; i < presses.count; i++) {
      const { dynamic } = presses.bodies[i] as Body;
      if (!dynamic) continue;
      dynamics.disturb(dynamic);
      dynamic.mover.handScale = state.spec.scale;
    }
    dynamics.anticipate(state.near, clock);
  }

  settle(): void {
    const { bodies, normals, count } = this.supports;
    for (let i = 0; i < count; i++) {
      const { id } = bodies[i] as Body;
      if (id > 0) continue;
      for (let axis = 0; axis < 3; axis++) reversed[axis] = -normals[3 * i + axis];
      // This tool's spring has the hardness of what it touches, so the other's must not have it again.
      this.world.toolOf(-id)?.state.touch(-this.state.spec.id, DEFAULT_MATERIAL, reversed);
    }
  }

  finish(clock: Clock): void {
    const { state, pull } = this;
    for (let axis = 0; axis < 3; axis++) state.force[axis] += state.stiffnessShare * pull[axis];
    if (this.world.volumes.all.length > 0) this.volumeTouch.apply(clock);
  }

  listContacts(list: ContactList): void {
    const { bodies, normals, forces, count } = this.supports;
    const { pose, spec } = this.state;
    for (let i = 0; i < count; i++) {
      for (let axis = 0; axis < 3; axis++) list.point[axis] = pose[axis] - spec.radius * normals[3 * i + axis];
      copy3(list.normal, 0, normals, 3 * i);
      copy3(list.force, 0, forces, 3 * i);
      list.add((bodies[i] as Body).id);
    }
    this.volumeTouch.listContacts(list);
  }

  private step(clock: Clock): void {
    const { state, proxy, cone } = this;
    const { near, pose, device, spec } = state;
    const { position } = proxy;
    const { target } = cone;
    const { revision } = this.world.bodies;
    // A steady force on a spring's end moves that end's resting place.
    for (let axis = 0; axis < 3; axis++) target[axis] = device[axis] + this.pull[axis] / this.spring.stiffness;
    copy3(near.centre, 0, position, 0);
    near.radius = spec.radius;
    near.range = distance3(position, 0, target, 0) + MAX_TEXTURE_HEIGHT * spec.scale;
    near.update();
    if (!proxy.body) this.raised = 0;
    this.raised -= this.lifted;
    this.lifted = 0;
    if (this.revision !== revision) proxy.letGo();
    this.revision = revision;
    proxy.keepUpWithBodies(clock, this.presses);
    proxy.move(cone);
    for (let i = ROTATION; i < pose.length; i++) pose[i] = device[i];
    const isTouching = proxy.body !== undefined && this.press(proxy.body, clock);
    const relief = proxy.body ? proxy.body.material.greatestRelief * spec.scale : 0;
    cone.advance(clock, isTouching);
    if (isTouching) this.push(clock);
    else {
      // Over a texture, the proxy waits on the base surface beneath the target.
      const isHovering = relief > 0 && distance3(position, 0, target, 0) <= relief + POINT_SKIN * spec.scale;
      copy3(pose, 0, isHovering ? target : position, 0);
      state.force[0] = state.force[1] = state.force[2] = 0;
      state.updateHardness(clock);
    }
    // A texture lifts it off the triangles, but not into another body.
    if (relief > 0 && near.count > 1) proxy.shorten(pose, proxy.body as Body);
  }

  /** Leaves the cone's `penetration` as the depth under the surface as it is now. Returns whether that surface pushes back. */
  private press(body: Body, clock: Clock): boolean {
    const { proxy, dent, feel, cone, state } = this;
    feel.update(proxy);
    cone.measure(proxy);
    const { dentDepth, popThrough, hardness } = feel.material;
    const baseDepth = cone.penetration - feel.height;
    let raised = feel.height;
    if (dentDepth > 0 && cone.penetration > 0) {
      dent.penetration = cone.penetration;
      dent.press(body, feel.material, proxy.place.point, feel.outwards);
      // It bottoms out on any other body that lies in it.
      for (let axis = 0; axis < 3; axis++)
        bottom[axis] = proxy.position[axis] + Math.min(0, raised - dent.depth) * feel.outwards[axis];
      if (proxy.shorten(bottom, body)) {
        dent.depth = raised + distance3(bottom, 0, proxy.position, 0);
        this.raised = Math.max(this.raised, raised - dent.depth);
      }
      raised -= dent.depth;
    }
    // A texture that appears under the proxy, or a dent that vanishes, lifts it gently.
    this.raised = Math.min(raised, Math.max(this.raised, -baseDepth) + RECOVERY_SPEED * state.spec.scale * clock.dt);
    cone.penetration = baseDepth + this.raised;
    if (popThrough === 0 || baseDepth <= 0 || cone.penetration * hardness * this.spring.stiffness <= popThrough) {
      return cone.penetration > 0;
    }
    proxy.breakThrough(body, cone.target);
    return false;
  }

  private push(clock: Clock): void {
    const { state, proxy, feel, spring, supports, presses } = this;
    const { penetration, sideways, coefficient } = this.cone;
    const { normal, tilted } = feel;
    const onTexture = Math.min(penetration, TILTED_HEIGHTS * feel.height);
    const onBase = penetration - onTexture - dot3(sideways, 0, normal, 0);
    proxy.listSupports(supports);
    for (let i = 0; i < supports.count; i++) {
      const { id, material, shape } = supports.bodies[i] as Body;
      state.touch(id, materialAt(material, shape.triangles, supports.triangles[i]), normal);
    }
    state.updateHardness(clock);
    for (let axis = 0; axis < 3; axis++) {
      state.pose[axis] =
        proxy.position[axis] + this.raised * (this.raised < 0 ? feel.outwards[axis] : proxy.normal[axis]);
      spring.stretch[axis] = state.hardness * (sideways[axis] + onBase * normal[axis] + onTexture * tilted[axis]);
    }
    spring.evaluate();
    copy3(state.force, 0, spring.force, 0);
    // A saturated spring is left a little slope, so that its row has a length.
    presses.stiffness = state.hardness * Math.max(spring.tangent, 1e-3 * spring.secant);
    presses.sidewaysStiffness = state.hardness * spring.secant;
    presses.friction = coefficient;
    supports.share(state.force);
    presses.addSupports();
  }
}
