import * as v from "valibot";
import { fields, numberFrom, vector } from "../../math/validation.js";
import { BOUND_FIELDS, type Lattice, SOLID } from "../../volumes/chainmail/lattice.js";
import { MAX_VOXELS, termEntries } from "../../volumes/volumeOptions.js";

/** Its lists agree with its size, its bounds hold the place of rest, and no voxel has a neighbour outside the grid. */
function isSound({ size: [nx, ny, nz], density, stiffness, bounds, surface }: Lattice): boolean {
  const cells = nx * ny * nz;
  const isInner = (index: number, count: number): boolean => index % count > 0 && index % count < count - 1;
  return (
    (nx - 2) * (ny - 2) * (nz - 2) <= MAX_VOXELS &&
    [density.length, stiffness.length, bounds.length / BOUND_FIELDS].every((length) => length === cells) &&
    density.every(
      (value, cell) =>
        value < SOLID ||
        (isInner(cell, nx) && isInner(Math.floor(cell / nx), ny) && isInner(Math.floor(cell / nx / ny), nz)),
    ) &&
    bounds.every((value, at) => Math.abs(value) <= 1e4 && (at % BOUND_FIELDS < 3 ? value <= 0 : value >= 0)) &&
    surface.length > 0 &&
    surface.length <= cells &&
    surface.every((cell) => density[cell] >= SOLID)
  );
}

const count = v.pipe(numberFrom(3, 1026), v.integer("must be a whole number"));
const bytes = v.instance(Uint8Array, "must be bytes");

/** For a lattice that a page has baked. */
export const latticeSchema = v.pipe(
  fields({
    size: v.strictTuple([count, count, count], "must be three numbers"),
    spacing: numberFrom(1e-12, 1e12),
    origin: v.pipe(
      v.instance(Float64Array, "must be doubles"),
      v.check((origin) => v.is(vector, origin), "must be a point"),
    ),
    density: bytes,
    stiffness: bytes,
    bounds: v.instance(Float32Array, "must be floats"),
    surface: v.instance(Uint32Array, "must be words"),
    terms: fields(termEntries),
  }),
  v.check((lattice) => isSound(lattice), "is not a sound lattice"),
);
