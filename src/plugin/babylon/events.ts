import type { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { Logger } from "@babylonjs/core/Misc/logger.js";
import { Observable } from "@babylonjs/core/Misc/observable.js";
import type { DEVICE_STATES } from "../devices/deviceLoop.js";
import type { BakeStage } from "../world/bake.js";
import type { HapticProxy } from "./hapticProxy.js";

export interface BakeProgress {
  readonly proxy: HapticProxy;
  readonly stage: BakeStage;
  /** Of this stage, from 0 to 1. */
  readonly fraction: number;
}

export interface ButtonChange {
  /** From 0. Button 0 grasps. */
  readonly button: number;
  readonly pressed: boolean;
}

/** The force is zero, but when `"ready"`, or unknown when `"unresponsive"`. `"stopped"` is final. */
export type DeviceState = (typeof DEVICE_STATES)[number] | "unresponsive" | "stopped";

/** One servo tick. The object is used again for the next, so copy what you keep. */
export interface ForceSample {
  /** Seconds, on the servo loop's clock. */
  time: number;
  /** What the device was told: newtons and newton metres, on the scene's axes. */
  readonly force: Vector3;
  readonly torque: Vector3;
}

/**
 * The plugin's events. They are delivered on the page's thread, before a frame is drawn. The `target` of an
 * observer's second argument is the cursor concerned.
 */
export class HapticEvents {
  /** The cursor, or what it holds, has begun to touch a proxy. */
  readonly onContactBeginObservable = new Observable<HapticProxy>();
  readonly onContactEndObservable = new Observable<HapticProxy>();
  readonly onGraspObservable = new Observable<HapticProxy>();
  readonly onReleaseObservable = new Observable<HapticProxy>();
  readonly onButtonObservable = new Observable<ButtonChange>();
  readonly onDeviceStateObservable = new Observable<DeviceState>();
  readonly onBakeProgressObservable = new Observable<BakeProgress>();
  /** Once for every servo tick since the last frame, up to two seconds' worth. */
  readonly onForceObservable = new Observable<ForceSample>();
  /** An error that no call could throw. With no observer, it goes to Babylon's log. */
  readonly onErrorObservable = new Observable<Error>();
}

export function reportError(events: HapticEvents, error: Error): void {
  if (events.onErrorObservable.hasObservers()) events.onErrorObservable.notifyObservers(error);
  else Logger.Error(error.message);
}
