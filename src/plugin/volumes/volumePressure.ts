import { collide } from "../collision/filter.js";
import { toParent } from "../math/pose.js";
import { distance3, length3, subtract3, vec3 } from "../math/vector.js";
import type { Volume } from "./volumeSet.js";

/** In one tick, among all the volumes: surface voxels looked at, and those of them looked up in another's map. */
const LOOKS = 1200;
const LOOK_UPS = 160;
/** Voxels by which one look pushes the other volume back. */
const PUSH = 0.15;

const [place, there, ahead, own] = [vec3(), vec3(), vec3(), vec3()];
const [sphere, otherSphere] = [new Float64Array(4), new Float64Array(4)];

/** Of two that meet, the one that a tool touched last pushes, or else the one that was added last. The other gives way. */
function pushes(volume: Volume, other: Volume): boolean {
  return volume.lastTouched === other.lastTouched
    ? volume.body.id > other.body.id
    : volume.lastTouched > other.lastTouched;
}

/** Writes a sphere that holds the volume, however it has been deformed. */
function bound(sphere: Float64Array, { body, mail, lattice }: Volume): void {
  toParent(sphere, 0, body.pose, body.shape.sphere, 0);
  sphere[3] = body.shape.sphere[3] + 2 * mail.farthest * lattice.spacing;
}

/** Keeps volumes out of each other. A few of one's surface voxels are looked up in the other's occupancy map in each tick. */
export class VolumePressure {
  private lookUps = 0;

  apply(volume: Volume, all: readonly Volume[]): void {
    let near = 0;
    for (let i = 0; i < all.length; i++) {
      if (all[i] === volume || !collide(volume.body, all[i].body) || !pushes(volume, all[i])) continue;
      bound(sphere, volume);
      bound(otherSphere, all[i]);
      if (distance3(sphere, 0, otherSphere, 0) < sphere[3] + otherSphere[3]) near |= 1 << i;
    }
    const { surface } = volume.lattice;
    const shares = all.length - 1;
    this.lookUps = (LOOK_UPS / shares) | 0;
    for (
      let looks = Math.min(surface.length, (LOOKS / shares) | 0);
      near !== 0 && looks > 0 && this.lookUps > 0;
      looks--
    ) {
      const cell = surface[volume.nextToTry] | 0;
      volume.nextToTry = (volume.nextToTry + 1) % surface.length;
      volume.mail.occupancy.placeOf(place, cell);
      volume.toWorld(place, place);
      for (let i = 0; i < all.length; i++) if (near & (1 << i)) this.press(volume, cell, all[i]);
    }
  }

  /** For the voxel that is at `place`. */
  private press(volume: Volume, cell: number, other: Volume): void {
    const { mail, sampler, lattice } = other;
    other.toLattice(there, place);
    for (let axis = 0; axis < 3; axis++) {
      if (there[axis] < -1 - mail.farthest || there[axis] > lattice.size[axis] + mail.farthest) return;
    }
    const { size, density } = volume.lattice;
    for (let axis = 0, step = 1; axis < 3; step *= size[axis++])
      ahead[axis] = density[cell - step] - density[cell + step];
    const slope = length3(ahead);
    if (slope === 0) return;
    this.lookUps--;
    // The surface is half a voxel out from the voxel's middle.
    volume.mail.occupancy.placeOf(own, cell);
    for (let axis = 0; axis < 3; axis++) ahead[axis] = own[axis] + (0.5 * ahead[axis]) / slope;
    volume.toWorld(ahead, ahead);
    other.toLattice(ahead, ahead);
    if (!mail.occupancy.find(ahead)) return;
    subtract3(ahead, ahead, there);
    sampler.locate(mail.occupancy.material);
    const stride = (PUSH * Math.min(1, 8 * sampler.excess)) / length3(ahead);
    sampler.interpolate(there, mail.displacements);
    for (let axis = 0; axis < 3; axis++) there[axis] += stride * ahead[axis];
    for (let i = 0; i < sampler.count; i++) mail.push(sampler.cells[i], there);
  }
}
