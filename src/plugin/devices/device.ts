import * as v from "valibot";
import type { Clock } from "../math/clock.js";
import { createPose, POSE_FIELDS, ROTATION } from "../math/pose.js";
import { UNSET } from "../math/unset.js";
import { fields, flag, numberFrom, parse } from "../math/validation.js";

/** In one world. */
export const MAX_DEVICES = 8;

/** What a device can safely do, in SI units. */
export interface DeviceLimits {
  readonly maxForce: number;
  /** The stiffest wall that it can show at `ratedRate`. A slower loop gets less, in proportion. */
  readonly maxStiffness: number;
  /** From the centre of its workspace, in every direction that it moves in. */
  readonly workspaceRadius: number;
  /** Default 0: it has no torque output. */
  readonly maxTorque?: number;
  /** The most damping that it can show. Default 0, which also turns the passivity controller off. */
  readonly maxDamping?: number;
  /** Newton metres a radian, and that for each radian a second: the same two for torque. Default: the linear ratings, on a lever of `maxTorque / maxForce`. */
  readonly maxAngularStiffness?: number;
  readonly maxAngularDamping?: number;
  /** Readings a second. Default 1000. */
  readonly ratedRate?: number;
  /** Above this the force is cut. Default 2. */
  readonly maxSpeed?: number;
  /** Seconds without a new reading after which the force is cut. Default 0.03. */
  readonly staleAfter?: number;
  /** Seconds from a command to the motors. Default 0.001. */
  readonly latency?: number;
  /** Which of X, Y and Z it can push along. Default: all. */
  readonly forceAxes?: readonly [boolean, boolean, boolean];
  /** False if nothing in it can move the hand, as with a rumble motor. Default true. */
  readonly hasMotors?: boolean;
  /** True if it takes its pose when opened to be its home. After reconnecting, it is then halted until told to resume. */
  readonly needsHoming?: boolean;
  /** Metres between the fingers of its gripper, wide open. Default 0: it has no gripper. */
  readonly maxOpening?: number;
  /** The most force with which its gripper can push the fingers apart. Default 0. */
  readonly maxGripForce?: number;
}

export type FullLimits = Required<DeviceLimits>;

export const limitsSchema = fields({
  maxForce: numberFrom(1e-3, 1000),
  maxStiffness: numberFrom(1e-3, 1e7),
  workspaceRadius: numberFrom(1e-3, 10),
  maxTorque: v.optional(numberFrom(0, 1000), 0),
  maxDamping: v.optional(numberFrom(0, 1000), 0),
  maxAngularStiffness: v.optional(numberFrom(0, 1e19)),
  maxAngularDamping: v.optional(numberFrom(0, 1e19)),
  ratedRate: v.optional(numberFrom(1, 8000), 1000),
  maxSpeed: v.optional(numberFrom(0.01, 100), 2),
  staleAfter: v.optional(numberFrom(0, 0.045), 0.03),
  latency: v.optional(numberFrom(0, 0.03), 0.001),
  forceAxes: v.optional(v.strictTuple([flag, flag, flag], "must be a list of three flags"), [true, true, true]),
  hasMotors: v.optional(flag, true),
  needsHoming: v.optional(flag, false),
  maxOpening: v.optional(numberFrom(0, 1), 0),
  maxGripForce: v.optional(numberFrom(0, 100), 0),
});

/** Throws if a driver's limits are missing or absurd. */
export function fullLimits(limits: DeviceLimits): FullLimits {
  const given = parse("The driver", limitsSchema, limits, "limits");
  const leverSquared = (given.maxTorque / given.maxForce) ** 2;
  const {
    maxAngularStiffness = given.maxStiffness * leverSquared,
    maxAngularDamping = given.maxDamping * leverSquared,
  } = given;
  return { ...given, maxAngularStiffness, maxAngularDamping };
}

/** One reading. A device's frame is right-handed, in metres: +X to the user's right, +Y up, +Z towards the user. */
export interface DeviceReading {
  readonly position: Float64Array;
  /** `[x, y, z, w]`. It starts as no rotation. */
  readonly rotation: Float64Array;
  /** A bit for each button. By default the first grasps. */ buttons: number;
  /** With `maxOpening`: metres between the gripper's fingers. */
  opening: number;
  /** Set it to say what is wrong with a reading. The force is then zero until a good one comes. */
  fault: string;
}

export class DeviceSample implements DeviceReading {
  readonly pose = createPose();
  readonly position = this.pose.subarray(0, ROTATION);
  readonly rotation = this.pose.subarray(ROTATION, POSE_FIELDS);
  buttons = 0;
  opening = UNSET;
  fault = "";
  /** A lifted handle goes from place to place without touching anything, like a pen off the page. */
  isLifted = false;
}

/**
 * A driver. It runs in the servo worker, and `read` and `write` are called once a tick, so they must not block.
 * If either throws, the device is taken to be unplugged: it is closed, and opened again each second.
 */
export interface HapticDriver {
  readonly name: string;
  readonly limits: DeviceLimits;
  /** Fills in the reading and returns true if the device has given a new one. `clock.dt` is the tick's seconds, up to 0.045. */
  read(reading: DeviceReading, clock: Readonly<Clock>): boolean;
  /**
   * Newtons and newton metres, within the limits. A driver that has to send less lowers them in place. `grip` has one
   * number: the newtons that push the gripper's fingers apart. Where it is left out, that is zero.
   */
  write(force: Float64Array, torque: Float64Array, grip?: Float64Array): void;
  /** Called after a last command of zero, which it must see delivered. */
  close(): void | Promise<void>;
}
