import { MAX_SPRINGS } from "../collision/contactRecords.js";
import type { CollisionFilter } from "../collision/filter.js";
import { changedFilter, collide } from "../collision/filter.js";
import type { Body } from "../dynamics/body.js";
import { isInsideSolid, Sides } from "../geometry/ray.js";
import { POSE_FIELDS, ROTATION, toLocal } from "../math/pose.js";
import { numberFrom, parse } from "../math/validation.js";
import type { QuatLike, Vec3Like } from "../math/vector.js";
import { vec3 } from "../math/vector.js";
import type { Shape } from "../shapes/shape.js";
import type { LocalMinimum } from "../tools/clearance.js";
import { MINIMUM_FIELDS, readMinima, writeMinima } from "../tools/clearance.js";
import { Contact, ContactList } from "../tools/contactList.js";
import type { ContactPlace } from "../tools/contactPlace.js";
import { findContactPlace } from "../tools/contactPlace.js";
import type { Tool } from "../tools/tool.js";
import type { HapticBody } from "./bodyHandle.js";
import { assignPose } from "./bodyHandle.js";
import type { LocalScene } from "./localScene.js";

/** A place where a tool is touched. */
export interface ToolContact {
  /** A body, or another tool. */
  readonly body: HapticBody | HapticTool;
  /** The triangle's number in the mesh that was given to `bakeShape`, or -1 where there is no such mesh. */
  readonly faceId: number;
  /** The texture coordinates there, if that mesh has any. */
  readonly uv: readonly [number, number] | undefined;
  readonly point: Float64Array;
  /** A unit vector that leaves the body. */
  readonly normal: Float64Array;
  /** On the tool, in newtons. */
  readonly force: Float64Array;
}

/** What the device moves. Its vectors are live: copy one to keep it. */
export interface HapticTool {
  /** Where surfaces hold the tool's origin. */
  readonly position: Readonly<Float64Array>;
  readonly rotation: Readonly<Float64Array>;
  /** On the hand, in newtons and newton metres. The force saturates at `maxForce`. */
  readonly force: Readonly<Float64Array>;
  readonly torque: Readonly<Float64Array>;
  /** Whether a surface pushed on the tool in the last tick. */
  readonly isTouching: boolean;
  /** Those of the last tick, at most 16. Their forces sum to `force`, less any effects and weight. Each read gives a new list. */
  readonly contacts: readonly ToolContact[];
  /** The bodies with `sides: "none"` that its origin is inside. */
  readonly zones: readonly HapticBody[];
  /** Of a gripper: the distance between its fingers' centres, and the newtons with which each squeezes. Otherwise 0. */
  readonly opening: number;
  readonly gripForce: number;
  /** Of a gripper: where its fingers' centres are, the one on the negative side of its X axis first. */
  readonly fingers: readonly Readonly<Float64Array>[];
  /** Bits. It collides with a body or a tool if each one's group has a bit that the other's mask has. */
  group: number;
  mask: number;
  /** With `"lmd"` contact: the local minima of distance within the cutoff, the least first. At most 16. */
  readonly minima: readonly LocalMinimum[];
  /** The least of their distances, or infinity if there is none. */
  readonly clearance: number;
  /** Without a rotation, the last one stays. */
  setDevicePose(position: Vec3Like, rotation?: QuatLike): void;
  /** For a gripper: the distance between its fingers' centres that the hand asks for, in world units. */
  setDeviceOpening(opening: number): void;
}

const list = new ContactList();
const local = vec3();

export class ToolHandle implements HapticTool {
  readonly position: Float64Array;
  readonly rotation: Float64Array;
  readonly force: Float64Array;
  readonly torque: Float64Array;
  readonly fingers: Float64Array[];

  /** `shape` is that of a rigid tool. Both change when a grip takes over what it held. */
  constructor(
    public tool: Tool,
    public shape: Shape | undefined,
    private readonly scene: LocalScene,
  ) {
    const { pose, force, torque, spec } = tool.state;
    this.position = pose.subarray(0, ROTATION);
    this.rotation = pose.subarray(ROTATION, POSE_FIELDS);
    this.force = force;
    this.torque = torque;
    this.fingers = spec.kind === "gripper" ? tool.tips.map(({ state }) => state.pose.subarray(0, ROTATION)) : [];
  }

  get isTouching(): boolean {
    return this.tool.state.touchedCount > 0;
  }

  get contacts(): ToolContact[] {
    const { simulation, handles } = this.scene;
    const { values } = list;
    simulation.tools.listContacts(this.tool, list);
    return Array.from({ length: list.count }, (_, i) => i * Contact.stride).flatMap((at) => {
      const id = values[at + Contact.body];
      const body = handles.get(id);
      const solid = simulation.bodies.get(id);
      const shape = id < 0 ? (body as ToolHandle | undefined)?.shape : solid?.volume ? undefined : solid?.shape;
      const { faceId = -1, uv } = shape
        ? findContactPlace(shape, values, at + Contact.local)
        : ({} as Partial<ContactPlace>);
      const [point, normal, force] = [Contact.point, Contact.normal, Contact.force].map((field) =>
        values.slice(at + field, at + field + 3),
      );
      return body ? { body, faceId, uv, point, normal, force } : [];
    });
  }

  get zones(): HapticBody[] {
    const { simulation, handles } = this.scene;
    const { state } = this.tool;
    const isIn = (body: Body): boolean => {
      if (body.id < 0 || body.material.sides !== Sides.none || !collide(state, body)) return false;
      toLocal(local, 0, body.pose, state.pose, 0);
      return isInsideSolid(body.shape.triangles, local);
    };
    return simulation.bodies.all.filter(isIn).map(({ id }) => handles.get(id) as HapticBody);
  }

  get opening(): number {
    return this.tool.state.opening;
  }

  get gripForce(): number {
    return this.tool.state.gripForce;
  }

  get group(): number {
    return this.tool.state.group;
  }

  set group(group: number) {
    this.setFilter({ group });
  }

  get mask(): number {
    return this.tool.state.mask;
  }

  set mask(mask: number) {
    this.setFilter({ mask });
  }

  get minima(): LocalMinimum[] {
    const values = new Float64Array(MAX_SPRINGS * MINIMUM_FIELDS);
    return readMinima(values, 0, writeMinima(values, 0, this.tool), (point) => point);
  }

  get clearance(): number {
    return this.minima[0]?.distance ?? Number.POSITIVE_INFINITY;
  }

  setDevicePose(position: Vec3Like, rotation?: QuatLike): void {
    assignPose("setDevicePose", this.tool.state.device, position, rotation);
  }

  setDeviceOpening(opening: number): void {
    const { state } = this.tool;
    if (state.spec.kind !== "gripper")
      throw new Error(`setDeviceOpening: a ${state.spec.kind} tool has no opening; only a gripper has`);
    // It is called on every tick, where a schema would allocate.
    state.deviceOpening =
      typeof opening === "number" && opening >= 0 && opening <= 1e9
        ? opening
        : parse("setDeviceOpening", numberFrom(0, 1e9), opening, "opening");
  }

  private setFilter(changes: Partial<CollisionFilter>): void {
    const { state } = this.tool;
    if (state.spec.kind === "grip")
      throw new Error("tool: a grip collides as the tool that it holds does; set the group or mask of that");
    this.scene.send({ type: "filter", id: -state.spec.id, ...changedFilter("tool", state, changes) });
  }
}
