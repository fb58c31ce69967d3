import type { Volume } from "../../volumes/volumeSet.js";
import { MAX_MOVED_VOXELS, MovedVoxel } from "../transport/protocol.js";

/** Surface voxels compared in one tick. */
const LOOKS = 2000;
/** Voxels. A smaller change is not seen. */
const VISIBLE = 0.01;

interface Sent {
  readonly displacements: Float32Array;
  next: number;
  /** The volume's revision when it was last looked at, and how many voxels must be looked at to catch up with that. */
  revision: number;
  unseen: number;
}

/** Tells the page how the volumes' surfaces have moved, a few voxels in each sample. */
export class VolumeFeed {
  /** The body that the last call wrote of. */
  body = 0;
  private readonly sent = new WeakMap<Volume, Sent>();
  private turn = 0;

  /** Call it, outside the tick, when there may be a new volume. With `isLost`, everything is sent again. */
  follow(volumes: readonly Volume[], isLost: boolean): void {
    for (const volume of volumes) {
      const known = this.sent.get(volume);
      if (known && !isLost) continue;
      const displacements = known?.displacements ?? new Float32Array(3 * volume.lattice.surface.length);
      if (isLost) displacements.fill(Number.NaN);
      this.sent.set(volume, { displacements, next: 0, revision: -1, unseen: 0 });
    }
  }

  /** Returns how many voxels it wrote. They are all of one volume, and the volumes take turns. */
  write(sample: Float64Array, at: number, volumes: readonly Volume[]): number {
    for (let tries = 0; tries < volumes.length; tries++) {
      this.turn = (this.turn + 1) % volumes.length;
      const volume = volumes[this.turn];
      const sent = this.sent.get(volume);
      if (!sent) continue;
      if (sent.revision !== volume.mail.revision) sent.unseen = volume.lattice.surface.length;
      sent.revision = volume.mail.revision;
      this.body = volume.body.id;
      if (sent.unseen > 0) return this.writeChanges(sample, at, volume, sent);
    }
    return 0;
  }

  private writeChanges(sample: Float64Array, first: number, { lattice, mail }: Volume, sent: Sent): number {
    const { surface } = lattice;
    const known = sent.displacements;
    let count = 0;
    for (let looks = Math.min(LOOKS, sent.unseen); looks > 0 && count < MAX_MOVED_VOXELS; looks--) {
      const i = sent.next;
      const cell = surface[i];
      sent.next = i + 1 < surface.length ? i + 1 : 0;
      sent.unseen--;
      let change = 0;
      for (let axis = 0; axis < 3; axis++)
        change += Math.abs(mail.displacements[3 * cell + axis] - known[3 * i + axis]);
      if (change < VISIBLE) continue;
      const at = first + count++ * MovedVoxel.stride;
      sample[at + MovedVoxel.cell] = cell;
      for (let axis = 0; axis < 3; axis++)
        sample[at + MovedVoxel.displacement + axis] = known[3 * i + axis] = mail.displacements[3 * cell + axis];
    }
    return count;
  }
}
