import type { Quaternion, Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { DeviceInfo } from "../../runtime/client/loop.js";
import type { LocalMinimum } from "../../tools/clearance.js";
import type { DeviceState } from "../events.js";
import type { HapticProxy } from "../proxy/hapticProxy.js";

export const CURSOR_TOOLS = ["point", "line"] as const;
export type CursorTool = (typeof CURSOR_TOOLS)[number];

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
  /** What it is while it holds nothing. A line feels a shape once that has been baked for it: see `whenReadyAsync`. */
  tool: CursorTool;
  /** While it holds a proxy with `"lmd"` contact: the local minima of distance within the cutoff, the least first. */
  readonly minima: readonly LocalMinimum<Vector3>[];
  /** The least of their distances, or infinity if there is none. */
  readonly clearance: number;
  /** What it holds, or null. */
  readonly grasped: HapticProxy | null;
  /** Scripts the simulated device: its handle goes to this point. The first call puts it there without travelling. */
  moveTo(position: Vector3, options?: MoveOptions): void;
  /** Whether the proxy is graspable, enabled, baked far enough, and not held. */
  canGrasp(proxy: HapticProxy): boolean;
  /** Takes hold of a graspable proxy, by wherever the handle is. Throws if the proxy is not ready. */
  grasp(proxy: HapticProxy): void;
  /** Lets go. The node stays where it is, unless it has a dynamic physics body, which keeps its velocity. */
  release(): void;
  /** With the `record` option: ends the recording, and gives a file for `babylon-haptics replay`. It works after disposal too. */
  takeRecording(): Promise<Uint8Array>;
}
