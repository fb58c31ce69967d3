import { type Quaternion, Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { PhysicsMotionType, PhysicsPrestepType } from "@babylonjs/core/Physics/v2/IPhysicsEnginePlugin.js";
import type { HavokPlugin } from "@babylonjs/core/Physics/v2/Plugins/havokPlugin.js";
import { PhysicsBody } from "@babylonjs/core/Physics/v2/physicsBody.js";
import type { PhysicsEngine } from "@babylonjs/core/Physics/v2/physicsEngine.js";
import { PhysicsShapeSphere } from "@babylonjs/core/Physics/v2/physicsShape.js";
import type { Models } from "../../stage/models.js";
import type { CourseStage } from "../course/course.js";
import type { Hole, Spot } from "../course/holes.js";
import { CUP, heightAt, isOnCourse, lieAt, WATER_LEVEL } from "../course/layout.js";
import { type Feel, LIES } from "../course/lies.js";
import { Refinable } from "./refinable.js";

/** Metres and kilograms, as the rules of golf allow. */
export const BALL = { radius: 0.02135, mass: 0.046 };
const FEEL: Feel = { preset: "plastic", hardness: 1, restitution: 0.8 };
/** Metres over the ground within which it is rolling, not flying. */
const GROUNDED = 0.004;
/** It is at rest after this many seconds under this many metres a second. */
const REST = { time: 0.3, speed: 0.03 };
/** Seconds. A ball that an obstacle keeps moving for this long is played from where it is. */
const LONGEST_ROLL = 15;

export type Outcome = "moving" | "resting" | "holed" | "out";

/** The ball, in Havok. The ground's resistance to rolling is added here, as Havok has none. */
export class Ball extends Refinable {
  readonly body: PhysicsBody;
  /** Called with the change of speed, in metres a second, when it knocks against something. */
  onKnock: (change: number) => void = () => {};
  private readonly engine: PhysicsEngine;
  private hole: Hole | undefined;
  /** Seconds of physics. */
  private stillFor = 0;
  private movingFor = 0;
  private readonly velocity = new Vector3();
  /** Where Havok last had it, if that was on the ground. */
  private rolledFrom: Spot | undefined;
  /** The pose in which it came to rest, until something moves it. */
  private restPose: { readonly position: Vector3; readonly rotation: Quaternion } | undefined;

  constructor(stage: CourseStage, models: Models) {
    super(stage, models, "ball", { material: FEEL });
    const { scene } = stage;
    this.engine = scene.getPhysicsEngine() as PhysicsEngine;
    this.body = new PhysicsBody(this.node, PhysicsMotionType.DYNAMIC, false, scene);
    this.body.shape = new PhysicsShapeSphere(Vector3.Zero(), BALL.radius, scene);
    this.body.shape.material = { friction: 0.7, restitution: 0.25 };
    this.body.setMassProperties({ mass: BALL.mass, inertia: new Vector3().setAll(0.4 * BALL.radius ** 2) });
    this.body.setAngularDamping(0);
    scene.onAfterPhysicsObservable.add(() => this.roll(this.engine.getSubTimeStep() / 1000));
  }

  get position(): Vector3 {
    return this.node.position;
  }

  get spot(): Spot {
    return [this.position.x, this.position.z];
  }

  get outcome(): Outcome {
    const { hole, position, spot } = this;
    if (!hole) return "resting";
    const isStill = this.stillFor > REST.time || this.movingFor > LONGEST_ROLL;
    if (this.isOverCup(hole) && position.y < heightAt(hole, ...spot) - BALL.radius) return isStill ? "holed" : "moving";
    if (position.y < WATER_LEVEL - BALL.radius) return "out";
    if (!isStill) return "moving";
    return isOnCourse(hole, ...spot) ? "resting" : "out";
  }

  /** While it is off, no tool feels the ball. */
  setFelt(isFelt: boolean): void {
    this.proxy.material = isFelt ? FEEL : { ...FEEL, sides: "none" };
  }

  /** Puts it at rest on the ground. */
  place(hole: Hole, [x, z]: Spot): void {
    this.hole = hole;
    this.rolledFrom = undefined;
    this.stopAt(new Vector3(x, heightAt(hole, x, z) + BALL.radius + GROUNDED / 4, z));
    this.setOff();
  }

  /** It counts as moving until Havok has had it at rest. The plugin may have moved it since Havok's last step. */
  setOff(): void {
    this.stillFor = this.movingFor = 0;
    this.restPose = undefined;
  }

  private stopAt(position: Vector3): void {
    const { body, node } = this;
    node.position.copyFrom(position);
    body.setPrestepType(PhysicsPrestepType.TELEPORT);
    (this.engine.getPhysicsPlugin() as HavokPlugin).setPhysicsBodyTransformation(body, node);
    body.setPrestepType(PhysicsPrestepType.DISABLED);
    body.setLinearVelocity(this.velocity.setAll(0));
    body.setAngularVelocity(this.velocity);
  }

  private isOverCup({ cup }: Hole): boolean {
    return Math.hypot(this.position.x - cup[0], this.position.z - cup[1]) < CUP.radius;
  }

  private roll(dt: number): void {
    const { body, hole } = this;
    // While the club touches it, the plugin has it.
    if (body.getMotionType() !== PhysicsMotionType.DYNAMIC) this.stillFor = 0;
    if (body.getMotionType() !== PhysicsMotionType.DYNAMIC || !hole) return;
    const velocity = body.getLinearVelocity();
    const speed = velocity.length();
    if (this.movingFor > 0) this.onKnock(Vector3.Distance(velocity, this.velocity));
    this.velocity.copyFrom(velocity);
    this.stillFor = speed < REST.speed ? this.stillFor + dt : 0;
    this.movingFor = speed < REST.speed ? 0 : this.movingFor + dt;
    this.resist(hole, velocity, dt);
    this.holdAtRest(dt);
  }

  /**
   * Static rolling resistance. Each of Havok's steps rolls the ball a little way down a slope before `resist` stops it, so
   * a ball at rest is put back after each. One that has gone farther than its speed of rest allows was pushed, and is let go.
   */
  private holdAtRest(dt: number): void {
    const { node, position, restPose } = this;
    const rotation = node.rotationQuaternion as Quaternion;
    if (this.stillFor <= REST.time) this.restPose = undefined;
    else if (!restPose) this.restPose = { position: position.clone(), rotation: rotation.clone() };
    else if (Vector3.Distance(position, restPose.position) > REST.speed * dt) this.restPose = undefined;
    else {
      rotation.copyFrom(restPose.rotation);
      this.stopAt(restPose.position);
    }
  }

  /** It goes by distance, so that a ball also pays for the way that it rolled while the plugin had it, however many frames that was. */
  private resist(hole: Hole, velocity: Vector3, dt: number): void {
    const { body, spot, rolledFrom: [x, z] = spot } = this;
    const speed = velocity.length();
    const height = this.position.y - BALL.radius - heightAt(hole, ...spot);
    const isInCup = this.isOverCup(hole) && height < -2 * BALL.radius;
    this.rolledFrom = Math.abs(height) <= GROUNDED || isInCup ? spot : undefined;
    if (speed === 0 || !this.rolledFrom) return;
    const { resistance, drag } = LIES[isInCup ? "sand" : lieAt(hole, ...spot)];
    const distance = Math.max(speed * dt, Math.hypot(spot[0] - x, spot[1] - z));
    const dragged = Math.max(0, speed - drag * distance);
    const kept = Math.sqrt(Math.max(0, dragged * dragged - 2 * resistance * distance)) / speed;
    body.setLinearVelocity(velocity.scale(kept));
    body.setAngularVelocity(body.getAngularVelocity().scale(kept));
  }
}
