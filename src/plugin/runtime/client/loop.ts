import type { FullLimits } from "../../devices/device.js";
import type { DeviceSettings } from "../../devices/drivers.js";
import { unknownForce } from "../../devices/reconnectingDevice.js";
import { type Pose, type Twist, writePose } from "../../math/pose.js";
import { MaterialSender } from "../transport/materialWire.js";
import { type Command, Input, InputKind, KINDS } from "../transport/protocol.js";
import type { RecordRing } from "../transport/recordRing.js";
import type { StartOptions } from "./workerHandle.js";

export interface DeviceInfo {
  readonly name: string;
  readonly limits: FullLimits;
}

type Kind = (typeof InputKind)[keyof typeof InputKind];

/** One device of a loop, as the page has it. */
export class DeviceLink {
  /** Once it has stopped: whether a last command of zero is known to have reached the device. */
  isZeroed = false;
  /** It has failed, and has been stopped. The loop's other devices may go on. */
  onFailure: (error: Error) => void = () => {};
  /** It has been lost or has sent nonsense, or its loop is slow. */
  onNotice: (message: string, isWarning: boolean) => void = () => {};

  constructor(
    readonly loop: Loop,
    /** Among the loop's devices. */
    readonly index: number,
    readonly device: DeviceInfo,
    readonly samples: RecordRing,
  ) {}
}

/** One world's servo and contact loops, in this page's workers or behind a bridge. Its devices' tools feel each other. */
export interface Loop {
  readonly links: readonly DeviceLink[];
  onPatches: (tool: number, pairs: Int32Array) => void;
  send(command: Command): void;
  /** The record's `Input.commands` is filled in. */
  writeRecord(input: Float64Array): void;
  /** Resolves when everything sent so far has been obeyed, or it has stopped. */
  whenObeyed(): Promise<void>;
  /** Ends the recording, and resolves to its file, for the device with this index. It can still be had once the loop has stopped. */
  takeRecording(device: number): Promise<Uint8Array>;
  /** Zeroes its devices, then ends. */
  stop(): Promise<void>;
}

/** Seconds that a worker gets to start, beyond the time that its device gets to open. */
const WORKER_START = 10;

/** A driver that blocks its thread while it opens cannot time itself out, so the page must. */
export function startOptionsFor({ type, openTimeout }: DeviceSettings): StartOptions {
  if (openTimeout === undefined) return {};
  const silence = `The ${type} device could not be opened: its driver did not return. If it needs longer, raise openTimeout`;
  return { seconds: openTimeout + WORKER_START, silence };
}

/** Says that a loop has stopped, and claims that there is no force only if that is known. */
export function stoppedError(event: string, link: DeviceLink, cause: string): Error {
  return new Error(`${event}${link.isZeroed ? ", so there is no force" : unknownForce(link.device.limits)}: ${cause}`);
}

const input = new Float64Array(Input.length);

export function writeInput(
  to: Pick<Loop, "writeRecord"> | DeviceLink,
  kind: Kind,
  pose: Pose,
  value = 0,
  duration = 0,
  isLifted = false,
): void {
  const { loop, index } = to instanceof DeviceLink ? to : { loop: to, index: 0 };
  input[Input.kind] = kind + KINDS * index;
  writePose(input, Input.pose, pose);
  input[Input.value] = value;
  input[Input.duration] = duration;
  input[Input.isLifted] = isLifted ? 1 : 0;
  loop.writeRecord(input);
}

/** A body's pose, with the velocity that it will have if it is dynamic and is touched. */
export function writeBodyInput(loop: Pick<Loop, "writeRecord">, id: number, pose: Pose, velocity: Twist): void {
  input.set(velocity, Input.velocity);
  writeInput(loop, InputKind.body, pose, id);
}

/** The page's own loop and each bridge's. They are all told of the same scene, but each has a world to itself. */
export class LoopGroup {
  readonly materials = new MaterialSender((command) => this.send(command));

  constructor(readonly loops: readonly Loop[]) {}

  send(command: Command): void {
    for (const loop of this.loops) loop.send(command);
  }

  writeRecord(record: Float64Array): void {
    for (const loop of this.loops) loop.writeRecord(record);
  }

  async whenObeyed(): Promise<void> {
    await Promise.all(this.loops.map((loop) => loop.whenObeyed()));
  }

  async stop(): Promise<void> {
    await Promise.all(this.loops.map((loop) => loop.stop()));
  }
}

/** For when a motor can no longer be told anything. */
export const KEPT_FORCE_WARNING = "The device may be keeping its last force: turn it off";
