import type { CollisionFilter } from "../collision/filter.js";
import { changedFilter } from "../collision/filter.js";
import type { Body } from "../dynamics/body.js";
import type { HapticMaterial } from "../materials/material.js";
import { withParts } from "../materials/materialParts.js";
import { copyPose, createPose, createTwist, POSE_FIELDS, type Pose, ROTATION, refreshPose } from "../math/pose.js";
import { checkPose, parse, vector } from "../math/validation.js";
import { copy3, type QuatLike, type Vec3Like } from "../math/vector.js";
import type { LocalScene } from "./localScene.js";
import type { FaceMaterial } from "./options.js";
import { materialFor } from "./options.js";

/** A touchable shape in a world. Its vectors are live: copy one to keep it. */
export interface HapticBody {
  readonly position: Readonly<Float64Array>;
  readonly rotation: Readonly<Float64Array>;
  /** Of its centre of mass, and in radians a second. Both stay zero if it has no mass. */
  readonly velocity: Readonly<Float64Array>;
  readonly angularVelocity: Readonly<Float64Array>;
  /** Bits. It collides with a tool or a body if each one's group has a bit that the other's mask has. */
  group: number;
  mask: number;
  /**
   * The body glides there, in about the time since the last call, so poses given at 60 Hz are not felt as steps.
   * A dynamic body is put there at once, and keeps its velocity.
   */
  setPose(position: Vec3Like, rotation?: QuatLike): void;
  /** Throws if the body has no mass. Without an angular velocity, the last stays. */
  setVelocity(velocity: Vec3Like, angularVelocity?: Vec3Like): void;
  /** If it throws, the last materials stay. Without `faceMaterials`, the last of those stay too. */
  setMaterial(material: HapticMaterial, faceMaterials?: readonly FaceMaterial[]): void;
}

export function assignPose(where: string, pose: Pose, position: Vec3Like, rotation: QuatLike | undefined): void {
  checkPose(where, position, rotation);
  copy3(pose, 0, position, 0);
  if (!rotation) return;
  for (let i = 0; i < 4; i++) pose[ROTATION + i] = rotation[i];
  refreshPose(pose);
}

const wanted = createPose();

export class BodyHandle implements HapticBody {
  readonly position: Float64Array;
  readonly rotation: Float64Array;
  readonly velocity: Float64Array;
  readonly angularVelocity: Float64Array;

  constructor(
    readonly body: Body,
    private readonly scene: LocalScene,
  ) {
    this.position = body.pose.subarray(0, ROTATION);
    this.rotation = body.pose.subarray(ROTATION, POSE_FIELDS);
    const twist = body.rigid?.velocity ?? createTwist();
    this.velocity = twist.subarray(0, 3);
    this.angularVelocity = twist.subarray(3);
  }

  setPose(position: Vec3Like, rotation?: QuatLike): void {
    const { bodies, clock } = this.scene.simulation;
    const { body } = this;
    copyPose(wanted, body.dynamic ? body.pose : body.glide.target);
    assignPose("setPose", wanted, position, rotation);
    if (body.dynamic) bodies.jump(body, wanted);
    else if (bodies.get(body.id) === body) bodies.move(body, wanted, clock);
  }

  setVelocity(velocity: Vec3Like, angularVelocity: Vec3Like = this.angularVelocity): void {
    const { dynamic } = this.body;
    if (!dynamic) throw new Error("setVelocity: the body has no mass, or has been removed");
    const linear = parse("setVelocity", vector, velocity, "velocity");
    const angular = parse("setVelocity", vector, angularVelocity, "angularVelocity");
    dynamic.setVelocity(Float64Array.of(...Array.from(linear), ...Array.from(angular)), 0);
    this.scene.simulation.dynamics.disturb(dynamic);
  }

  setMaterial(material: HapticMaterial, faceMaterials?: readonly FaceMaterial[]): void {
    const { id, shape, material: former } = this.body;
    const resolved = materialFor("setMaterial", material, shape, faceMaterials);
    this.scene.send({
      type: "material",
      id,
      material: faceMaterials ? resolved : withParts(resolved, former.parts),
    });
  }

  get group(): number {
    return this.body.group;
  }

  set group(group: number) {
    this.setFilter({ group });
  }

  get mask(): number {
    return this.body.mask;
  }

  set mask(mask: number) {
    this.setFilter({ mask });
  }

  private setFilter(changes: Partial<CollisionFilter>): void {
    this.scene.send({ type: "filter", id: this.body.id, ...changedFilter("body", this.body, changes) });
  }
}
