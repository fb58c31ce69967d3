import { MAX_SHELL_CHILDREN } from "./buildShell.js";
import { BRICK_CELLS, type ContactField, Level, ShellNode, SURFEL_MASK, Surfel } from "./fieldLayout.js";

/** More than any mesh is given. A lookup may try each. */
const MOST_LEVELS = 24;

function areFinite(values: Float32Array, at: number, count: number): boolean {
  for (let i = at; i < at + count; i++) if (!Number.isFinite(values[i])) return false;
  return true;
}

function isShellSound({ shell, shellValues }: ContactField, triangles: number): boolean {
  const count = shell.length / ShellNode.stride;
  for (let node = 0, at = 0; node < count; node++, at += ShellNode.stride) {
    const [first, children] = [shell[at + ShellNode.firstChild], shell[at + ShellNode.childCount]];
    if (!areFinite(shellValues, at, ShellNode.triangle) || shell[at + ShellNode.triangle] >>> 0 >= triangles)
      return false;
    if (children !== 0 && (children >>> 0 > MAX_SHELL_CHILDREN || first <= node || first + children > count))
      return false;
  }
  return Number.isInteger(count);
}

function areCellsSound({ surfels, surfelValues, cells }: ContactField, triangles: number): boolean {
  const count = surfels.length / Surfel.stride;
  for (let at = 0; at < surfels.length; at += Surfel.stride) {
    const isPlane = areFinite(surfelValues, at + Surfel.centre, 3) && areFinite(surfelValues, at + Surfel.normal, 4);
    if (!isPlane || surfels[at + Surfel.triangle] >>> 0 >= triangles) return false;
  }
  for (let at = 0; at < cells.length; at++)
    if (cells[at] !== 0 && ((cells[at] & SURFEL_MASK) - 1) >>> 0 >= count) return false;
  return Number.isInteger(count);
}

function areLevelsSound({ levels, directory, cells }: ContactField): boolean {
  const bricks = cells.length / (2 * BRICK_CELLS);
  let places = 0;
  for (let at = 0; at < levels.length; at += Level.stride) {
    const sides = levels.subarray(at + Level.bricks, at + Level.bricks + 3);
    if (!sides.every((side) => Number.isInteger(side) && side > 0)) return false;
    if (levels[at + Level.directory] !== places || !(levels[at + Level.cellSize] > 0)) return false;
    places += sides[0] * sides[1] * sides[2];
  }
  const isWhole =
    places === directory.length && Number.isInteger(bricks) && levels.length <= MOST_LEVELS * Level.stride;
  return isWhole && levels.every(Number.isFinite) && directory.every((brick) => brick < bricks);
}

/** Whether every number of a stored field is finite, and every index is in range. */
export function isFieldSound(field: ContactField, triangles: number): boolean {
  return isShellSound(field, triangles) && areCellsSound(field, triangles) && areLevelsSound(field);
}
