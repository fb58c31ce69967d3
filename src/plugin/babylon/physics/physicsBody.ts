/** Reading Babylon's physics bodies. Only their types are imported, so an app without physics loads none of it. */
import { Quaternion, Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import type { Node } from "@babylonjs/core/node.js";
import type { PhysicsBody } from "@babylonjs/core/Physics/v2/physicsBody.js";
import type { PhysicsEngine } from "@babylonjs/core/Physics/v2/physicsEngine.js";
import type { Scene } from "@babylonjs/core/scene.js";
import type { ContactMaterial, DynamicSpec } from "../../dynamics/dynamicSpec.js";
import { turnedTensor } from "../../dynamics/rigidBody.js";
import { composePoses, createPose, type Pose, relativePose, type Twist } from "../../math/pose.js";

/** Values of Babylon's `PhysicsMotionType`. */
export const Motion = { static: 0, animated: 1, dynamic: 2 } as const;

/** Havok locks an axis that has no inertia. Here that axis gets this many times the squared radius. */
const LOCKED_INERTIA = 1e6;

const vector = new Vector3();

export function physicsEngineOf(scene: Scene): PhysicsEngine | undefined {
  const engine = scene.onBeforePhysicsObservable && scene.getPhysicsEngine();
  return engine?.getPluginVersion() === 2 ? (engine as PhysicsEngine) : undefined;
}

/** One that has a shape and collides. A body of thin instances is not one thing, so it does not count. */
export function isSolid(body: PhysicsBody): boolean {
  return !body.isDisposed && body.numInstances === 0 && body.shape?.isTrigger === false;
}

export function physicsBodyOf(node: Node): PhysicsBody | undefined {
  const body = (node as { physicsBody?: PhysicsBody | null }).physicsBody;
  return body && !body.isDisposed && body.numInstances === 0 && physicsEngineOf(node.getScene()) ? body : undefined;
}

/** The frame that the physics engine keeps for a node. Under a mirror it differs from the proxy's. */
export function physicsPose(node: TransformNode): Pose {
  node.computeWorldMatrix(true);
  return createPose(node.absolutePosition.asArray(), node.absoluteRotationQuaternion.asArray());
}

export function gravityOn(body: PhysicsBody): Float64Array {
  const { gravity } = physicsEngineOf(body.transformNode.getScene()) as PhysicsEngine;
  return Float64Array.from(gravity.scale(body.getGravityFactor()).asArray());
}

export function contactMaterialOf({ shape }: PhysicsBody): ContactMaterial {
  const { friction = 0, staticFriction = friction, restitution = 0 } = shape?.material ?? {};
  const within = (value: number, most: number): number => Math.min(most, Math.max(0, value || 0));
  return {
    staticFriction: within(Math.max(staticFriction, friction), 10),
    dynamicFriction: within(friction, 10),
    restitution: within(restitution, 1),
  };
}

/** The engine's own mass properties, in the frame `pose`, so that both sides agree on momentum. Undefined if it has no mass. */
export function readDynamics(body: PhysicsBody, pose: Pose, radius: number): DynamicSpec | undefined {
  const { mass = 0, centerOfMass, inertia, inertiaOrientation } = body.getMassProperties();
  if (!(mass > 0 && mass < 1e12) || !inertia) return undefined;
  const axes = createPose(centerOfMass?.asArray(), (inertiaOrientation ?? Quaternion.Identity()).asArray());
  composePoses(axes, physicsPose(body.transformNode), axes);
  relativePose(axes, pose, axes);
  const [x, y, z] = inertia.asArray().map((moment) => (moment > 0 ? moment : LOCKED_INERTIA * radius * radius));
  return {
    mass,
    centreOfMass: axes.slice(0, 3),
    inertia: turnedTensor(axes, [x, 0, 0, 0, y, 0, 0, 0, z], 1),
    gravity: gravityOn(body),
    grip: contactMaterialOf(body),
  };
}

export function readVelocity(out: Twist, body: PhysicsBody): void {
  body.getLinearVelocityToRef(vector);
  out.set(vector.asArray(), 0);
  body.getAngularVelocityToRef(vector);
  out.set(vector.asArray(), 3);
}
