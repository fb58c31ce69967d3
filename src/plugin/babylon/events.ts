import type { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { Logger } from "@babylonjs/core/Misc/logger.js";
import type { Observable } from "@babylonjs/core/Misc/observable.js";
import type { DEVICE_STATES } from "../devices/deviceLoop.js";
import type { BakeStage } from "../shapes/bake.js";
import type { HapticContact } from "./cursor/hapticCursor.js";
import { GuardedObservable } from "./guardedObservable.js";
import type { HapticProxy } from "./proxy/hapticProxy.js";

export interface BakeProgress {
  readonly proxy: HapticProxy;
  readonly stage: BakeStage;
  /** Of this stage, from 0 to 1. */
  readonly fraction: number;
}

export interface ButtonChange {
  /** From 0. By default button 0 grasps. */
  readonly button: number;
  readonly pressed: boolean;
}

/** The force is zero, but when `"ready"`, or unknown when `"unresponsive"` or `"disconnected"`. `"stopped"` is final. */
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
 * observer's second argument is the cursor concerned. What an observer throws becomes an error event.
 */
export class HapticEvents {
  /** The cursor, or what it holds, has begun to touch a proxy. */
  readonly onContactBeginObservable: Observable<HapticProxy> = observableOf(this);
  readonly onContactEndObservable: Observable<HapticProxy> = observableOf(this);
  /** It has begun to touch a mesh or a sub-mesh, of the same proxy or another, or another cursor. */
  readonly onContactObservable: Observable<HapticContact> = observableOf(this);
  /** Its position has gone into, or out of, a closed proxy with `sides: "none"`. */
  readonly onZoneEnterObservable: Observable<HapticProxy> = observableOf(this);
  readonly onZoneExitObservable: Observable<HapticProxy> = observableOf(this);
  readonly onGraspObservable: Observable<HapticProxy> = observableOf(this);
  readonly onReleaseObservable: Observable<HapticProxy> = observableOf(this);
  readonly onButtonObservable: Observable<ButtonChange> = observableOf(this);
  readonly onDeviceStateObservable: Observable<DeviceState> = observableOf(this);
  readonly onBakeProgressObservable: Observable<BakeProgress> = observableOf(this);
  /** Once for every servo tick since the last frame, up to two seconds' worth. */
  readonly onForceObservable: Observable<ForceSample> = observableOf(this);
  /** An error that no call could throw. With no observer, it goes to Babylon's log. */
  readonly onErrorObservable: Observable<Error> = new GuardedObservable((error) => Logger.Error(error.message));
}

export function reportError(events: HapticEvents, error: Error): void {
  if (events.onErrorObservable.hasObservers()) events.onErrorObservable.notifyObservers(error);
  else Logger.Error(error.message);
}

function observableOf<Data>(events: HapticEvents): Observable<Data> {
  return new GuardedObservable((error) => reportError(events, error));
}
