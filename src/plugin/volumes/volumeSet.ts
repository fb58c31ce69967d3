import { MAX_TOOLS } from "../collision/contactRecords.js";
import type { CollisionFilter } from "../collision/filter.js";
import type { SurfaceMaterial } from "../materials/material.js";
import type { Clock } from "../math/clock.js";
import type { Pose } from "../math/pose.js";
import { toLocal, toParent } from "../math/pose.js";
import type { Shape } from "../shapes/shape.js";
import { ChainMail } from "./chainmail/chainMail.js";
import type { Lattice } from "./chainmail/lattice.js";
import { LatticeSampler } from "./chainmail/latticeSampler.js";
import { VolumeProbe } from "./chainmail/volumeProbe.js";
import { MAX_VOLUMES } from "./volumeOptions.js";
import { VolumePressure } from "./volumePressure.js";

/** Voxels that sponsor their neighbours, and that relax, in one tick. The volumes that are moving share them. */
const SPONSORSHIPS = 800;
const RELAXATIONS = 600;

/** What a volume needs of the body that it fills. */
export interface VolumeOwner extends CollisionFilter {
  readonly id: number;
  readonly pose: Pose;
  readonly placement: number;
  readonly shape: Shape;
  readonly material: SurfaceMaterial;
  volume: Volume | undefined;
}

/** The soft inside of a body. Points, spheres and lines feel this, and all else meets the body's surface as it is at rest. */
export class Volume {
  readonly mail: ChainMail;
  readonly sampler: LatticeSampler;
  /** For each tool's slot. */
  readonly probes: VolumeProbe[];
  /** When a tool last touched it. */
  lastTouched = Number.NEGATIVE_INFINITY;
  /** The next surface voxel to be tried against other volumes. */
  nextToTry = 0;

  constructor(
    readonly body: VolumeOwner,
    readonly lattice: Lattice,
    memory?: ArrayBuffer,
  ) {
    this.mail = new ChainMail(lattice, memory);
    this.sampler = new LatticeSampler(lattice);
    this.probes = Array.from({ length: MAX_TOOLS }, () => new VolumeProbe(this.mail));
  }

  /** From the world to the lattice's coordinates, and back. `out` may be the point. */
  toLattice(out: Float64Array, point: Float64Array): void {
    const { origin, spacing } = this.lattice;
    toLocal(out, 0, this.body.pose, point, 0);
    for (let axis = 0; axis < 3; axis++) out[axis] = (out[axis] - origin[axis]) / spacing;
  }

  toWorld(out: Float64Array, point: Float64Array): void {
    const { origin, spacing } = this.lattice;
    for (let axis = 0; axis < 3; axis++) out[axis] = origin[axis] + spacing * point[axis];
    toParent(out, 0, this.body.pose, out, 0);
  }
}

export class VolumeSet {
  readonly all: Volume[] = [];
  private readonly pressure = new VolumePressure();

  /** Makes a body soft, or rigid again without a lattice. Past the limit it stays rigid. */
  set(body: VolumeOwner, lattice: Lattice | undefined, memory?: ArrayBuffer): void {
    const { all } = this;
    const former = body.volume;
    if (former) all.splice(all.indexOf(former), 1);
    const volume = lattice && all.length < MAX_VOLUMES ? new Volume(body, lattice, memory) : undefined;
    body.volume = volume;
    if (volume) all.push(volume);
    if (!volume || !former) return;
    const convert = (out: Float64Array, point: Float64Array): void => {
      const [from, to] = [former.lattice, volume.lattice];
      const scale = from.spacing / to.spacing;
      for (let axis = 0; axis < 3; axis++)
        out[axis] = (from.origin[axis] - to.origin[axis]) / to.spacing + scale * point[axis];
    };
    for (let slot = 0; slot < MAX_TOOLS; slot++) volume.probes[slot].takeOver(former.probes[slot], convert);
  }

  step(clock: Clock): void {
    const { all } = this;
    let moving = 0;
    for (let i = 0; i < all.length && all.length > 1; i++) this.pressure.apply(all[i], all);
    for (let i = 0; i < all.length; i++) if (!all[i].mail.isAtRest) moving++;
    for (let i = 0; i < all.length && moving > 0; i++)
      all[i].mail.step((SPONSORSHIPS / moving) | 0, (RELAXATIONS / moving) | 0, clock);
  }
}
