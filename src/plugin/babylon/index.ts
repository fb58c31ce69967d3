export type { HapticMaterial } from "../materials/material.js";
export type { HapticStats } from "../runtime/loopStats.js";
export type { HapticCursor } from "./cursor.js";
export { enableHaptics, type HapticsOptions } from "./enableHaptics.js";
export type { BakeProgress, ButtonChange, DeviceState, ForceSample } from "./events.js";
export { HapticProxy, type HapticProxyOptions } from "./hapticProxy.js";
export type { Haptics } from "./hapticsComponent.js";
