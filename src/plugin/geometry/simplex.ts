/** The simplex of a GJK search: up to four points of the difference of two hulls. */
export class Simplex {
  readonly points = new Float64Array(12);
  /** For each point, the offsets of the two hull vertices that it is the difference of. */
  readonly fromA = new Int32Array(4);
  readonly fromB = new Int32Array(4);
  /** Barycentric weights of `closest`. */
  readonly weights = new Float64Array(4);
  /** The point nearest to the origin, then its squared length. */
  readonly closest = new Float64Array(4);
  size = 0;

  /** Finds `closest`, and drops the points it does not need. Unless `isSeed`, it is known to involve the newest. */
  reduce(isSeed: boolean): void {
    const { points, weights, closest } = this;
    const newest = this.size - 1;
    closest[3] = Number.POSITIVE_INFINITY;
    if (newest === 0) this.tryEdge(0, 0);
    else if (newest === 1) this.tryEdge(0, 1);
    else if (newest === 2) this.tryFace(0, 1, 2);
    else this.tryTetrahedron();
    if (isSeed && newest === 2) this.tryEdge(0, 1);

    let kept = 0;
    for (let i = 0; i <= newest; i++) {
      if (weights[i] <= 0) continue;
      if (kept < i) {
        weights[kept] = weights[i];
        this.fromA[kept] = this.fromA[i];
        this.fromB[kept] = this.fromB[i];
        points[3 * kept] = points[3 * i];
        points[3 * kept + 1] = points[3 * i + 1];
        points[3 * kept + 2] = points[3 * i + 2];
      }
      kept++;
    }
    this.size = kept;
  }

  private tryEdge(from: number, to: number): void {
    const { points, closest, weights } = this;
    const ex = points[3 * to] - points[3 * from];
    const ey = points[3 * to + 1] - points[3 * from + 1];
    const ez = points[3 * to + 2] - points[3 * from + 2];
    const along = -(points[3 * from] * ex + points[3 * from + 1] * ey + points[3 * from + 2] * ez);
    const squared = ex * ex + ey * ey + ez * ez;
    const t = along >= squared ? 1 : along <= 0 ? 0 : along / squared;
    const x = points[3 * from] + t * ex;
    const y = points[3 * from + 1] + t * ey;
    const z = points[3 * from + 2] + t * ez;
    const distance = x * x + y * y + z * z;
    if (distance >= closest[3]) return;
    closest[0] = x;
    closest[1] = y;
    closest[2] = z;
    closest[3] = distance;
    weights[0] = weights[1] = weights[2] = weights[3] = 0;
    weights[from] = 1 - t;
    weights[to] = t;
  }

  private tryFace(i: number, j: number, newest: number): void {
    const { points, closest, weights } = this;
    const ax = points[3 * newest];
    const ay = points[3 * newest + 1];
    const az = points[3 * newest + 2];
    const ux = points[3 * i] - ax;
    const uy = points[3 * i + 1] - ay;
    const uz = points[3 * i + 2] - az;
    const vx = points[3 * j] - ax;
    const vy = points[3 * j + 1] - ay;
    const vz = points[3 * j + 2] - az;
    const nx = uy * vz - uz * vy;
    const ny = uz * vx - ux * vz;
    const nz = ux * vy - uy * vx;
    const inverse = 1 / (nx * nx + ny * ny + nz * nz);
    const weightI = (nx * (vy * az - vz * ay) + ny * (vz * ax - vx * az) + nz * (vx * ay - vy * ax)) * inverse;
    const weightJ = (nx * (ay * uz - az * uy) + ny * (az * ux - ax * uz) + nz * (ax * uy - ay * ux)) * inverse;
    if (!(weightI >= 0 && weightJ >= 0 && weightI + weightJ <= 1)) {
      this.tryEdge(i, newest);
      this.tryEdge(j, newest);
      return;
    }
    // Projecting along the normal keeps the direction exact when the face is huge and the gap tiny.
    const height = (nx * ax + ny * ay + nz * az) * inverse;
    const distance = (height * height) / inverse;
    if (distance >= closest[3]) return;
    closest[0] = nx * height;
    closest[1] = ny * height;
    closest[2] = nz * height;
    closest[3] = distance;
    weights[0] = weights[1] = weights[2] = weights[3] = 0;
    weights[i] = weightI;
    weights[j] = weightJ;
    weights[newest] = 1 - weightI - weightJ;
  }

  private tryTetrahedron(): void {
    const { points, closest } = this;
    const ax = points[9];
    const ay = points[10];
    const az = points[11];
    for (let i = 0; i < 3; i++) {
      const j = i === 2 ? 0 : i + 1;
      const k = 3 - i - j;
      const ux = points[3 * i] - ax;
      const uy = points[3 * i + 1] - ay;
      const uz = points[3 * i + 2] - az;
      const vx = points[3 * j] - ax;
      const vy = points[3 * j + 1] - ay;
      const vz = points[3 * j + 2] - az;
      const nx = uy * vz - uz * vy;
      const ny = uz * vx - ux * vz;
      const nz = ux * vy - uy * vx;
      const wx = points[3 * k] - ax;
      const wy = points[3 * k + 1] - ay;
      const wz = points[3 * k + 2] - az;
      const volume = nx * wx + ny * wy + nz * wz;
      // Flat patches make flat tetrahedra, which enclose nothing whatever rounding says.
      const flat = volume * volume <= 1e-22 * (nx * nx + ny * ny + nz * nz) * (wx * wx + wy * wy + wz * wz);
      if (flat || volume * (nx * ax + ny * ay + nz * az) >= 0) this.tryFace(i, j, 3);
    }
    if (closest[3] === Number.POSITIVE_INFINITY) closest[0] = closest[1] = closest[2] = closest[3] = 0;
  }
}
