import { STICK } from "./hidDevices.js";
import { pidDescriptor } from "./pidDescriptor.js";

export const JOYSTICK = { type: "joystick", ...STICK, descriptor: pidDescriptor(false) };
export const TWO_DIY = { type: "2diy", model: "v3", path: "emulated" };
