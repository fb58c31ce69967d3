import type { Matrix } from "@babylonjs/core/Maths/math.vector.js";
import type { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import type { PhysicsBody } from "@babylonjs/core/Physics/v2/physicsBody.js";
import { JUMP_RADII } from "../../dynamics/bodySet.js";
import type { DynamicSpec } from "../../dynamics/dynamicSpec.js";
import { copyPose, createPose, createTwist, readPose, sweepBound, type Twist, toParent } from "../../math/pose.js";
import { copyRange, cross3, length3, subtract3, vec3 } from "../../math/vector.js";
import { type Loop, type LoopGroup, writeInput } from "../../runtime/client/loop.js";
import { Borrowed, InputKind } from "../../runtime/transport/protocol.js";
import type { Shape } from "../../shapes/shape.js";
import { placeNode } from "../proxy/nodeFrame.js";
import type { ProxyBody } from "../proxy/proxyBody.js";
import { Loan } from "./loan.js";
import { Motion, physicsBodyOf, readDynamics, readVelocity } from "./physicsBody.js";

/** A borrowed node that is this fraction of its radius from where it was put has been moved by the app. */
const MOVED = 1e-3;
/** Seconds. A frame is taken to be no longer than this, in telling a body's own motion from a jump. */
const LONGEST_FRAME = 0.25;
/** Mass properties that differ by less than this fraction are the same, but for float32 rounding. */
const SAME = 1e-4;

const reported = createPose();
const swept = new Float64Array(1);
const former = createTwist();
const arm = vec3();

function isSame(a: DynamicSpec | undefined, b: DynamicSpec | undefined, radius: number): boolean {
  if (!a || !b) return a === b;
  const within = (x: ArrayLike<number>, y: ArrayLike<number>, size: number): boolean =>
    Array.from(x).every((value, i) => Math.abs(value - y[i]) <= SAME * (size + Math.abs(value)));
  return (
    within([a.mass, ...a.gravity], [b.mass, ...b.gravity], 0) &&
    within(a.centreOfMass, b.centreOfMass, 10 * radius) &&
    within(a.inertia, b.inertia, radius * radius) &&
    within(Object.values(a.grip ?? {}), Object.values(b.grip ?? {}), 0)
  );
}

/** Passes one proxy's physics body between the physics engine and the haptic loops. */
export class PhysicsLink {
  /** Of the centre of mass, as last told to the loops or heard from one. */
  readonly velocity = createTwist();
  /** Set while it is held, or a loop has borrowed it. */
  loan: Loan | undefined;
  borrower: Loop | undefined;
  /** Its physics body, as of `poll`, if that is dynamic or is on loan and was. */
  dynamicBody: PhysicsBody | undefined;
  /** What the loops have been told, and of which of the proxy's ids. */
  private spec: DynamicSpec | undefined;
  private describedId = 0;
  /** Whether it has ever been described. From then on a new id is described at once. */
  hasStarted = false;
  private readonly placed = createPose();

  constructor(
    private readonly owner: ProxyBody,
    private readonly loops: LoopGroup,
  ) {}

  poll(): void {
    const body = physicsBodyOf(this.owner.proxy.node);
    if (this.borrower && (this.loan?.body !== body || this.owner.id !== this.describedId)) this.endLoan();
    const motion = this.loan?.formerMotion ?? body?.getMotionType();
    this.dynamicBody = motion === Motion.dynamic ? body : undefined;
  }

  /** Tells the loops whether it is dynamic. `mayStart` says that its surroundings are baked; `isThorough` also rereads its mass. */
  describe(mayStart: boolean, isThorough: boolean): void {
    const { owner, dynamicBody } = this;
    const { id, shape, frame } = owner;
    if (id !== this.describedId) this.spec = undefined;
    this.describedId = id;
    if (id === 0 || !shape || this.loan || !(this.hasStarted || mayStart)) return;
    if (!isThorough && (this.spec === undefined) === (dynamicBody === undefined)) return;
    const spec = dynamicBody && shape.patches && readDynamics(dynamicBody, frame.pose, shape.radius);
    if (isSame(spec, this.spec, shape.radius)) return;
    this.spec = spec;
    this.hasStarted = true;
    this.loops.send({ type: "dynamics", id, spec });
    owner.update(true);
  }

  /** For a body that has just entered the loops, and would be immovable until the next frame. */
  resume(): void {
    if (!this.hasStarted) return;
    this.poll();
    this.describe(true, false);
  }

  /** Reads the engine's velocity, unless the body has stayed at rest. Returns whether it has changed. */
  refreshVelocity(hasMoved: boolean): boolean {
    const { velocity, dynamicBody } = this;
    if (!dynamicBody || dynamicBody.isDisposed || this.loan || !(hasMoved || velocity.some(Boolean))) return false;
    former.set(velocity);
    readVelocity(velocity, dynamicBody);
    if (!velocity.every(Number.isFinite)) velocity.fill(0);
    return velocity.some((value, i) => value !== former[i]);
  }

  /** Takes in what a loop says of the body that it has borrowed. */
  follow(loop: Loop, sample: Float64Array, at: number): void {
    const { owner } = this;
    this.poll();
    if (!this.dynamicBody || (this.borrower ?? loop) !== loop) return;
    if (this.wasMovedByApp()) {
      this.velocity.fill(0);
      this.endLoan();
      // Under a new id, so that what the loop still says of the old one is ignored.
      owner.leave();
      return;
    }
    readPose(reported, sample, at + Borrowed.pose);
    if (Number.isFinite(length3(reported) + length3(sample.subarray(at + Borrowed.velocity)))) {
      copyRange(this.velocity, 0, sample, at + Borrowed.velocity, 6);
      placeNode(owner.proxy.node as TransformNode, owner.stretch as Matrix, reported);
    }
    if (!this.loan) this.lend(loop, this.dynamicBody);
    owner.update(false);
    copyPose(this.placed, owner.frame.pose);
    if (sample[at + Borrowed.isSpare] === 0) return;
    this.endLoan();
    owner.update(false);
    writeInput(loop, InputKind.takeBack, reported, owner.id);
  }

  hold(): void {
    const body = physicsBodyOf(this.owner.proxy.node);
    this.borrower = undefined;
    this.loan ??= body && new Loan(body);
    this.poll();
  }

  /** `velocity` is that of the proxy's frame. */
  letGo(velocity: Twist): void {
    const { frame, shape, proxy } = this.owner;
    const body = this.loan?.body;
    this.velocity.fill(0);
    const isAlive = body && body === physicsBodyOf(proxy.node) && frame.read(proxy.node);
    const spec = isAlive && readDynamics(body, frame.pose, shape?.radius ?? 0);
    if (spec) {
      toParent(arm, 0, frame.pose, spec.centreOfMass, 0);
      subtract3(arm, arm, frame.pose);
      cross3(arm, velocity.subarray(3), arm);
      this.velocity.set(velocity.map((value, i) => value + (arm[i] ?? 0)));
    }
    this.endLoan();
  }

  endLoan(): void {
    const { borrower, loan } = this;
    this.loan = this.borrower = undefined;
    loan?.end(this.velocity);
    if (borrower) this.tellOthers(borrower, this.spec);
  }

  /** To every other device it is immovable meanwhile: two loops cannot both decide where it goes. */
  private lend(loop: Loop, body: PhysicsBody): void {
    this.loan = new Loan(body);
    this.borrower = loop;
    this.tellOthers(loop, undefined);
  }

  private tellOthers(borrower: Loop, spec: DynamicSpec | undefined): void {
    if (this.owner.id !== this.describedId) return;
    for (const loop of this.loops.loops)
      if (loop !== borrower) loop.send({ type: "dynamics", id: this.owner.id, spec });
  }

  private wasMovedByApp(): boolean {
    const { owner } = this;
    const { sphere } = owner.shape as Shape;
    const before = this.loan ? this.placed : owner.sentPose;
    if (!owner.readFrame()) return true;
    sweepBound(swept, 0, before, owner.frame.pose, sphere);
    return swept[0] > (this.loan ? MOVED * sphere[3] : JUMP_RADII * sphere[3] + LONGEST_FRAME * length3(this.velocity));
  }
}
