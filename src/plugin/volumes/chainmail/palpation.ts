import { UNSET } from "../../math/unset.js";
import { tangentBasis, vec3 } from "../../math/vector.js";
import type { Lattice } from "./lattice.js";
import { LatticeSampler } from "./latticeSampler.js";

/** Rays into the material: one straight down, and a ring that leans outwards by this much. */
const RING = 6;
const LEAN = 0.35;
const SAMPLES = 8;
/** Voxels from which a touch is felt at once, and how many more for each voxel that it is pressed. */
const REACH = 3;
const REACH_PER_DEPTH = 3;
const ACROSS = Float64Array.from({ length: 2 * (RING + 1) }, (_, i) =>
  i < 2 ? 0 : LEAN * Math.cos((2 * Math.PI * (i >> 1)) / RING - ((i % 2) * Math.PI) / 2),
);

const [u, v, point] = [vec3(), vec3(), vec3()];

/**
 * How stiff the material under a touch is: the mean over a cone that reaches deeper the harder it is pressed. It does not
 * depend on how far a wave has got, so a stab and a slow press feel the same.
 */
export class Palpation {
  /** Set it before `measure`, in voxels. */
  depth = UNSET;
  /** From 0 to 1. */
  stiffness = UNSET;
  private readonly sampler: LatticeSampler;

  constructor(private readonly lattice: Lattice) {
    this.sampler = new LatticeSampler(lattice);
  }

  measure(touched: Float64Array, normal: Float64Array): void {
    const { sampler, lattice } = this;
    const reach = REACH + REACH_PER_DEPTH * this.depth;
    let sum = 0;
    let total = 1e-9;
    tangentBasis(u, v, normal);
    for (let ray = 0; ray <= RING; ray++) {
      for (let sample = 0; sample < SAMPLES; sample++) {
        const along = (reach * sample) / SAMPLES;
        for (let axis = 0; axis < 3; axis++)
          point[axis] =
            touched[axis] + along * (ACROSS[2 * ray] * u[axis] + ACROSS[2 * ray + 1] * v[axis] - normal[axis]);
        sampler.locate(point);
        const weight = Math.max(0, sampler.excess + 0.25) * (1 - sample / (2 * SAMPLES));
        for (let i = 0; i < sampler.count; i++)
          sum += weight * sampler.weights[i] * lattice.stiffness[sampler.cells[i]];
        if (sampler.count > 0) total += weight;
      }
    }
    this.stiffness = sum / total / 255;
  }
}
