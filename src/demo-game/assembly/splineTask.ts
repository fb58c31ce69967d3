import type { Camera } from "@babylonjs/core/Cameras/camera.js";
import { Quaternion, Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { HapticProxy, type Haptics } from "babylon-haptics";
import type { Models } from "../stage/models.js";
import type { Finishes } from "./finishes.js";
import type { AssemblyTask } from "./task.js";

const HINTS = {
  free: "Drag the shaft into the hub. It has half a millimetre to spare.",
  holding: "Line it up with the bore. Shift + drag up or down turns its splines.",
  seated: "Seated. While you hold it, marks show the local minima of distance. Red is the least.",
};
/** Metres: where the shaft's nose starts, how far in it is when seated, and where its springs begin. */
const START = { along: -0.02, up: 0.02 };
const SEATED = 0.034;
const CUTOFF = 0.0007;
/** Radians that the splines start out of line by. */
const TWIST = 0.2;

function describeGap({ cursor: { clearance, minima } }: Haptics): string {
  if (minima.length === 0) return `over ${(1000 * CUTOFF).toFixed(1)} mm`;
  return `${(1000 * clearance).toFixed(2)} mm, ${minima.length} ${minima.length === 1 ? "minimum" : "minima"}`;
}

/** A splined shaft goes into its hub, kept clear by springs. */
export function createSplineTask(model: Models, finishes: Finishes, camera: Camera): AssemblyTask {
  const [shaft, hub] = [model("shaft"), model("hub")];
  [shaft.material, hub.material] = [finishes.brass, finishes.glass];
  new HapticProxy(hub, { material: "metal" });
  new HapticProxy(shaft, { material: "metal", graspable: true, contact: "lmd", cutoff: CUTOFF });
  return {
    meshes: [shaft, hub],
    measure: "Clearance",
    part: "shaft",
    // In the plane that dragging moves it in, so that a mouse alone gets it home.
    reset(): void {
      const up = camera.getDirection(Vector3.Up());
      shaft.position.copyFrom(Vector3.Right().scale(START.along).add(up.scale(START.up)));
      shaft.rotationQuaternion = Quaternion.RotationAxis(Vector3.Right(), TWIST);
    },
    describe(haptics): ReturnType<AssemblyTask["describe"]> {
      const { x, y, z } = shaft.position;
      const isSeated = x > SEATED && x < 2 * SEATED && Math.hypot(y, z) < 4 * CUTOFF;
      const { grasped } = haptics.cursor;
      return {
        hint: isSeated ? HINTS.seated : grasped ? HINTS.holding : HINTS.free,
        readout: grasped ? describeGap(haptics) : "hold the shaft",
      };
    },
  };
}
