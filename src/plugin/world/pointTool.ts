import { SlidePlanes } from "../dynamics/slidePlanes.js";
import { Spring } from "../dynamics/spring.js";
import type { Clock } from "../math/clock.js";
import { copyPose, ROTATION } from "../math/pose.js";
import { POINT_SKIN } from "../math/tolerances.js";
import { copy3, distance3, subtract3, vec3 } from "../math/vector.js";
import type { Body } from "./body.js";
import { PointPath } from "./pointPath.js";
import type { Tool, ToolState } from "./tool.js";

const target = vec3();

/** A massless point that follows the device as closely as surfaces and their friction let it. */
export class PointTool implements Tool {
  private readonly path: PointPath;
  private readonly planes = new SlidePlanes();
  private readonly planeBodies: (Body | undefined)[] = new Array(this.planes.offsets.length).fill(undefined);
  private readonly spring: Spring;
  private isSliding = false;

  constructor(readonly state: ToolState) {
    const { scale, stiffness, maxForce } = state.spec;
    this.path = new PointPath(state, POINT_SKIN * scale);
    this.planes.slack = 1e-3 * POINT_SKIN * scale;
    this.spring = new Spring(stiffness / scale, maxForce);
  }

  placeAtDevice(): void {
    copyPose(this.state.pose, this.state.device);
    this.state.restart();
  }

  step(clock: Clock): void {
    const { state, spring } = this;
    const { near, pose, device } = state;
    copy3(near.centre, 0, pose, 0);
    near.radius = 0;
    near.range = distance3(pose, 0, device, 0) + POINT_SKIN * state.spec.scale;
    near.update();
    for (let i = 0; i < near.count; i++) {
      const body = near.bodies[i] as Body;
      if (body.isMoving && state.hasMet(body)) {
        this.path.carry(body, body.material.staticFriction > 0 && state.isTouching(body));
      }
      this.path.meet(body);
    }
    this.slide();
    for (let i = ROTATION; i < pose.length; i++) pose[i] = device[i];

    state.updateHardness(clock);
    subtract3(spring.stretch, pose, device);
    for (let axis = 0; axis < 3; axis++) spring.stretch[axis] *= state.hardness;
    spring.evaluate();
    copy3(state.force, 0, spring.force, 0);
  }

  private slide(): void {
    const { state, planes, path, planeBodies } = this;
    planes.count = 0;
    planes.active = 0;
    copy3(target, 0, state.device, 0);
    while (!planes.isFull) {
      const body = path.advance(target, undefined);
      if (!body) break;
      planeBodies[planes.count] = body;
      planes.add(path.normal, path.rest);
      if (!planes.project(state.device)) {
        planes.active = (1 << planes.count) - 1;
        break;
      }
      copy3(target, 0, planes.nearest, 0);
      if (this.sticks(body)) break;
    }
    if (planes.count === 0) this.isSliding = false;
    state.touchedCount = 0;
    for (let plane = 0; plane < planes.count; plane++) {
      if (planes.active & (1 << plane)) state.touch(planeBodies[plane] as Body);
    }
  }

  /** The friction cone (Melder and Harwin 2004): the point stays, or `target` is drawn back to the cone's edge. */
  private sticks({ material }: Body): boolean {
    const { pose, device } = this.state;
    const depth = distance3(target, 0, device, 0);
    const slip = distance3(target, 0, pose, 0);
    this.isSliding = slip > depth * (this.isSliding ? material.dynamicFriction : material.staticFriction);
    if (!this.isSliding) return true;
    const held = (material.dynamicFriction * depth) / slip;
    for (let axis = 0; axis < 3; axis++) target[axis] += held * (pose[axis] - target[axis]);
    return false;
  }
}
