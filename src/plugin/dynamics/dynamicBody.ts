import type { Clock } from "../math/clock.js";
import { composePoses, copyPose, createPose, relativePose, type Twist } from "../math/pose.js";
import { BOUNCE_SPEED, SETTLING_SPEED } from "../math/tolerances.js";
import { length3, vec3 } from "../math/vector.js";
import type { Body } from "./body.js";
import { type ContactLink, newPlacement } from "./contactForecast.js";
import { type DynamicSpec, dynamicGeometry } from "./dynamicSpec.js";
import { FixedFrame, SphereFrame } from "./geometryFrame.js";
import { Mover, type Surroundings } from "./mover.js";
import { NearBodies } from "./nearBodies.js";
import { RigidBody } from "./rigidBody.js";

/** A body with a mass. While it is awake it moves itself; its rigid body's pose is that of its centre of mass. */
export class DynamicBody {
  readonly mover: Mover;
  isAwake = false;
  private readonly centre: Float64Array;
  private readonly fromCentre = createPose();

  constructor(
    readonly body: Body,
    readonly spec: DynamicSpec,
    link: ContactLink,
    surroundings: Surroundings,
  ) {
    const geometry = dynamicGeometry(body.shape, spec);
    const { sphere, skin, scale, ballRadius } = geometry;
    const { mass } = spec;
    const rigid = new RigidBody({ mass, centreOfMass: vec3(), tensor: spec.inertia.map((value) => mass * value) });

    this.centre = createPose(spec.centreOfMass);
    relativePose(this.fromCentre, this.centre, createPose());
    const near = new NearBodies(surroundings.bodies, scale, body, body);
    const frame = ballRadius > 0 ? new SphereFrame() : new FixedFrame(createPose(), this.centre);
    near.outline = { geometry, pose: frame.pose };
    const client = { id: -body.id, scale, skin, frame, sphere, near };
    this.mover = new Mover(rigid, client, undefined, link, surroundings);
    this.mover.law.rollingRadius = ballRadius;
    this.mover.law.recoverySpeed = SETTLING_SPEED * scale;
    this.mover.law.bounceSpeed = BOUNCE_SPEED * scale;
    this.followBody();
  }

  /** For when something else has moved the body: what was known of its contacts is void. */
  followBody(): void {
    const { rigid, forecast, planes } = this.mover;
    composePoses(rigid.pose, this.body.pose, this.centre);
    this.mover.client.frame.follow(rigid.pose);
    forecast.forget(newPlacement());
    planes.clear();
  }

  /** Six numbers: the velocity of the centre of mass, and the angular velocity. */
  setVelocity(values: Float64Array, at: number): void {
    const { rigid } = this.mover;
    for (let i = 0; i < 6; i++) rigid.velocity[i] = values[at + i];
    rigid.followVelocity();
  }

  /** Dividing its mass by the scale of the hand that touches it keeps the inertia that this hand feels, as for a held object. */
  weigh(world: { readonly scale: number }): void {
    const { mover, spec } = this;
    const { rigid, law } = mover;
    const { material } = this.body;
    const { grip } = spec;
    mover.handScale = mover.first.handScale;
    rigid.mass = spec.mass / (mover.handScale || world.scale);
    for (let axis = 0; axis < 3; axis++) rigid.weight[axis] = rigid.mass * spec.gravity[axis];
    mover.load = 2 * length3(rigid.weight);
    law.staticFriction = grip ? grip.staticFriction : material.staticFriction;
    law.dynamicFriction = grip ? grip.dynamicFriction : material.dynamicFriction;
    law.restitution = grip ? grip.restitution : material.restitution;
  }

  /** The twist about the body's origin that its velocity gives in a tick. */
  writeStep(out: Twist, clock: Clock): void {
    const { velocity, pose: centre } = this.mover.rigid;
    const { pose } = this.body;
    for (let axis = 0; axis < 3; axis++) {
      const next = (axis + 1) % 3;
      const last = (axis + 2) % 3;
      const swing = velocity[3 + next] * (pose[last] - centre[last]) - velocity[3 + last] * (pose[next] - centre[next]);
      out[axis] = (velocity[axis] + swing) * clock.dt;
      out[3 + axis] = velocity[3 + axis] * clock.dt;
    }
  }

  /** Brings the body to where its rigid body has been stepped. */
  moveBody(): void {
    const { pose, lastPose } = this.body;
    copyPose(lastPose, pose);
    composePoses(pose, this.mover.rigid.pose, this.fromCentre);
  }
}
