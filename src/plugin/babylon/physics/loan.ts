import { Quaternion, Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { HavokPlugin } from "@babylonjs/core/Physics/v2/Plugins/havokPlugin.js";
import type { PhysicsBody } from "@babylonjs/core/Physics/v2/physicsBody.js";
import { Physics6DoFConstraint } from "@babylonjs/core/Physics/v2/physicsConstraint.js";
import type { Twist } from "../../math/pose.js";
import { Motion, physicsEngineOf } from "./physicsBody.js";

/** Values of Babylon's `PhysicsPrestepType`. */
const Prestep = { disabled: 0, teleport: 1 } as const;

/** A physics body while the haptic loop moves its node. It follows the node, and pushes what is in its way. */
export class Loan {
  readonly formerMotion: number;
  private readonly formerPrestep: number;
  private readonly formerSync: boolean;
  /** Where it was last sent. */
  private readonly position: Vector3;
  private readonly rotation: Quaternion;
  private readonly exemptions = new Map<PhysicsBody, Physics6DoFConstraint>();

  constructor(readonly body: PhysicsBody) {
    const node = body.transformNode;
    this.formerMotion = body.getMotionType();
    this.formerPrestep = body.getPrestepType();
    this.formerSync = body.disableSync;
    node.computeWorldMatrix(true);
    this.position = node.absolutePosition.clone();
    this.rotation = node.absoluteRotationQuaternion.clone();
    body.setMotionType(Motion.animated);
    body.setPrestepType(Prestep.disabled);
    body.disableSync = true;
    this.teleport();
  }

  /** How far it is behind its node. */
  get lag(): number {
    return Vector3.Distance(this.position, this.body.transformNode.absolutePosition);
  }

  /**
   * Stops the engine from resolving contacts with a body that the haptic loop has too. A joint that holds nothing
   * does that for one pair. Collision masks could not: they belong to shapes, which bodies share, and to the app.
   */
  exempt(other: PhysicsBody): void {
    if (this.exemptions.has(other) || this.body.isDisposed) return;
    const joint = new Physics6DoFConstraint({ collision: false }, [], other.transformNode.getScene());
    this.body.addConstraint(other, joint);
    this.exemptions.set(other, joint);
  }

  /** Call it before every physics step: a body keeps the velocity that took it to its last target. */
  steer(fraction: number): void {
    const { body, position, rotation } = this;
    if (body.isDisposed) return;
    const node = body.transformNode;
    Vector3.LerpToRef(position, node.absolutePosition, fraction, position);
    Quaternion.SlerpToRef(rotation, node.absoluteRotationQuaternion, fraction, rotation);
    body.setTargetTransform(position, rotation);
  }

  /** Gives it back at its node's pose. The velocity is that of its centre of mass. */
  end(velocity: Twist): void {
    const { body } = this;
    if (!physicsEngineOf(body.transformNode.getScene())) return;
    for (const joint of this.exemptions.values()) joint.dispose();
    if (body.isDisposed) return;
    this.teleport();
    body.setPrestepType(this.formerPrestep);
    // The app may have chosen another kind of motion meanwhile.
    if (body.getMotionType() !== Motion.animated) return;
    const share = this.formerMotion === Motion.dynamic ? 1 : 0;
    body.setMotionType(this.formerMotion);
    body.disableSync = this.formerSync;
    body.setLinearVelocity(Vector3.FromArray(velocity, 0).scaleInPlace(share));
    body.setAngularVelocity(Vector3.FromArray(velocity, 3).scaleInPlace(share));
  }

  private teleport(): void {
    const { body } = this;
    const node = body.transformNode;
    body.setPrestepType(Prestep.teleport);
    const plugin = physicsEngineOf(node.getScene())?.getPhysicsPlugin() as HavokPlugin | undefined;
    plugin?.setPhysicsBodyTransformation(body, node);
    body.setPrestepType(Prestep.disabled);
  }
}
