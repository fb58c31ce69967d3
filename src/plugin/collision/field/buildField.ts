import { nextCorner } from "../../geometry/adjacency.js";
import { areaNormal } from "../../geometry/mesh.js";
import type { SurfaceMesh } from "../../geometry/surfaceMesh.js";
import { distance3, dot3, length3, vec3 } from "../../math/vector.js";
import { bricksAcross, LevelBuilder, thinSurfels } from "./buildLevel.js";
import { buildShell } from "./buildShell.js";
import { BRICK_CELLS, ContactField, floatsOf, Level, Surfel } from "./fieldLayout.js";
import { findFeatures, Sample, SurfaceSamples } from "./surfaceSamples.js";

export const MAX_FIELD_BYTES = 16e6;
const MOST_SAMPLES = 40_000;
/** A surface crosses about this many cells for each square of their size. */
const CELLS_CROSSED = 1.5;
/** Edges take more samples than the area does. If they would take this many times more, the cells are made wider. */
const SPARE_SAMPLES = 2;
const WIDER = 1.25;
/** The most places in the finest grid of bricks, and the most cell widths that all the triangles' edges add up to. Both bound the bake. */
const [MOST_PLACES, MOST_EDGE_CELLS] = [600_000, 8e6];
/** A mesh with fewer triangles gets a shell, but no field. */
const FEWEST_FIELD_TRIANGLES = 512;

function firstSpacing(mesh: SurfaceMesh, wanted: number, size: Float64Array): number {
  const { positions, indices } = mesh;
  const normal = vec3();
  let [area, edges] = [0, 0];
  for (let corner = 0; corner < indices.length; corner++) {
    edges += distance3(positions, 3 * indices[corner], positions, 3 * indices[nextCorner(corner)]);
    if (corner % 3 > 0) continue;
    areaNormal(normal, mesh, corner / 3);
    area += length3(normal) / 2;
  }
  let spacing = Math.max(Math.sqrt((CELLS_CROSSED * area) / wanted), edges / MOST_EDGE_CELLS);
  while (bricksAcross(size, spacing).reduce((product, count) => product * count) > MOST_PLACES) spacing *= WIDER;
  return spacing;
}

function isSolid(mesh: SurfaceMesh): boolean {
  const normal = vec3();
  let volume = 0;
  for (let corner = 0; corner < mesh.indices.length; corner += 3) {
    areaNormal(normal, mesh, corner / 3);
    volume += dot3(normal, 0, mesh.positions, 3 * mesh.indices[corner]) - dot3(normal, 0, mesh.positions, 0);
  }
  return volume > 0 && !mesh.twins.includes(-1);
}

function packSurfels({ values, count }: SurfaceSamples): Int32Array {
  const words = new Int32Array(count * Surfel.stride);
  const floats = floatsOf(words);
  for (let surfel = 0; surfel < count; surfel++) {
    const [at, from] = [surfel * Surfel.stride, surfel * Sample.stride];
    for (let axis = 0; axis < 3; axis++) {
      floats[at + Surfel.centre + axis] = values[from + Sample.centre + axis];
      floats[at + Surfel.normal + axis] = values[from + Sample.normal + axis];
    }
    floats[at + Surfel.spread] = values[from + Sample.spread];
    words[at + Surfel.triangle] = values[from + Sample.triangle];
  }
  return words;
}

function assemble(mesh: SurfaceMesh, samples: SurfaceSamples, size: Float64Array): ContactField {
  const built: LevelBuilder[] = [];
  const hasField = mesh.indices.length / 3 >= FEWEST_FIELD_TRIANGLES;
  let surfels: Int32Array = Int32Array.from({ length: samples.count }, (_, i) => i);
  for (let cellSize = samples.spacing; hasField && cellSize < length3(size) / 2; cellSize *= 2) {
    if (built.length > 0) surfels = thinSurfels(samples, surfels, cellSize);
    built.push(new LevelBuilder(mesh, samples, surfels, size, cellSize).fill());
  }
  const total = (part: "directory" | "cells"): number => built.reduce((sum, level) => sum + level[part].length, 0);
  const levels = new Float64Array(built.length * Level.stride);
  const [directory, cells] = [new Int32Array(total("directory")), new Int32Array(total("cells"))];
  let [places, words] = [0, 0];
  for (const [i, level] of built.entries()) {
    const firstBrick = words / (2 * BRICK_CELLS);
    levels.set([...level.origin, level.cellSize, ...level.bricks, places], i * Level.stride);
    directory.set(
      level.directory.map((brick) => (brick < 0 ? -1 : firstBrick + brick)),
      places,
    );
    cells.set(level.cells, words);
    places += level.directory.length;
    words += level.cells.length;
  }
  return new ContactField(
    buildShell(samples),
    hasField ? packSurfels(samples) : new Int32Array(0),
    levels,
    directory,
    cells,
    isSolid(mesh),
  );
}

/** The shell and the field of any triangles, open or not. They take memory in proportion to the mesh, up to `MAX_FIELD_BYTES`. */
export function buildField(mesh: SurfaceMesh): ContactField {
  const triangles = mesh.indices.length / 3;
  const wanted = Math.min(MOST_SAMPLES, Math.max(2 * triangles, Math.min(8 * triangles, 2048)));
  const origin = Float64Array.from(mesh.boxes.subarray(0, 3));
  const size = origin.map((low, axis) => mesh.boxes[3 + axis] - low);
  const features = findFeatures(mesh);
  for (let spacing = firstSpacing(mesh, wanted, size); ; spacing *= WIDER) {
    const samples = new SurfaceSamples(mesh, origin, spacing, SPARE_SAMPLES * wanted).gather(features);
    const field = samples.isOverfull ? undefined : assemble(mesh, samples, size);
    if (field && field.byteLength <= MAX_FIELD_BYTES) return field;
  }
}
