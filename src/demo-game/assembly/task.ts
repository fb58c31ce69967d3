import type { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import type { Haptics } from "babylon-haptics";

/** One thing to assemble. Its loose part goes on along X, and turns about X. */
export interface AssemblyTask {
  /** All that is shown for it. */
  readonly meshes: readonly Mesh[];
  /** The heading of its readout, and the name of its loose part. */
  readonly measure: string;
  readonly part: string;
  reset(): void;
  /** Called in each frame. */
  describe(haptics: Haptics): { hint: string; readout: string };
}
