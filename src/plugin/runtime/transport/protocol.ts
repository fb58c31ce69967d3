/** What the page and the workers say to each other: rare commands as messages, and frequent data as records. */

import { MAX_SPRINGS, REPORT_LENGTH, REQUEST_LENGTH } from "../../collision/contactRecords.js";
import type { DeviceSettings } from "../../devices/drivers.js";
import { MAX_BORROWED } from "../../dynamics/dynamicSet.js";
import type { MeshData } from "../../geometry/mesh.js";
import type { BakeStep } from "../../shapes/bake.js";
import { MINIMUM_FIELDS } from "../../tools/clearance.js";
import { Contact, MAX_CONTACTS } from "../../tools/contactList.js";
import type { ToolSpec, UNUSED_TOOL_FIELDS } from "../../tools/toolSpec.js";
import { MAX_TOUCHED } from "../../tools/toolState.js";
import type { Lattice } from "../../volumes/chainmail/lattice.js";
import type { MeshVolume } from "../../volumes/meshVolume.js";
import type { WorldCommand } from "../../world/commands.js";
import type { DeviceInfo } from "../client/loop.js";
import type { Tape } from "../recording/recorder.js";
import type { GridCommand, WireMaterial } from "./materialWire.js";

/** Ticks a second: by default, and the least and the most that can be asked for. */
export const SERVO_RATE = 1000;
export const LEAST_RATE = 250;
export const GREATEST_RATE = 8000;

/** From the page to the servo worker. */
export const Input = {
  /** The number of commands sent before it. It is applied after those and before the rest. */
  commands: 0,
  /** An `InputKind`, plus `KINDS` times the index of the device that it is for. */
  kind: 1,
  pose: 2,
  /** A body's id, the handle's buttons, the workspace's scale, or the fraction by which a gripper is open. */
  value: 9,
  /** Seconds that the handle takes to arrive; 0 to follow the frame rate. */
  duration: 10,
  isLifted: 11,
  /** Of a dynamic body: that of its centre of mass, and the angular velocity. */
  velocity: 12,
  length: 18,
} as const;

/** With `takeBack`, the physics engine has a borrowed body again. */
export const InputKind = { body: 0, handle: 1, workspace: 2, viewpoint: 3, takeBack: 4, opening: 5 } as const;
export const KINDS = 16;

/** A body that the servo loop has borrowed from the physics engine. `isSpare` is 1 once it may be taken back. */
export const Borrowed = { id: 0, isSpare: 1, pose: 2, velocity: 9, stride: 15 } as const;

/** A surface voxel of a soft volume. */
export const MovedVoxel = { cell: 0, displacement: 1, stride: 4 } as const;
export const MAX_MOVED_VOXELS = 64;

/** The hollow that a point or a sphere has pressed into a body, whose id is 0 if there is none. Vectors are in that body's frame. */
export const DentRecord = { body: 0, centre: 1, normal: 4, depth: 7, radius: 8, stride: 9 } as const;

/** The end of a sample, after its lists. A page of the first two revisions of the bridge's protocol is not sent it. */
export const SampleTail = {
  /** The index of the device that the sample is of. */
  device: 0,
  /** Of a gripper: one finger's squeeze, the opening that the hand asks for, its fingers' centres, and the second one's dent. */ gripForce: 1,
  deviceOpening: 2,
  fingers: 3,
  secondDent: 9,
  contactCount: 18,
  contacts: 19,
} as const;

/** From the servo worker to the page, once a tick for each device. Times are in seconds; poses and forces are the scene's. */
export const Sample = {
  time: 0,
  tool: 1,
  toolPose: 2,
  /** Where the tool holds the handle. */
  grip: 9,
  gripRotation: 12,
  handle: 16,
  force: 23,
  torque: 26,
  buttons: 29,
  tickTime: 30,
  /** Running totals. That of reports is the tool's own. */ lateTicks: 31,
  reports: 32,
  lostInputs: 33,
  faults: 34,
  /** An index into `DEVICE_STATES`. */
  state: 35,
  boxBody: 36,
  boxPiece: 37,
  /** A `DentRecord`. */
  dent: 38,
  clampedTicks: 47,
  /** Newtons a metre, after the device's limits. */
  stiffness: 48,
  touchedCount: 49,
  touched: 50,
  /** The lengths of three lists, which follow each other from `borrowed` on. The voxels are all of one body. */
  borrowedCount: 50 + MAX_TOUCHED,
  minimumCount: 51 + MAX_TOUCHED,
  voxelCount: 52 + MAX_TOUCHED,
  voxelBody: 53 + MAX_TOUCHED,
  borrowed: 54 + MAX_TOUCHED,
  length:
    54 +
    MAX_TOUCHED +
    MAX_BORROWED * Borrowed.stride +
    MAX_SPRINGS * MINIMUM_FIELDS +
    MAX_MOVED_VOXELS * MovedVoxel.stride +
    SampleTail.contacts +
    MAX_CONTACTS * Contact.stride,
} as const;

export function minimaIn(sample: Float64Array): number {
  return Sample.borrowed + (sample[Sample.borrowedCount] | 0) * Borrowed.stride;
}

