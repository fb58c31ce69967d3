/** Answers from three.js and three-mesh-bvh, which share no code with the plugin. */
import { BufferAttribute, BufferGeometry, DoubleSide, Matrix4, Quaternion, Ray, Triangle, Vector3 } from "three";
import { ExtendedTriangle, MeshBVH, SAH } from "three-mesh-bvh";

export function peerGeometry({ positions, indices }) {
  const geometry = new BufferGeometry().setAttribute("position", new BufferAttribute(Float32Array.from(positions), 3));
  return indices ? geometry.setIndex(new BufferAttribute(Uint32Array.from(indices), 1)) : geometry;
}

export function peerTree(mesh, options = {}) {
  const geometry = peerGeometry(mesh);
  geometry.boundsTree = new MeshBVH(geometry, options);
  return geometry.boundsTree;
}

/** Slow to build, and the fastest to ask. */
export const fastestPeerTree = (mesh, targetLeafSize = 2) => peerTree(mesh, { strategy: SAH, targetLeafSize });

export function matrixOf({ position, rotation = [0, 0, 0, 1] }) {
  return new Matrix4().compose(new Vector3(...position), new Quaternion(...rotation).normalize(), new Vector3(1, 1, 1));
}

export function peerIntersects(body, tool, pose) {
  return body.intersectsGeometry(tool.geometry, matrixOf(pose));
}

export function peerPointDistance(tree, point) {
  return tree.closestPointToPoint(new Vector3(...point)).distance;
}

export function peerRay(tree, origin, direction) {
  return tree.raycastFirst(new Ray(new Vector3(...origin), new Vector3(...direction)), DoubleSide);
}

export function trianglesOf({ positions, indices }, matrix = new Matrix4(), Kind = Triangle) {
  const corner = (at) => new Vector3().fromArray(positions, 3 * indices[at]).applyMatrix4(matrix);
  const all = Array.from(
    { length: indices.length / 3 },
    (_, i) => new Kind(corner(3 * i), corner(3 * i + 1), corner(3 * i + 2)),
  );
  return all.filter((triangle) => triangle.getArea() > 1e-14);
}

/** Over every pair of triangles that could matter. */
export function bruteForceDistance(body, tool, pose) {
  const [fixed, moved] = [
    trianglesOf(body, undefined, ExtendedTriangle),
    trianglesOf(tool, matrixOf(pose), ExtendedTriangle),
  ];
  const span = (triangle) => Math.max(triangle.a.distanceTo(triangle.b), triangle.a.distanceTo(triangle.c));
  // Two corners give a first bound, so that few pairs of triangles have to be measured.
  const spans = moved.map(span);
  const nearest = fixed.map((first) => Math.min(...moved.map((second) => first.a.distanceToSquared(second.a))));
  let least = Math.sqrt(Math.min(...nearest)) + 1e-12;
  for (const first of fixed) {
    const own = span(first);
    moved.forEach((second, i) => {
      if (first.a.distanceTo(second.a) - own - spans[i] < least)
        least = Math.min(least, first.distanceToTriangle(second));
    });
  }
  return least;
}
