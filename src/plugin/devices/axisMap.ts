import * as v from "valibot";
import type { DeviceReading, FullLimits, HapticDriver } from "./device.js";

/** For the user's right, up and towards in turn: one of the driver's axes, from 0, and 1 or -1. */
export type AxisMap = readonly { readonly axis: number; readonly sign: number }[];

export const AXIS_NAMES = "xyz";
export const SAME_AXES = "x,y,z";

export function readAxisMap(text = SAME_AXES): AxisMap {
  return text.split(",").map((part) => ({
    axis: AXIS_NAMES.indexOf(part.trim().slice(-1).toLowerCase()),
    sign: part.trim().startsWith("-") ? -1 : 1,
  }));
}

export function writeAxisMap(map: AxisMap): string {
  return map.map(({ axis, sign }) => `${sign < 0 ? "-" : ""}${AXIS_NAMES[axis]}`).join();
}

/** The one map that does the work of `outer` applied to a driver that has `inner`. */
export function composeAxisMaps(outer: AxisMap, inner: AxisMap): AxisMap {
  return outer.map(({ axis, sign }) => ({ axis: inner[axis].axis, sign: sign * inner[axis].sign }));
}

export const axisMapSchema = v.custom<string>(
  (text) =>
    typeof text === "string" &&
    /^\s*[-+]?[xyz]\s*(,\s*[-+]?[xyz]\s*){2}$/i.test(text) &&
    new Set(readAxisMap(text).map(({ axis }) => axis)).size === 3,
  'must name each of x, y and z once, as in "x,-z,y"',
);

/** A driver whose encoders and motors are wired otherwise than it believes. Rotation and torque pass unchanged. */
export function withAxisMaps(
  driver: HapticDriver & { limits: FullLimits },
  position: AxisMap,
  force: AxisMap,
): HapticDriver {
  const own: DeviceReading = {
    position: new Float64Array(3),
    rotation: Float64Array.of(0, 0, 0, 1),
    buttons: 0,
    opening: 0,
    fault: "",
  };
  const command = new Float64Array(3);
  const forceAxes = force.map(({ axis }) => driver.limits.forceAxes[axis]) as [boolean, boolean, boolean];
  return {
    name: driver.name,
    limits: { ...driver.limits, forceAxes },
    read(reading, clock): boolean {
      own.fault = "";
      const isNew = driver.read(own, clock);
      for (let i = 0; i < 3; i++) reading.position[i] = position[i].sign * own.position[position[i].axis] + 0;
      reading.rotation.set(own.rotation);
      reading.buttons = own.buttons;
      reading.opening = own.opening;
      reading.fault = own.fault;
      return isNew;
    },
    write(wanted, torque, grip): void {
      for (let i = 0; i < 3; i++) command[force[i].axis] = force[i].sign * wanted[i] + 0;
      driver.write(command, torque, grip);
      for (let i = 0; i < 3; i++) wanted[i] = force[i].sign * command[force[i].axis] + 0;
    },
    close: () => driver.close(),
  };
}