export function voxelsIn(sample: Float64Array): number {
  return minimaIn(sample) + (sample[Sample.minimumCount] | 0) * MINIMUM_FIELDS;
}

export function tailIn(sample: Float64Array): number {
  return voxelsIn(sample) + (sample[Sample.voxelCount] | 0) * MovedVoxel.stride;
}

export function sampleLength(sample: Float64Array): number {
  const tail = tailIn(sample);
  return tail + SampleTail.contacts + (sample[tail + SampleTail.contactCount] | 0) * Contact.stride;
}

export const RINGS = {
  inputs: { recordLength: Input.length, capacity: 4096 },
  samples: { recordLength: Sample.length, capacity: 2048 },
  requests: { recordLength: REQUEST_LENGTH, capacity: 32 },
  reports: { recordLength: REPORT_LENGTH, capacity: 32 },
} as const;

/** The rings, and for each of the two workers a count of the commands sent to it. */
export type SharedMemory = Record<
  Exclude<keyof typeof RINGS, "samples"> | "servoBell" | "contactBell",
  SharedArrayBuffer
> & {
  /** One for each device. */
  samples: SharedArrayBuffer[];
};

/** Without shared memory, the servo and contact workers talk through the two ends of a channel. */
export type Transport = { memory: SharedMemory; peer?: undefined } | { memory?: undefined; peer: MessagePort };

/** Between the servo worker and a driver that has a thread of its own: two rings, or else one end of a channel. */
export type DriverTransport =
  { readings: SharedArrayBuffer; commands: SharedArrayBuffer; peer?: undefined } | { peer: MessagePort };

/** A device of a servo worker: one that it opens itself, or one that a driver worker has opened. */
export type DeviceSource =
  DeviceSettings | { readonly type: "remote"; readonly info: DeviceInfo; readonly transport: DriverTransport };

export type StartMessage =
  | {
      role: "servo";
      transport: Transport;
      isLeftHanded: boolean;
      devices: readonly DeviceSource[];
      base: string | undefined;
      isRecorded: boolean;
      rate: number;
    }
  | { role: "driver"; transport: DriverTransport; device: DeviceSettings; base: string | undefined; rate: number }
  | { role: "contact"; transport: Transport }
  | { role: "bake"; isShared: boolean; cacheBytes: number }
  /** Answers a bridge's pings while the page's own thread is busy. */
  | { role: "heartbeat"; url: string; base: string | undefined }
  | { role: "check"; device: DeviceSettings; base: string | undefined; timeLimit: number; canSleep: boolean };

/** Both the servo and the contact worker get each of these, and ignore what they have no use for. */
export type Command =
  | WorldCommand<number, WireMaterial>
  | { type: "shape"; id: number; buffer: ArrayBufferLike }
  | { type: "dropShape"; id: number }
  | GridCommand
  /** The page has missed samples, and needs every surface voxel again. */
  | { type: "resendVoxels" }
  /**
   * Gives a device, by default the first, another tool. The servo worker fills in where the device holds it, and where
   * a cursor starts. With `isReshaped` it is the object that is held already: it keeps its place, its grip, and its side of each surface.
   */
  | {
      type: "tool";
      spec: Omit<ToolSpec, "material" | keyof typeof UNUSED_TOOL_FIELDS> & Partial<ToolSpec>;
      shape: number | undefined;
      material: WireMaterial | undefined;
      isReshaped?: boolean;
      device?: number;
    }
  /** The device has failed for good. Its tool leaves the world. */
  | { type: "dropDevice"; device: number }
  /** While any reason holds, the force is zero: that of one device, or else of all. */
  | { type: "hold"; reason: "isHalted" | "isHidden" | "isClutched" | "isUnheard"; isOn: boolean; device?: number }
  | { type: "ping"; id: number }
  | { type: "listPatches" }
  | { type: "takeTape" }
  | { type: "stop" };

export interface BakeJob {
  readonly stage: BakeStep;
  /** A mesh for the first stage, and the last stage's buffer for the others. */
  readonly source: MeshData | ArrayBufferLike;
  /** The mesh's key, and its record in a baked file if it has one. */
  readonly key: string;
  readonly stored: Blob | undefined;
}

export interface VolumeJob {
  readonly shape: ArrayBufferLike;
  readonly volume: MeshVolume;
}

export type ShapeOrigin = "bake" | "cache" | "file";

export type Reply =
  | { type: "ready"; devices?: DeviceInfo[] }
  | { type: "tape"; tape: Tape }
  | { type: "tapeFull" }
  /** A warning is of something that works, but not as well as it should. */
  | { type: "notice"; message: string; isWarning?: boolean; isSlowness?: boolean; device?: number }
  | { type: "pong"; id: number }
  /** For each pair of patches in contact: the body's id, the tool's patch and the body's patch. */
  | { type: "patches"; tool: number; pairs: Int32Array }
  /** `isZeroed` says that the driver has delivered a last command of zero. */
  | { type: "stopped"; lastCommand: number[]; isZeroed: boolean }
  | { type: "lattice"; lattice: Lattice }
  | { type: "progress"; fraction: number }
  | { type: "baked"; buffer: ArrayBufferLike; origin: ShapeOrigin }
  | { type: "failed"; message: string };
