/** What the page and the workers say to each other: rare commands as messages, and frequent data as records. */

import { MAX_SPRINGS, REPORT_LENGTH, REQUEST_LENGTH } from "../../collision/contactRecords.js";
import type { DeviceSettings } from "../../devices/drivers.js";
import { MAX_BORROWED } from "../../dynamics/dynamicSet.js";
import type { DynamicSpec } from "../../dynamics/dynamicSpec.js";
import type { MeshData } from "../../geometry/mesh.js";
import type { EffectSpec } from "../../materials/effect.js";
import type { Pose } from "../../math/pose.js";
import type { BakeStage } from "../../shapes/bake.js";
import { MINIMUM_FIELDS } from "../../tools/clearance.js";
import { MAX_TOUCHED } from "../../tools/tool.js";
import type { ToolSpec } from "../../tools/toolSpec.js";
import type { Lattice } from "../../volumes/chainmail/lattice.js";
import type { MeshVolume } from "../../volumes/meshVolume.js";
import type { DeviceInfo } from "../client/loop.js";
import type { Tape } from "../recording/recorder.js";
import type { GridCommand, WireMaterial } from "./materialWire.js";

export const SERVO_RATE = 1000;

/** From the page to the servo worker. */
export const Input = {
  /** The number of commands sent before it. It is applied after those and before the rest. */
  commands: 0,
  kind: 1,
  pose: 2,
  /** A body's id, the handle's buttons, or the workspace's scale. */
  value: 9,
  /** Seconds that the handle takes to arrive; 0 to follow the frame rate. */
  duration: 10,
  isLifted: 11,
  /** Of a dynamic body: that of its centre of mass, and the angular velocity. */
  velocity: 12,
  length: 18,
} as const;

/** With `takeBack`, the physics engine has a borrowed body again. */
export const InputKind = { body: 0, handle: 1, workspace: 2, viewpoint: 3, takeBack: 4 } as const;

/** A body that the servo loop has borrowed from the physics engine. `isSpare` is 1 once it may be taken back. */
export const Borrowed = { id: 0, isSpare: 1, pose: 2, velocity: 9, stride: 15 } as const;

/** A surface voxel of a soft volume. */
export const MovedVoxel = { cell: 0, displacement: 1, stride: 4 } as const;
export const MAX_MOVED_VOXELS = 64;

/** From the servo worker to the page, once a tick. Times are in seconds; poses and forces are the scene's. */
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
  /** Running totals. */
  lateTicks: 31,
  reports: 32,
  lostInputs: 33,
  faults: 34,
  /** An index into `DEVICE_STATES`. */
  state: 35,
  boxBody: 36,
  boxPiece: 37,
  /** The id of the body that the point has dented, or 0. The centre and normal are in that body's frame. */
  dentBody: 38,
  dentCentre: 39,
  dentNormal: 42,
  dentDepth: 45,
  dentRadius: 46,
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
    MAX_MOVED_VOXELS * MovedVoxel.stride,
} as const;

export function minimaIn(sample: Float64Array): number {
  return Sample.borrowed + (sample[Sample.borrowedCount] | 0) * Borrowed.stride;
}

export function voxelsIn(sample: Float64Array): number {
  return minimaIn(sample) + (sample[Sample.minimumCount] | 0) * MINIMUM_FIELDS;
}

export function sampleLength(sample: Float64Array): number {
  return voxelsIn(sample) + (sample[Sample.voxelCount] | 0) * MovedVoxel.stride;
}

export const RINGS = {
  inputs: { recordLength: Input.length, capacity: 4096 },
  samples: { recordLength: Sample.length, capacity: 2048 },
  requests: { recordLength: REQUEST_LENGTH, capacity: 32 },
  reports: { recordLength: REPORT_LENGTH, capacity: 32 },
} as const;

/** The rings, and for each of the two workers a count of the commands sent to it. */
export type SharedMemory = Record<keyof typeof RINGS | "servoBell" | "contactBell", SharedArrayBuffer>;

/** Without shared memory, the servo and contact workers talk through the two ends of a channel. */
export type Transport = { memory: SharedMemory; peer?: undefined } | { memory?: undefined; peer: MessagePort };

export type StartMessage =
  | {
      role: "servo";
      transport: Transport;
      isLeftHanded: boolean;
      device: DeviceSettings;
      base: string | undefined;
      isRecorded: boolean;
    }
  | { role: "contact"; transport: Transport }
  | { role: "bake"; isShared: boolean; cacheBytes: number }
  /** Answers a bridge's pings while the page's own thread is busy. */
  | { role: "heartbeat"; url: string; base: string | undefined }
  | { role: "check"; device: DeviceSettings; base: string | undefined; timeLimit: number; canSleep: boolean };

/** Both the servo and the contact worker get each of these, and ignore what they have no use for. */
export type Command =
  | { type: "shape"; id: number; buffer: ArrayBufferLike }
  | { type: "dropShape"; id: number }
  | { type: "body"; id: number; shape: number; pose: Pose; material: WireMaterial; isScenery?: boolean }
  /** Without a spec, the body is no longer dynamic. */
  | { type: "dynamics"; id: number; spec?: DynamicSpec }
  /** The body has other triangles from now on. Whatever touches it stays on the same side. */
  | { type: "reshape"; id: number; shape: number }
  /** Without a lattice, the body is rigid again. `memory` is for its moving state. */
  | { type: "volume"; id: number; lattice?: Lattice; memory?: ArrayBuffer }
  /** The page has missed samples, and needs every surface voxel again. */
  | { type: "resendVoxels" }
  | { type: "material"; id: number; material: WireMaterial }
  | { type: "dropBody"; id: number }
  /**
   * The servo worker fills in where the device holds the tool, and where a cursor starts. With `isReshaped` it is the
   * object that is held already, with other triangles: it keeps its place, its grip, and its side of each surface.
   */
  | {
      type: "tool";
      spec: Omit<ToolSpec, "material">;
      shape: number | undefined;
      material: WireMaterial | undefined;
      isReshaped?: boolean;
    }
  | GridCommand
  | { type: "effect"; id: number; spec: EffectSpec }
  | { type: "dropEffect"; id: number }
  /** While any reason holds, the force is zero. */
  | { type: "hold"; reason: "isHalted" | "isHidden" | "isClutched" | "isUnheard"; isOn: boolean }
  | { type: "ping"; id: number }
  | { type: "listPatches" }
  | { type: "takeTape" }
  | { type: "stop" };

export interface BakeJob {
  readonly stage: BakeStage;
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
  | { type: "ready"; device?: DeviceInfo }
  | { type: "tape"; tape: Tape }
  | { type: "tapeFull" }
  /** A warning is of something that works, but not as well as it should. */
  | { type: "notice"; message: string; isWarning?: boolean }
  | { type: "pong"; id: number }
  /** For each pair of patches in contact: the body's id, the tool's patch and the body's patch. */
  | { type: "patches"; tool: number; pairs: Int32Array }
  /** `isZeroed` says that the driver has delivered a last command of zero. */
  | { type: "stopped"; lastCommand: number[]; isZeroed: boolean }
  | { type: "lattice"; lattice: Lattice }
  | { type: "progress"; fraction: number }
  | { type: "baked"; buffer: ArrayBufferLike; origin: ShapeOrigin }
  | { type: "failed"; message: string };
