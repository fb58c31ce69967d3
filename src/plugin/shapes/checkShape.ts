import { MAX_PATCH_VERTICES, Patch, type PatchTree, Topology } from "../collision/clod/patchTree.js";
import { type HapticBoxes, Piece } from "../collision/haptic-box/boxLayout.js";
import { Cone } from "../collision/lmd/normalCones.js";
import { ROD_FIELDS } from "../geometry/rod.js";
import { type SurfaceMesh, VERTEX_NORMAL_FIELDS } from "../geometry/surfaceMesh.js";
import { MAX_TREE_DEPTH, NODE_COUNT, NODE_LINK, NODE_WORDS } from "../geometry/triangleTree.js";
import type { Shape } from "./shape.js";

/** Far more than a bake gives. They bound the work that a forged shape can ask of a tick. */
const MOST = { leafTriangles: 64, patchChildren: 64, patchDepth: 250, boxes: 64 };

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
function checkTree({ links, indices }: SurfaceMesh): void {
  const count = links.length / NODE_WORDS;
  expectSound(Number.isInteger(count) && count > 0, "triangle tree");
  const depths = new Uint8Array(count);
  for (let node = 0; node < count; node++) {
    const link = links[node * NODE_WORDS + NODE_LINK];
    const size = links[node * NODE_WORDS + NODE_COUNT];
    if (size > 0) expectSound(size <= MOST.leafTriangles && link + size <= indices.length / 3, "triangle tree");
    else {
      const isFree = link > node && depths[link] === 0 && depths[link + 1] === 0;
      expectSound(isFree && depths[node] < MAX_TREE_DEPTH - 1, "triangle tree");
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

function checkBoxes({ pieces, tileOffsets, tileBytes }: HapticBoxes): void {
  const count = pieces.length / Piece.stride;
  expectSound(Number.isInteger(count) && count <= MOST.boxes && isFiniteList(pieces), "haptic boxes");
  for (let tile = 0; tile < tileOffsets.length; tile++)
    expectSound(tileOffsets[tile] < tileBytes.length, "haptic boxes");
}

/** Throws unless every index is in range and every tree is a tree. Call it on any shape that has been stored. */
export function checkShape({ sphere, mass, rod, cones, triangles, patches, boxes }: Shape): void {
  expectSound(isFiniteList(sphere, 4) && sphere[3] > 0, "bounds");
  checkSurface(triangles);
  checkTree(triangles);
  if (patches) {
    expectSound(isFiniteList(mass.centreOfMass, 3) && isFiniteList(mass.inertia, 9), "mass properties");
    expectSound(isFiniteList(rod, ROD_FIELDS), "bounds");
    expectSound(
      isFiniteList(cones, (Cone.stride * triangles.links.length) / NODE_WORDS + triangles.indices.length / 3),
      "normal cones",
    );
    checkPatches(patches);
  }
  if (boxes) {
    expectSound(patches !== undefined, "CLODs");
    checkBoxes(boxes);
  }
}
