/**
 * Solves `matrix · x = vector` in place, for a symmetric positive definite row-major square matrix.
 * Only the lower triangle is read, and it is overwritten. Returns false if the matrix is not positive definite.
 */
export function solveSymmetric(matrix: Float64Array, vector: Float64Array, size: number): boolean {
  for (let row = 0; row < size; row++) {
    for (let column = 0; column <= row; column++) {
      let sum = matrix[row * size + column];
      for (let k = 0; k < column; k++) sum -= matrix[row * size + k] * matrix[column * size + k];
      // The diagonal holds reciprocals, so that the rest needs no division.
      if (column < row) matrix[row * size + column] = sum * matrix[column * size + column];
      else if (sum > 0) matrix[row * size + row] = 1 / Math.sqrt(sum);
      else return false;
    }
  }
  for (let row = 0; row < size; row++) {
    let sum = vector[row];
    for (let k = 0; k < row; k++) sum -= matrix[row * size + k] * vector[k];
    vector[row] = sum * matrix[row * size + row];
  }
  for (let row = size - 1; row >= 0; row--) {
    let sum = vector[row];
    for (let k = row + 1; k < size; k++) sum -= matrix[k * size + row] * vector[k];
    vector[row] = sum * matrix[row * size + row];
  }
  return true;
}

const work = new Float64Array(9);
const basis = new Float64Array(9);
const JACOBI_SWEEPS = 8;

/**
 * Eigenvectors of a symmetric row-major 3x3 matrix, by Jacobi rotations. They become the rows
 * of `axes`, largest eigenvalue first, and form a right-handed basis.
 */
export function principalAxes(axes: Float64Array, symmetric: Float64Array): void {
  work.set(symmetric);
  basis.fill(0);
  basis[0] = basis[4] = basis[8] = 1;
  for (let sweep = 0; sweep < JACOBI_SWEEPS; sweep++) {
    const offDiagonal = Math.abs(work[1]) + Math.abs(work[2]) + Math.abs(work[5]);
    if (offDiagonal <= 1e-15 * (Math.abs(work[0]) + Math.abs(work[4]) + Math.abs(work[8]))) break;
    annihilate(0, 1);
    annihilate(0, 2);
    annihilate(1, 2);
  }
  let largest = 0;
  for (let i = 1; i < 3; i++) if (work[4 * i] > work[4 * largest]) largest = i;
  const next = (largest + 1) % 3;
  const last = (largest + 2) % 3;
  const middle = work[4 * next] >= work[4 * last] ? next : last;
  for (let i = 0; i < 3; i++) {
    axes[i] = basis[3 * largest + i];
    axes[3 + i] = basis[3 * middle + i];
  }
  axes[6] = axes[1] * axes[5] - axes[2] * axes[4];
  axes[7] = axes[2] * axes[3] - axes[0] * axes[5];
  axes[8] = axes[0] * axes[4] - axes[1] * axes[3];
}

function annihilate(p: number, q: number): void {
  const pq = work[3 * p + q];
  if (pq === 0) return;
  const theta = (work[4 * q] - work[4 * p]) / (2 * pq);
  const tangent = (theta < 0 ? -1 : 1) / (Math.abs(theta) + Math.sqrt(theta * theta + 1));
  const cosine = 1 / Math.sqrt(tangent * tangent + 1);
  const sine = tangent * cosine;
  const r = 3 - p - q;
  const rp = work[3 * r + p];
  const rq = work[3 * r + q];
  work[4 * p] -= tangent * pq;
  work[4 * q] += tangent * pq;
  work[3 * p + q] = work[3 * q + p] = 0;
  work[3 * r + p] = work[3 * p + r] = cosine * rp - sine * rq;
  work[3 * r + q] = work[3 * q + r] = sine * rp + cosine * rq;
  for (let i = 0; i < 3; i++) {
    const alongP = basis[3 * p + i];
    const alongQ = basis[3 * q + i];
    basis[3 * p + i] = cosine * alongP - sine * alongQ;
    basis[3 * q + i] = sine * alongP + cosine * alongQ;
  }
}
