import { Logger } from "@babylonjs/core/Misc/logger.js";
import type { Scene } from "@babylonjs/core/scene.js";
import * as v from "valibot";
import type { DeviceOptions, DeviceSettings } from "../devices/drivers.js";
import { fields, flag, numberFrom, parse } from "../math/validation.js";
import { ShapeLibrary } from "../runtime/bake/shapeLibrary.js";
import { type Loop, LoopGroup } from "../runtime/client/loop.js";
import { LoopClient } from "../runtime/client/loopClient.js";
import { createInlineWorker, type WorkerFactory } from "../runtime/client/workerHandle.js";
import { GREATEST_RATE, LEAST_RATE, SERVO_RATE } from "../runtime/transport/protocol.js";
import { stiffnessSchema } from "../world/options.js";
import { graspButtonSchema } from "./cursor/cursor.js";
import type { CursorTool, ToolChoice } from "./cursor/cursorTool.js";
import { chooseTool } from "./cursor/cursorTool.js";
import type { HapticWorkspace } from "./cursor/sceneWorkspace.js";
import type { ComponentSettings } from "./hapticsComponent.js";
import { type Haptics, HapticsComponent } from "./hapticsComponent.js";
import { joinHaptics } from "./sharedUse.js";

export interface HapticsOptions {
  /** Default `"simulated"`: moved by the pointer, the keyboard or `cursor.moveTo`. With a list, each gets a cursor, as does each device of a bridge. */
  device?: DeviceOptions | readonly DeviceOptions[];
  /** What each cursor is while it holds nothing. Default `"point"`. An instrument goes to the first. */
  tool?: CursorTool;
  /** Whether the plugin draws the cursors. Default false. */
  showCursor?: boolean;
  /** The button that grasps, or closes a gripper, from 0; or null for none. Default 0. */
  graspButton?: number | null;
  /** Default: it follows the camera. */
  workspace?: HapticWorkspace;
  /** Newtons for each metre that the hand moves into a hard surface. Default 500, or the device's rating if lower. */
  stiffness?: number;
  /** Servo ticks a second, from 250 to 8000. A device that can be read faster than 1 kHz then renders stiffer walls. Default 1000. */
  rate?: number;
  /** Whether mouse and touch, and the keyboard, move the simulated device. Default true. */
  pointer?: boolean;
  keyboard?: boolean;
  /** Records the run from its start, for `cursor.takeRecording`. Default false. */
  record?: boolean;
  /** The most that baked shapes may take in IndexedDB. Default 256 MB; 0 turns the cache off. */
  cacheBytes?: number;
  /** Starts a worker from `babylon-haptics/worker`, for pages that may not start one from a Blob. */
  createWorker?: WorkerFactory;
  /** Aborting gives up this caller's use, and the last caller to give up disposes. A call that is still starting rejects. */
  signal?: AbortSignal;
}

const coordinate = numberFrom(-1e12, 1e12);
const optionsSchema = fields({
  device: v.optional(v.unknown(), "simulated"),
  tool: v.optional(v.unknown(), "point"),
  showCursor: v.optional(flag, false),
  graspButton: v.optional(graspButtonSchema, 0),
  workspace: v.optional(
    fields({
      center: v.custom<HapticWorkspace["center"]>(
        (center) => ["x", "y", "z"].every((axis) => v.is(coordinate, (center as Record<string, unknown>)?.[axis])),
        "must be a finite Vector3",
      ),
      radius: numberFrom(1e-9, 1e8),
    }),
  ),
  stiffness: v.optional(stiffnessSchema),
  rate: v.optional(numberFrom(LEAST_RATE, GREATEST_RATE), SERVO_RATE),
  record: v.optional(flag, false),
  cacheBytes: v.optional(numberFrom(0, 1e12), 256e6),
  pointer: v.optional(flag, true),
  keyboard: v.optional(flag, true),
  createWorker: v.optional(v.custom<WorkerFactory>((value) => typeof value === "function", "must be a function")),
  signal: v.optional(
    v.custom<AbortSignal>((value) => typeof (value as AbortSignal)?.aborted === "boolean", "must be an AbortSignal"),
  ),
});

let hasAdvised = false;

function canShareMemory(isOnlyBaking: boolean): boolean {
  const isShared = typeof SharedArrayBuffer === "function" && globalThis.crossOriginIsolated !== false;
  if (!isShared && !isOnlyBaking && !hasAdvised) {
    hasAdvised = true;
    Logger.Warn(
      "babylon-haptics is using messages between threads, which keeps one core busy. To use shared memory, serve " +
        "the page with Cross-Origin-Opener-Policy: same-origin and Cross-Origin-Embedder-Policy: require-corp.",
    );
  }
  return isShared;
}

async function start(
  scene: Scene,
  options: v.InferOutput<typeof optionsSchema> & { tool: ToolChoice },
  signal: AbortSignal,
): Promise<HapticsComponent> {
  const others = options.device === "simulated" ? undefined : await import("./otherDevices.js");
  const devices: DeviceSettings[] = others?.resolveDevices(options.device) ?? [{ type: "simulated" }];
  const { createWorker = others?.createDriverWorker ?? createInlineWorker } = options;
  const isShared = canShareMemory(devices.every(({ type }) => type === "bridge"));
  const isLeftHanded = !scene.useRightHandedSystem;
  const loops: Loop[] = [];
  const group = new LoopGroup(loops);
  const local = devices.filter(({ type }) => type !== "bridge");
  const linked: ComponentSettings["devices"][number][] = [];
  let own: Loop | undefined;
  try {
    for (const settings of devices) {
      if (others && settings.type === "bridge") {
        const bridge = await others.BridgeClient.start({
          url: settings.url as string,
          rate: options.rate,
          isLeftHanded,
          createWorker,
          signal,
        });
        loops.push(bridge);
        linked.push(...bridge.links.map((link) => ({ link, settings })));
        continue;
      }
      own ??= await LoopClient.start({
        createWorker,
        isShared,
        isLeftHanded,
        devices: local,
        isRecorded: options.record,
        rate: options.rate,
        signal,
      });
      if (!loops.includes(own)) loops.push(own);
      linked.push({ link: own.links[local.indexOf(settings)], settings });
    }
    signal.throwIfAborted();
    const library = new ShapeLibrary(createWorker, isShared, options.cacheBytes);
    const haptics = new HapticsComponent(scene, group, library, { ...options, devices: linked, isShared });
    haptics.showCursor = options.showCursor;
    await haptics.cursorViews.ready;
    return haptics;
  } catch (error) {
    await group.stop();
    throw error;
  }
}

/** Starts the haptic loop for a scene. If the scene has one already, that is returned and the options are unused. */
export async function enableHaptics(scene: Scene, options: HapticsOptions = {}): Promise<Haptics> {
  if (typeof scene?._getComponent !== "function")
    throw new TypeError("enableHaptics: the first argument must be a Babylon scene");
  const given = parse("enableHaptics", optionsSchema, options);
  const settings = { ...given, tool: chooseTool("enableHaptics", given.tool, scene) };
  return joinHaptics(scene, (signal) => start(scene, settings, signal), settings.signal);
}
