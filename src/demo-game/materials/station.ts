import type { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { HapticEffectOptions, HapticMaterial, HapticProxy } from "babylon-haptics";
import type { Parts } from "./parts.js";

/** One thing to touch. */
export interface Station {
  readonly name: string;
  /** What to look for in the plot. */
  readonly note: string;
  build(parts: Parts): Exhibit;
}

export interface Exhibit {
  /** Shown as its code. */
  readonly material?: HapticMaterial;
  readonly effect?: HapticEffectOptions;
  /** The scripted stroke goes left to right at this height over the tile, in metres. Default: 3 mm into it. */
  readonly strokeHeight?: number;
  /** The script presses straight down to that height instead. */
  readonly isPressed?: boolean;
  /** The script holds this, at this height over the tile, from its place of rest. */
  readonly held?: { readonly proxy: HapticProxy; readonly home: Vector3; readonly gripHeight: number };
}
