import type { FullLimits } from "../../devices/device.js";
import type { DeviceSettings } from "../../devices/drivers.js";
import { unknownForce } from "../../devices/reconnectingDevice.js";
import { type Pose, type Twist, writePose } from "../../math/pose.js";
import { MaterialSender } from "../transport/materialWire.js";
import { type Command, Input, InputKind } from "../transport/protocol.js";
import type { RecordRing } from "../transport/recordRing.js";
import type { StartOptions } from "./workerHandle.js";

export interface DeviceInfo {
  readonly name: string;
  readonly limits: FullLimits;
}

type Kind = (typeof InputKind)[keyof typeof InputKind];

/** One device's servo and contact loops, in this page's workers or behind a bridge. */
export interface Loop {
  readonly device: DeviceInfo;
  readonly samples: RecordRing;
  /** Once it has stopped: whether a last command of zero is known to have reached the device. */
  readonly isZeroed: boolean;
  /** It has failed, and has been stopped. */
  onFailure: (error: Error) => void;
  /** Its device has been lost or has sent nonsense, or it is slow. */
  onNotice: (message: string, isWarning: boolean) => void;
  onPatches: (tool: number, pairs: Int32Array) => void;
  send(command: Command): void;
  /** The record's `Input.commands` is filled in. */
  writeRecord(input: Float64Array): void;
  /** Resolves when everything sent so far has been obeyed, or it has stopped. */
  whenObeyed(): Promise<void>;
  /** Ends the recording, and resolves to its file. It can still be had once the loop has stopped. */
  takeRecording(): Promise<Uint8Array>;
  /** Zeroes the device, then ends. */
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
export function stoppedError(event: string, loop: Pick<Loop, "device" | "isZeroed">, cause: string): Error {
  return new Error(`${event}${loop.isZeroed ? ", so there is no force" : unknownForce(loop.device.limits)}: ${cause}`);
}

const input = new Float64Array(Input.length);

export function writeInput(
  loop: Pick<Loop, "writeRecord">,
  kind: Kind,
  pose: Pose,
  value = 0,
  duration = 0,
  isLifted = false,
): void {
  input[Input.kind] = kind;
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

/** Every device has its own loops, so that one which stalls cannot stall another. They are all told of the same scene. */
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
