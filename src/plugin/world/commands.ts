import type { CollisionFilter } from "../collision/filter.js";
import type { DynamicSpec } from "../dynamics/dynamicSpec.js";
import type { EffectSpec } from "../materials/effect.js";
import type { SurfaceMaterial } from "../materials/material.js";
import type { Pose } from "../math/pose.js";
import type { Shape } from "../shapes/shape.js";
import type { ToolSpec } from "../tools/toolSpec.js";
import type { Lattice } from "../volumes/chainmail/lattice.js";

/**
 * Every change to a world. `HapticWorld`, the workers and a replay all apply these, to a `Simulation` and to its
 * `ContactScene`. Between threads a shape is named by its id, and a material is packed.
 */
export type WorldCommand<ShapeRef = Shape, Material = SurfaceMaterial> =
  | ({
      type: "body";
      id: number;
      shape: ShapeRef;
      pose: Pose;
      material: Material;
      isScenery?: boolean;
    } & Partial<CollisionFilter>)
  | { type: "dropBody"; id: number }
  /** The body has other triangles from now on. Whatever touches it stays on the same side. */
  | { type: "reshape"; id: number; shape: ShapeRef }
  /** Without a spec, the body is no longer dynamic. */
  | { type: "dynamics"; id: number; spec?: DynamicSpec }
  /** Without a lattice, the body is rigid again. `memory` is for its moving state, if another thread has allocated that. */
  | { type: "volume"; id: number; lattice?: Lattice; memory?: ArrayBuffer }
  /** These two are for a body or, with minus its id, for a tool. */
  | { type: "material"; id: number; material: Material }
  | ({ type: "filter"; id: number } & CollisionFilter)
  | { type: "effect"; id: number; spec: EffectSpec }
  | { type: "dropEffect"; id: number };

/** Changes that only a host can make. It knows which tool each device has, and which shapes are stages of one bake. */
export type HostCommand =
  /** It takes the place of the tool that it `replaces`. If it `isReshaped`, it stays on that one's side of each surface. */
  | { type: "tool"; spec: ToolSpec; shape: Shape | undefined; replaces?: number; isReshaped?: boolean }
  | { type: "dropTool"; id: number }
  /** A later stage of the same bake replaces the earlier one in every body. */
  | { type: "upgrade"; former: Shape; shape: Shape };

export type SceneCommand = WorldCommand | HostCommand;
