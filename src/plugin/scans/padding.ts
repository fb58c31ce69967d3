/**
 * A CT scanner measures a circle in each slice, and fills the rest with one value; resampling a scan does the like.
 * DICOM names that value, but NIfTI and NRRD do not. It must be told from a plain background, such as a mask's zeros.
 */

/** Hounsfield units that air has in a CT, with its noise. */
const AIR = { low: -1100, high: -900 };
/** A scan is taken for a CT with air in it if at least this fraction of what it measured is air. */
const LEAST_AIR = 0.05;
/** Zeros that are under this fraction of a CT are water, and not padding. */
const LEAST_ZEROS = 0.01;
/** A scanned circle is at least this fraction of the slice's shorter side across. */
const LEAST_DIAMETER = 0.8;
/** The fraction of samples that may lie off a perfect cylinder, at its jagged rim. */
const ROUGHNESS = 0.03;

function isAir(intensity: number): boolean {
  return intensity >= AIR.low && intensity <= AIR.high;
}

/** Nothing is thinner than air, so in a CT whatever is lower is padding, or a blend with it. `sorted` is in rising order. */
export function dropBelowAir(sorted: Float32Array): Float32Array {
  const rest = sorted.subarray(
    Math.max(
      0,
      sorted.findIndex((value) => value >= AIR.low),
    ),
  );
  return rest.filter(isAir).length >= LEAST_AIR * rest.length ? rest : sorted;
}

/** Whether the cells of an image that are not set form one wide circle or ellipse, which the image's sides may clip. */
function isWideDisc(isOutside: (u: number, v: number) => boolean, width: number, height: number): boolean {
  const eachCell = (visit: (u: number, v: number) => void): void => {
    for (let v = 0; v < height; v++) for (let u = 0; u < width; u++) visit(u, v);
  };
  const [low, high] = [
    [width, height],
    [-1, -1],
  ];
  eachCell((u, v) => {
    if (isOutside(u, v)) return;
    [low[0], low[1]] = [Math.min(low[0], u), Math.min(low[1], v)];
    [high[0], high[1]] = [Math.max(high[0], u), Math.max(high[1], v)];
  });
  const spans = [0, 1].map((i) => high[i] - low[i] + 1);
  if (Math.min(...spans) < LEAST_DIAMETER * Math.min(width, height)) return false;
  // The ellipse that is inscribed in the bounds must be inside, and their corners outside.
  let holes = 0;
  eachCell((u, v) => {
    const radius = Math.hypot((2 * u - low[0] - high[0]) / spans[0], (2 * v - low[1] - high[1]) / spans[1]);
    if (radius < 1 && isOutside(u, v)) holes++;
  });
  const areCornersOutside = [low, high].every(([u]) => [low, high].every(([, v]) => isOutside(u, v)));
  return areCornersOutside && holes <= ROUGHNESS * spans[0] * spans[1];
}

/** Is shown every row of a scan, and then says whether the value in its first corner is padding. */
export class PaddingSurvey {
  /** The first sample's intensity. */
  suspect = Number.NaN;
  private suspectCount = 0;
  private otherCount = 0;
  private airCount = 0;
  private least = Number.POSITIVE_INFINITY;
  private most = Number.NEGATIVE_INFINITY;
  /** For each index, an image of how many suspect samples lie on each line along it. */
  private readonly projections: Uint16Array[];

  constructor(private readonly size: readonly number[]) {
    this.projections = [0, 1, 2].map((index) => new Uint16Array(size[(index + 1) % 3] * size[(index + 2) % 3]));
  }

  addRow(row: Float64Array, y: number, z: number): void {
    if (y === 0 && z === 0 && Number.isFinite(row[0])) this.suspect = row[0];
    const { suspect } = this;
    const [sizeX, sizeY, sizeZ] = this.size;
    const [alongX, alongY, alongZ] = this.projections;
    let { least, most } = this;
    let suspects = 0;
    let air = 0;
    for (let x = 0; x < sizeX; x++) {
      const value = row[x];
      if (value === suspect) {
        suspects++;
        alongY[z + sizeZ * x]++;
        alongZ[x + sizeX * y]++;
      } else {
        if (isAir(value)) air++;
        if (value < least) least = value;
        if (value > most) most = value;
      }
    }
    alongX[y + sizeY * z] = suspects;
    this.suspectCount += suspects;
    this.otherCount += sizeX - suspects;
    this.airCount += air;
    this.least = least;
    this.most = most;
  }

  /** It is if it lies round a circle that is the same in every slice, or is the zeros that a program has put round a CT. */
  get isPadding(): boolean {
    // With one other value, as in a mask, there would be nothing left to tell the tissue from.
    if (Number.isNaN(this.suspect) || isAir(this.suspect) || !(this.most > this.least)) return false;
    const isZeroFill =
      this.suspect === 0 &&
      this.suspectCount >= LEAST_ZEROS * this.otherCount &&
      this.airCount >= LEAST_AIR * this.otherCount;
    return isZeroFill || [0, 1, 2].some((index) => this.surroundsCylinder(index));
  }

  private surroundsCylinder(index: number): boolean {
    const [length, width, height] = [0, 1, 2].map((i) => this.size[(index + i) % 3]);
    const counts = this.projections[index];
    const inWholeLines = counts.reduce((sum, count) => sum + (count === length ? count : 0), 0);
    if (inWholeLines < (1 - ROUGHNESS) * this.suspectCount) return false;
    return isWideDisc((u, v) => counts[u + width * v] === length, width, height);
  }
}
