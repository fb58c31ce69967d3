import { Quaternion, Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import { Logger } from "@babylonjs/core/Misc/logger.js";
import * as v from "valibot";
import { SIMULATED_NAME } from "../../devices/simulatedDevice.js";
import { createPose, readPose } from "../../math/pose.js";
import { DEFAULT_CUTOFF } from "../../math/tolerances.js";
import { checkPose, fields, flag, numberFrom, oneOf, parse } from "../../math/validation.js";
import { vec3 } from "../../math/vector.js";
import type { DeviceInfo, Loop } from "../../runtime/client/loop.js";
import { minimaIn, Sample } from "../../runtime/transport/protocol.js";
import { LAST_STAGE } from "../../shapes/bake.js";
import { type LocalMinimum, readMinima } from "../../tools/clearance.js";
import { checkSlender, isSlender, type ToolSpec } from "../../tools/toolSpec.js";
import { DEFAULT_HELD, DEFAULT_LINE_LENGTH, DEFAULT_STIFFNESS } from "../../world/options.js";
import type { DeviceState, HapticEvents } from "../events.js";
import { feltMassOf } from "../physics/feltMass.js";
import { ThrowVelocity } from "../physics/throwVelocity.js";
import { HapticProxy } from "../proxy/hapticProxy.js";
import { placeNode } from "../proxy/nodeFrame.js";
import type { ProxyBodies } from "../proxy/proxyBodies.js";
import type { ProxyBody } from "../proxy/proxyBody.js";
import { CURSOR_TOOLS, type CursorTool, type HapticCursor, type MoveOptions } from "./hapticCursor.js";
import type { SceneWorkspace } from "./sceneWorkspace.js";
import type { SimulatedHandle } from "./simulatedHandle.js";

export interface CursorSettings {
  readonly tool: CursorTool;
  readonly stiffness?: number;
}

const moveSchema = fields({
  rotation: v.optional(
    v.custom<Quaternion>((value) => typeof value === "object" && value !== null, "must be a Quaternion"),
  ),
  duration: v.optional(numberFrom(0, 3600), 0),
  lifted: v.optional(flag, false),
});

/** All of a proxy's settings that its tool is made with. */
function termsOf({ mass, contact, cutoff, detail, surface: { texture, meshDetail } }: HapticProxy): string {
  return JSON.stringify([mass, contact, cutoff, detail, meshDetail, texture && { ...texture, grid: texture.grid.key }]);
}

export class Cursor implements HapticCursor {
  readonly position = new Vector3();
  readonly rotation = new Quaternion();
  readonly devicePosition = new Vector3();
  readonly deviceRotation = new Quaternion();
  readonly force = new Vector3();
  readonly torque = new Vector3();
  minima: LocalMinimum<Vector3>[] = [];
  held: ProxyBody | undefined;
  /** The tool that the workers were last given, and its last known pose. */
  spec: ToolSpec;
  readonly toolPose = createPose();
  deviceState: DeviceState = "ready";
  isDisposed = false;
  readonly throwVelocity = new ThrowVelocity();
  private clutched = false;
  private kind: CursorTool;
  private heldTerms = "";

  constructor(
    private readonly settings: CursorSettings,
    private readonly loop: Loop,
    private readonly handle: SimulatedHandle,
    private readonly workspace: SceneWorkspace,
    private readonly bodies: ProxyBodies,
    private readonly events: HapticEvents,
  ) {
    this.kind = settings.tool;
    this.spec = this.sendTool(1);
    const { name, limits } = loop.device;
    if (!this.isSimulated) this.deviceState = "waiting";
    if ((settings.stiffness ?? 0) > limits.maxStiffness) {
      Logger.Warn(
        `babylon-haptics: ${name} is rated for ${limits.maxStiffness} N/m, so the stiffness is lowered to that.`,
      );
    }
  }

  get device(): DeviceInfo {
    return this.loop.device;
  }

  get isSimulated(): boolean {
    return this.device.name === SIMULATED_NAME;
  }

  get tool(): CursorTool {
    return this.kind;
  }

  set tool(tool: CursorTool) {
    this.refuseIfDisposed("cursor.tool");
    if (parse("cursor", oneOf(CURSOR_TOOLS), tool, "tool") === this.kind) return;
    this.kind = tool;
    this.bodies.library.require(LAST_STAGE[tool]);
    if (!this.held) this.spec = this.sendTool(this.spec.id + 1);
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
    this.loop.send({ type: "hold", reason: "isClutched", isOn: this.clutched });
  }

  get clearance(): number {
    return this.minima[0]?.distance ?? Number.POSITIVE_INFINITY;
  }

  get grasped(): HapticProxy | null {
    return this.held?.proxy ?? null;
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
    const isLifted = lifted && !this.held;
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
    if (!proxy.graspable) throw new Error(`${proxy.label}: it is not graspable; set proxy.graspable = true`);
    if (body.isHeld) throw new Error(`${proxy.label}: another cursor is holding it`);
    body.update(false);
    if (!body.shape?.patches)
      throw new Error(`${proxy.label}: it is still being baked; await haptics.whenReadyAsync()`);
    if (body.id === 0) throw new Error(`${proxy.label}: its node is disabled or has no usable transform`);
    if (proxy.settings.contact === "line") checkSlender(proxy.label, body.shape);
    this.release();
    body.leave();
    body.isHeld = true;
    body.physics.hold();
    this.throwVelocity.reset();
    this.held = body;
    this.handle.isLifted = false;
    this.handle.hasMoved = true;
    this.handle.send();
    this.spec = this.sendTool(this.spec.id + 1);
    this.events.onGraspObservable.notifyObservers(proxy, undefined, this);
  }

  release(): void {
    const { held } = this;
    if (!held) return;
    this.held = undefined;
    held.isHeld = false;
    held.physics.letGo(this.throwVelocity.twist);
    this.spec = this.sendTool(this.spec.id + 1);
    if (held.proxy.attachedNode) held.update(false);
    this.events.onReleaseObservable.notifyObservers(held.proxy, undefined, this);
  }

  takeRecording(): Promise<Uint8Array> {
    return this.loop.takeRecording();
  }

  canGrasp(proxy: HapticProxy): boolean {
    const body = this.bodies.byProxy.get(proxy);
    return !this.isDisposed && body?.shape?.patches !== undefined && proxy.graspable && !body.isHeld && body.isShown;
  }

  /** Takes hold again, from where the object now is, if its proxy would be held otherwise than it is. */
  followSettings(): void {
    const { held } = this;
    if (!held?.shape || this.heldTerms === termsOf(held.proxy)) return;
    if (held.proxy.contact === "line" && !isSlender(held.shape)) this.release();
    else if (held.readFrame()) this.spec = this.sendTool(this.spec.id + 1);
  }

  /** What it holds has been baked again, as after a change of scale. */
  followShape(): void {
    const { held } = this;
    if (!held?.shape?.patches || (held.proxy.contact === "line" && !isSlender(held.shape))) this.release();
    else this.spec = this.sendTool(this.spec.id + 1, true);
  }

  followScale(): void {
    if (!this.held && this.spec.scale !== this.workspace.scale) this.spec = this.sendTool(this.spec.id + 1);
  }

  /** Takes in the newest sample, and moves the held node. */
  show(sample: Float64Array): void {
    const { held } = this;
    Vector3.FromArrayToRef(sample, Sample.grip, this.position);
    Vector3.FromArrayToRef(sample, Sample.handle, this.devicePosition);
    Quaternion.FromArrayToRef(sample, Sample.handle + 3, this.deviceRotation);
    Vector3.FromArrayToRef(sample, Sample.force, this.force);
    Vector3.FromArrayToRef(sample, Sample.torque, this.torque);
    this.minima = readMinima(sample, minimaIn(sample), sample[Sample.minimumCount], (point) =>
      Vector3.FromArray(point),
    );
    if (sample[Sample.tool] !== this.spec.id || !Number.isFinite(this.position.length())) return;
    Quaternion.FromArrayToRef(sample, Sample.gripRotation, this.rotation);
    readPose(this.toolPose, sample, Sample.toolPose);
    if (held?.stretch) placeNode(held.proxy.node as TransformNode, held.stretch, this.toolPose);
  }

  private refuseIfDisposed(call: string): void {
    if (this.isDisposed) throw new Error(`${call}: this device has stopped, or haptics are disposed`);
  }

  private sendTool(id: number, isReshaped = false): ToolSpec {
    const { held, settings } = this;
    const { scale } = this.workspace;
    const { maxForce, maxStiffness } = this.device.limits;
    const { contact, cutoff = DEFAULT_CUTOFF * scale, detail } = held?.proxy.settings ?? DEFAULT_HELD;
    const { mass, weight } = held ? feltMassOf(held, maxForce) : { mass: DEFAULT_HELD.mass, weight: vec3() };
    const spec: ToolSpec = {
      id,
      kind: held ? "rigid" : this.kind,
      pose: held?.frame.pose.slice() ?? createPose(),
      grip: createPose(),
      scale,
      stiffness: Math.min(settings.stiffness ?? DEFAULT_STIFFNESS, maxStiffness),
      maxForce,
      mass,
      weight,
      length: DEFAULT_LINE_LENGTH * scale,
      contact,
      cutoff,
      detail,
      material: undefined,
    };
    if (held && !isReshaped) this.toolPose.set(spec.pose);
    this.heldTerms = held ? termsOf(held.proxy) : "";
    this.loop.send({
      type: "tool",
      spec,
      shape: held?.entry?.id,
      material: held && this.bodies.loop.materials.pack(held.proxy.surface),
      isReshaped,
    });
    return spec;
  }
}
