import type { Quaternion, Vector2, Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { AbstractMesh } from "@babylonjs/core/Meshes/abstractMesh.js";
import type { DeviceInfo } from "../../runtime/client/loop.js";
import type { LocalMinimum } from "../../tools/clearance.js";
import type { DeviceState } from "../events.js";
import type { HapticProxy } from "../proxy/hapticProxy.js";
import type { CursorTool } from "./cursorTool.js";

/** A place where a cursor, or what it holds, is touched. */
export interface HapticContact {
  /** What is touched. These two are null for another cursor that holds nothing. */
  readonly proxy: HapticProxy | null;
  readonly mesh: AbstractMesh | null;
  /** The other cursor, if it is that or what that holds. */
  readonly cursor: HapticCursor | null;
  /** As in a `PickingInfo`: the triangle of the mesh's own indices, its sub-mesh, and its thin instance. Each is -1 if there is none. */
  readonly faceId: number;
  readonly subMeshId: number;
  readonly thinInstanceIndex: number;
  /** Null if the mesh has no UVs. */
  readonly uv: Vector2 | null;
  readonly point: Vector3;
  /** A unit vector that leaves what is touched. */
  readonly normal: Vector3;
  /** On the cursor, in newtons. */
  readonly force: Vector3;
}

export interface MoveOptions {
  /** Without one, the last stays. */
  rotation?: Quaternion;
  /** Seconds that the move takes, at a steady speed. Default: about one frame. */
  duration?: number;
  /** The cursor is put there at once, and touches nothing until its next move. It is ignored while something is held. */
  lifted?: boolean;
}

/** The device's tool in the scene. Its vectors are refreshed before each frame, in scene units and on the scene's axes. */
export interface HapticCursor {
  /** Where surfaces hold the tool: its point, its tip, or the grip on what it holds. */
  readonly position: Vector3;
  readonly rotation: Quaternion;
  /** Where the device's handle is. It goes into surfaces. */
  readonly devicePosition: Vector3;
  readonly deviceRotation: Quaternion;
  /** On the hand, in newtons and newton metres. */
  readonly force: Vector3;
  readonly torque: Vector3;
  /** Its device's name and limits. */
  readonly device: DeviceInfo;
  readonly deviceState: DeviceState;
  /** Scene units for each metre that the hand moves. */
  readonly workspaceScale: number;
  /** While it is set, the hand moves without the tool and feels nothing, as when a mouse is lifted to re-centre it. */
  isClutched: boolean;
  /** Whether its device is the simulated one, which `moveTo` can script. */
  readonly isSimulated: boolean;
  /** What it is while it holds nothing. A line or an instrument needs shapes baked for it: see `whenReadyAsync`. */
  tool: CursorTool;
  /** At most 16. Their forces sum to `force`, less any effects and weight. Each frame has a new list. */
  readonly contacts: readonly HapticContact[];
  /** The proxies with `sides: "none"` that its position is inside. */
  readonly zones: readonly HapticProxy[];
  /** Bits. It feels a proxy or a cursor if each one's group has a bit that the other's mask has. Default 1, and all 32. */
  group: number;
  mask: number;
  /** The device's button that grasps, or closes a gripper, from 0; or null for none. */
  graspButton: number | null;
  /** Of a gripper: its fingers' centres, and the newtons with which each squeezes. Otherwise empty, and 0. */
  readonly fingers: readonly Vector3[];
  readonly gripForce: number;
  /** Of a gripper: the distance between its fingers' centres that the hand asks for. Set it to work one whose device has none. */
  deviceOpening: number;
  /** While it holds a proxy with `"lmd"` contact: the local minima of distance within the cutoff, the least first. */
  readonly minima: readonly LocalMinimum<Vector3>[];
  /** The least of their distances, or infinity if there is none. */
  readonly clearance: number;
  /** What it holds, or null. */
  readonly grasped: HapticProxy | null;
  /** Scripts the simulated device: its handle goes to this point. The first call puts it there without travelling. */
  moveTo(position: Vector3, options?: MoveOptions): void;
  /** Whether the proxy is graspable, enabled, baked far enough, and not held by this cursor or from another host. */
  canGrasp(proxy: HapticProxy): boolean;
  /** Takes hold of a graspable proxy, by wherever the handle is. Several cursors may hold one. Throws if the proxy is not ready. */
  grasp(proxy: HapticProxy): void;
  /** Lets go. The node stays where it is, unless it has a dynamic physics body, which keeps its velocity. An instrument is kept. */
  release(): void;
  /** With the `record` option: ends the recording, and gives a file for `babylon-haptics replay`. It works after disposal too. */
  takeRecording(): Promise<Uint8Array>;
}
