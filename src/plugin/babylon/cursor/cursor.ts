import { Quaternion, Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import { Logger } from "@babylonjs/core/Misc/logger.js";
import * as v from "valibot";
import type { CollisionFilter } from "../../collision/filter.js";
import { changedFilter, collide } from "../../collision/filter.js";
import { SIMULATED_NAME } from "../../devices/simulatedDevice.js";
import { createPose, readPose } from "../../math/pose.js";
import { checkPose, fields, flag, numberFrom, parse } from "../../math/validation.js";
import type { DeviceInfo, DeviceLink } from "../../runtime/client/loop.js";
import { writeInput } from "../../runtime/client/loop.js";
import { InputKind, minimaIn, Sample, SampleTail, tailIn } from "../../runtime/transport/protocol.js";
import type { Shape } from "../../shapes/shape.js";
import type { LocalMinimum } from "../../tools/clearance.js";
import { readMinima } from "../../tools/clearance.js";
import type { ToolSpec } from "../../tools/toolSpec.js";
import { checkSlender } from "../../tools/toolSpec.js";
import type { DeviceState, HapticEvents } from "../events.js";
import { HapticProxy } from "../proxy/hapticProxy.js";
import { placeNode } from "../proxy/nodeFrame.js";
import type { ProxyBodies } from "../proxy/proxyBodies.js";
import type { ProxyBody } from "../proxy/proxyBody.js";
import type { CursorTool, ToolChoice } from "./cursorTool.js";
import { chooseTool } from "./cursorTool.js";
import type { HapticContact, HapticCursor, MoveOptions } from "./hapticCursor.js";
import { Holding } from "./holding.js";
import type { SceneWorkspace } from "./sceneWorkspace.js";
import type { SimulatedHandle } from "./simulatedHandle.js";
import { ToolSender } from "./toolSender.js";

export interface CursorSettings {
  readonly tool: ToolChoice;
  readonly graspButton: number | null;
  readonly stiffness?: number;
}

export const graspButtonSchema = v.nullable(
  v.custom<number>(
    (value) => Number.isInteger(value) && v.is(numberFrom(0, 29), value),
    "must be a whole number from 0 to 29, or null",
  ),
);
const moveSchema = fields({
  rotation: v.optional(
    v.custom<Quaternion>((value) => typeof value === "object" && value !== null, "must be a Quaternion"),
  ),
  duration: v.optional(numberFrom(0, 3600), 0),
  lifted: v.optional(flag, false),
});

export class Cursor implements HapticCursor {
  readonly position = new Vector3();
  readonly rotation = new Quaternion();
  readonly devicePosition = new Vector3();
  readonly deviceRotation = new Quaternion();
  readonly force = new Vector3();
  readonly torque = new Vector3();
  minima: LocalMinimum<Vector3>[] = [];
  contacts: HapticContact[] = [];
  zones: HapticProxy[] = [];
  fingers: Vector3[] = [];
  gripForce = 0;
  /** The last known pose of its tool. */
  readonly toolPose = createPose();
  deviceState: DeviceState = "ready";
  isDisposed = false;
  readonly holding: Holding;
  private readonly sender: ToolSender;
  private clutched = false;
  private button: number | null;
  private askedOpening = 0;

  constructor(
    settings: CursorSettings,
    readonly link: DeviceLink,
    private readonly handle: SimulatedHandle,
    private readonly workspace: SceneWorkspace,
    private readonly bodies: ProxyBodies,
    events: HapticEvents,
  ) {
    this.button = settings.graspButton;
    this.sender = new ToolSender(link, workspace, bodies, settings.stiffness);
    this.holding = new Holding(link.loop, this.sender, bodies);
    this.holding.onGrasp = (proxy): void => void events.onGraspObservable.notifyObservers(proxy, undefined, this);
    this.holding.onRelease = (proxy): void => void events.onReleaseObservable.notifyObservers(proxy, undefined, this);
    this.holding.choose(settings.tool);
    const { name, limits } = link.device;
    if (!this.isSimulated) this.deviceState = "waiting";
    if ((settings.stiffness ?? 0) > limits.maxStiffness) {
      Logger.Warn(
        `babylon-haptics: ${name} is rated for ${limits.maxStiffness} N/m, so the stiffness is lowered to that.`,
      );
    }
  }

  get device(): DeviceInfo {
    return this.link.device;
  }

  get isSimulated(): boolean {
    return this.device.name === SIMULATED_NAME;
  }

  /** The tool that the workers were last given. */
  get spec(): ToolSpec {
    return this.sender.spec;
  }

  /** What it has grasped, or its instrument. */
  get held(): ProxyBody | undefined {
    return this.holding.body;
  }

  get grasped(): HapticProxy | null {
    return this.holding.grasped;
  }

  get tool(): CursorTool {
    return this.holding.choice.given;
  }

  set tool(tool: CursorTool) {
    this.refuseIfDisposed("cursor.tool");
    if (tool !== this.tool) this.holding.choose(chooseTool("cursor", tool, this.bodies.scene));
  }

  get group(): number {
    return this.sender.filter.group;
  }

  set group(group: number) {
    this.setFilter({ group });
  }

  get mask(): number {
    return this.sender.filter.mask;
  }

  set mask(mask: number) {
    this.setFilter({ mask });
  }

  get graspButton(): number | null {
    return this.button;
  }

  set graspButton(button: number | null) {
    this.button = parse("cursor", graspButtonSchema, button, "graspButton");
  }

  get deviceOpening(): number {
    return this.askedOpening;
  }

  set deviceOpening(opening: number) {
    this.refuseIfDisposed("cursor.deviceOpening");
    const { kind, opening: widest } = this.spec;
    const wanted = parse("cursor", numberFrom(0, Number.POSITIVE_INFINITY), opening, "deviceOpening");
    if (kind !== "gripper")
      throw new Error("cursor.deviceOpening: only a gripper has an opening; set cursor.tool first");
    if (this.hasOwnGripper)
      throw new Error(`cursor.deviceOpening: the gripper of ${this.device.name} is worked by hand, not by script`);
    writeInput(this.link, InputKind.opening, this.toolPose, Math.min(1, wanted / widest));
  }

  get hasOwnGripper(): boolean {
    return this.device.limits.maxOpening > 0;
  }

  get workspaceScale(): number {
    return this.workspace.scale;
  }

  get isClutched(): boolean {
    return this.clutched;
  }

  set isClutched(isOn: boolean) {
    this.refuseIfDisposed("cursor.isClutched");
    this.clutched = Boolean(isOn);
    this.link.loop.send({ type: "hold", reason: "isClutched", isOn: this.clutched, device: this.link.index });
  }

  get clearance(): number {
    return this.minima[0]?.distance ?? Number.POSITIVE_INFINITY;
  }

  moveTo(position: Vector3, options: MoveOptions = {}): void {
    const { handle } = this;
    this.refuseIfDisposed("moveTo");
    if (!this.isSimulated) throw new Error(`moveTo: ${this.device.name} is moved by hand, not by script`);
    const { rotation, duration, lifted } = parse("moveTo", moveSchema, options);
    checkPose(
      "moveTo",
      [position?.x, position?.y, position?.z],
      rotation && [rotation.x, rotation.y, rotation.z, rotation.w],
    );
    const isLifted = lifted && !this.grasped;
    const isPlacing = isLifted || (handle.isLifted && !handle.hasMoved);
    if (handle.isLifted && !isPlacing) {
      handle.isLifted = false;
      handle.send();
    }
    handle.position.set(position.x, position.y, position.z);
    if (rotation) handle.rotation.set(rotation.x, rotation.y, rotation.z, rotation.w).normalize();
    handle.isLifted = isLifted;
    handle.hasMoved = true;
    handle.send(isLifted ? 0 : duration);
  }

  grasp(proxy: HapticProxy): void {
    if (!(proxy instanceof HapticProxy)) throw new TypeError("grasp: the argument must be a HapticProxy");
    if (this.isDisposed) throw new Error(`${proxy.label}: haptics are disposed, so it cannot be grasped`);
    if (proxy === this.grasped) return;
    const body = this.bodies.byProxy.get(proxy);
    if (!body) throw new Error(`${proxy.label}: it is disposed or in another scene, so it cannot be grasped`);
    body.update(false);
    const refusal = this.holding.refusal(body);
    if (refusal) throw new Error(`${proxy.label}: ${refusal}`);
    if (proxy.settings.contact === "line") checkSlender(proxy.label, body.shape as Shape);
    this.release();
    this.handle.isLifted = false;
    this.handle.hasMoved = true;
    this.handle.send();
    this.holding.take(body);
  }

  release(): void {
    if (this.grasped) this.holding.letGo();
  }

  takeRecording(): Promise<Uint8Array> {
    return this.link.loop.takeRecording(this.link.index);
  }

  canGrasp(proxy: HapticProxy): boolean {
    const body = this.bodies.byProxy.get(proxy);
    return !this.isDisposed && body !== undefined && body !== this.held && !this.holding.refusal(body);
  }

  /** Whether its groups and masks let it feel a body. */
  feels(body: ProxyBody): boolean {
    return body !== this.held && collide(this.sender.filterWith(this.held), body.proxy);
  }

  followScale(): void {
    if (!this.grasped && this.spec.scale !== this.workspace.scale) this.holding.sendTool(this.held !== undefined);
  }

  /** Takes in the newest sample, and moves the held node. */
  show(sample: Float64Array): void {
    const { held } = this;
    const tail = tailIn(sample);
    Vector3.FromArrayToRef(sample, Sample.grip, this.position);
    Vector3.FromArrayToRef(sample, Sample.handle, this.devicePosition);
    Quaternion.FromArrayToRef(sample, Sample.handle + 3, this.deviceRotation);
    Vector3.FromArrayToRef(sample, Sample.force, this.force);
    Vector3.FromArrayToRef(sample, Sample.torque, this.torque);
    this.minima = readMinima(sample, minimaIn(sample), sample[Sample.minimumCount], (point) =>
      Vector3.FromArray(point),
    );
    this.gripForce = sample[tail + SampleTail.gripForce];
    this.askedOpening = sample[tail + SampleTail.deviceOpening];
    this.fingers =
      this.spec.kind === "gripper" ? [0, 3].map((at) => Vector3.FromArray(sample, tail + SampleTail.fingers + at)) : [];
    if (sample[Sample.tool] !== this.spec.id || !Number.isFinite(this.position.length())) return;
    Quaternion.FromArrayToRef(sample, Sample.gripRotation, this.rotation);
    readPose(this.toolPose, sample, Sample.toolPose);
    if (held?.stretch && held.holders[0] === this.holding)
      placeNode(held.proxy.node as TransformNode, held.stretch, this.toolPose);
  }

  private setFilter(changes: Partial<CollisionFilter>): void {
    this.refuseIfDisposed(`cursor.${Object.keys(changes)[0]}`);
    this.sender.filter = changedFilter("cursor", this.sender.filter, changes);
    this.sender.sendSettings(this.held);
  }

  private refuseIfDisposed(call: string): void {
    if (this.isDisposed) throw new Error(`${call}: this device has stopped, or haptics are disposed`);
  }
}
