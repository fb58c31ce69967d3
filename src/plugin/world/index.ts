export type { DetailSettings } from "../contact/clod/errorMetrics.js";
export type { MeshData } from "../geometry/mesh.js";
export type { HapticMaterial } from "../materials/material.js";
export { type BakeOptions, type BakeStage, bakeShape } from "./bake.js";
export type { HapticBody, HapticTool } from "./handles.js";
export { HapticWorld } from "./hapticWorld.js";
export type { BodyOptions, ToolOptions, WorldOptions } from "./options.js";
export type { BakedShape, ToolKind } from "./shape.js";
