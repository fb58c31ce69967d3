export type { HapticStats } from "../runtime/loopStats.js";
export type { HapticCursor } from "./cursor.js";
export { enableHaptics, type HapticsOptions } from "./enableHaptics.js";
export type { BakeProgress, ButtonChange, DeviceState, ForceSample } from "./events.js";
export { HapticProxy, type HapticProxyOptions } from "./hapticProxy.js";
export type { Haptics } from "./hapticsComponent.js";
export type { HapticMaterial } from "./proxyMaterial.js";
export type { HapticEffect, HapticEffectOptions } from "./sceneEffects.js";
