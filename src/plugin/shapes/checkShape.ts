import { MAX_PATCH_VERTICES, Patch, type PatchTree, Topology } from "../collision/clod/patchTree.js";
import { isFieldSound } from "../collision/field/checkField.js";
import { EMPTY, type HapticBoxes, Piece } from "../collision/haptic-box/boxLayout.js";
import { Cone } from "../collision/lmd/normalCones.js";
import { ROD_FIELDS } from "../geometry/rod.js";
import { type SurfaceMesh, VERTEX_NORMAL_FIELDS } from "../geometry/surfaceMesh.js";
import { MAX_TREE_DEPTH, NODE_COUNT, NODE_LINK, NODE_WORDS } from "../geometry/triangleTree.js";
import type { Shape } from "./shape.js";

/** Far more than a bake gives. They bound the work that a forged shape can ask of a tick. */
const MOST = { leafTriangles: 64, patchChildren: 64, patchDepth: 250 };

function expectSound(isSound: boolean, part: string): void {
  if (!isSound) throw new RangeError(`it is damaged in its ${part}`);
}

function isFiniteList(values: Float32Array | Float64Array, length = values.length): boolean {
  for (let i = 0; i < values.length; i++) if (!Number.isFinite(values[i])) return false;
  return values.length === length;
}

function checkSurface({ positions, indices, twins, vertexNormals, uvs, faceIds }: SurfaceMesh): void {
  const vertices = positions.length / 3;
  expectSound(Number.isInteger(vertices) && isFiniteList(positions), "vertices");
  expectSound(indices.length > 0 && indices.length % 3 === 0 && twins.length === indices.length, "triangles");
  for (let corner = 0; corner < indices.length; corner++) {
    expectSound(indices[corner] < vertices && (twins[corner] === -1 || twins[twins[corner]] === corner), "triangles");
  }
  expectSound(vertexNormals.length === VERTEX_NORMAL_FIELDS * vertices && isFiniteList(vertexNormals), "normals");
  expectSound(uvs.length === 0 || isFiniteList(uvs, 2 * indices.length), "UVs");
  expectSound(faceIds.length === 0 || 3 * faceIds.length === indices.length, "face ids");
}

/** Each node comes after its one parent, so every walk ends. */
function checkTree(links: Uint32Array, items: number, part: string): void {
  const count = links.length / NODE_WORDS;
  expectSound(Number.isInteger(count) && count > 0, part);
  const depths = new Uint8Array(count);
  for (let node = 0; node < count; node++) {
    const link = links[node * NODE_WORDS + NODE_LINK];
    const size = links[node * NODE_WORDS + NODE_COUNT];
    if (size > 0) expectSound(size <= MOST.leafTriangles && link + size <= items, part);
    else {
      const isFree = link > node && depths[link] === 0 && depths[link + 1] === 0;
      expectSound(isFree && depths[node] < MAX_TREE_DEPTH - 1, part);
      depths[link] = depths[link + 1] = depths[node] + 1;
    }
  }
}

function checkPatches({ patches, topology, children, mesh }: PatchTree): void {
  const count = topology.length / Topology.stride;
  expectSound(Number.isInteger(count) && isFiniteList(patches, count * Patch.stride), "CLODs");
  const depths = new Uint8Array(count);
  for (let patch = 0, at = 0; patch < count; patch++, at += Topology.stride) {
    const [vertices, rim] = [topology[at + Topology.vertexCount], topology[at + Topology.rimCount]];
    const [first, size] = [topology[at + Topology.firstChild], topology[at + Topology.childCount]];
    expectSound(vertices > 0 && vertices <= MAX_PATCH_VERTICES && rim >= 0 && rim <= vertices, "CLODs");
    expectSound(first >= 0 && size > 0 && size <= MOST.patchChildren && first + size <= children.length, "CLODs");
    for (let i = first; i < first + size; i++) {
      const child = children[i];
      if (child < 0) expectSound(~child < mesh.indices.length / 3, "CLODs");
      else {
        expectSound(child > patch && depths[child] === 0 && depths[patch] < MOST.patchDepth, "CLODs");
        depths[child] = depths[patch] + 1;
      }
    }
  }
}

function checkBoxes({ pieces, top, samples }: HapticBoxes, { links, indices }: SurfaceMesh): void {
  const count = pieces.length / Piece.stride;
  expectSound(Number.isInteger(count) && isFiniteList(pieces), "haptic boxes");
  if (count > 0) checkTree(top.links, count, "haptic boxes");
  for (let at = 0; at < pieces.length; at += Piece.stride) {
    const [side, start, , node, first, size] = pieces.subarray(at + Piece.side, at + Piece.stride);
    const isInRange =
      node < links.length / NODE_WORDS && first + size <= indices.length / 3 && start + side * side <= samples.length;
    expectSound(
      isInRange && [side, start, node, first, size].every((value) => Number.isInteger(value) && value >= 0),
      "haptic boxes",
    );
    for (let i = start; i < start + side * side; i++)
      expectSound(samples[i] === EMPTY || samples[i] < size, "haptic boxes");
  }
}

/** Throws unless every index is in range and every tree is a tree. Call it on any shape that has been stored. */
export function checkShape({ sphere, mass, rod, cones, triangles, patches, boxes, field }: Shape): void {
  expectSound(isFiniteList(sphere, 4) && sphere[3] > 0, "bounds");
  checkSurface(triangles);
  checkTree(triangles.links, triangles.indices.length / 3, "triangle tree");
  if (patches) {
    expectSound(isFiniteList(mass.centreOfMass, 3) && isFiniteList(mass.inertia, 9), "mass properties");
    expectSound(isFiniteList(rod, ROD_FIELDS), "bounds");
    expectSound(
      isFiniteList(cones, (Cone.stride * triangles.links.length) / NODE_WORDS + triangles.indices.length / 3),
      "normal cones",
    );
    checkPatches(patches);
  }
  if (field) {
    const isClosedIfSolid = !field.isSolid || !triangles.twins.includes(-1);
    expectSound(patches !== undefined && isClosedIfSolid && isFieldSound(field, triangles.indices.length / 3), "field");
  }
  if (boxes) {
    expectSound(patches !== undefined, "CLODs");
    checkBoxes(boxes, triangles);
  }
}
