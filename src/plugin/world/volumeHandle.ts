import type { Vec3Like } from "../math/vector.js";
import { BodyHandle, type HapticBody } from "./bodyHandle.js";

/** A soft body. Remove it with `removeBody`. */
export interface HapticVolume extends HapticBody {
  /** Whether a wave is still spreading through it. Until it ends, links may be past their limits. */
  readonly isPropagating: boolean;
  /** Where the voxel with these indices is now, in the world. */
  positionOf(voxel: Vec3Like): Float64Array;
}

export class VolumeHandle extends BodyHandle implements HapticVolume {
  get isPropagating(): boolean {
    return this.body.volume?.mail.isPropagating ?? false;
  }

  positionOf(voxel: Vec3Like): Float64Array {
    const { volume } = this.body;
    if (!volume) throw new Error("positionOf: the volume has been removed");
    const { size } = volume.lattice;
    if (!size.every((count, axis) => Number.isInteger(voxel?.[axis]) && voxel[axis] >= 0 && voxel[axis] < count - 2)) {
      throw new RangeError(
        `positionOf: the voxel must be three whole numbers, from 0 to under ${size.map((count) => count - 2).join(", ")}`,
      );
    }
    const place = new Float64Array(3);
    volume.mail.occupancy.placeOf(place, voxel[0] + 1 + size[0] * (voxel[1] + 1 + size[1] * (voxel[2] + 1)));
    volume.toWorld(place, place);
    return place;
  }
}
