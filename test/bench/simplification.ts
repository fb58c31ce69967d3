/** Measures why the CLOD bake departs from section 3.3 of Otaduy 2004. */
import { Box3, Vector3 } from "three";
import { ConvexHull } from "three/examples/jsm/math/ConvexHull.js";
import { nextCorner, twinCorners } from "../../src/plugin/geometry/adjacency.js";
import { areaNormal } from "../../src/plugin/geometry/mesh.js";
import { bakeTree } from "../../src/plugin/shapes/bake.js";
import { peerTree } from "../support/peer.js";
import { ownModels } from "./baking.js";
import { milliseconds, percent, table } from "./report.js";

const SAMPLES = 2000;
/** A collapse moves a vertex that about this many convex patches share, each of about this many triangles. */
const PATCHES_PER_COLLAPSE = 3;
const PATCH_TRIANGLES = 8;

function classifyEdges(mesh) {
  const corner = (at) => new Vector3().fromArray(mesh.positions, 3 * mesh.indices[at]);
  const normal = new Float64Array(3);
  const counts = { unpaired: 0, reflex: 0, all: 0 };
  twinCorners(mesh.indices).forEach((twin, at) => {
    counts.all++;
    if (twin < 0 || mesh.indices[twin] === mesh.indices[at]) {
      counts.unpaired++;
      return;
    }
    areaNormal(normal, mesh, Math.floor(at / 3));
    const across = corner(nextCorner(nextCorner(twin))).sub(corner(at));
    if (across.normalize().dot(new Vector3(...normal).normalize()) > 1e-4) counts.reflex++;
  });
  return counts;
}

/** The least that the global convexity constraint costs: a hull, and the triangles near it, for each patch moved. */
function constraintSeconds(mesh) {
  const peer = peerTree(mesh);
  const triangles = mesh.indices.length / 3;
  const time = milliseconds(() => {
    for (let i = 0; i < SAMPLES; i++) {
      const first = 3 * Math.floor((i * (triangles - PATCH_TRIANGLES)) / SAMPLES);
      const vertices = [...new Set(mesh.indices.subarray(first, first + 3 * PATCH_TRIANGLES))];
      const points = vertices.map((vertex) => new Vector3().fromArray(mesh.positions, 3 * vertex));
      const box = new Box3().setFromPoints(points);
      new ConvexHull().setFromPoints(points);
      peer.shapecast({
        intersectsBounds: (bounds) => bounds.intersectsBox(box),
        intersectsTriangle: (triangle) => void box.intersectsTriangle(triangle),
      });
    }
  });
  return (time / 1000 / SAMPLES) * PATCHES_PER_COLLAPSE * (triangles / 2);
}

export function benchSimplification(models) {
  const rows = [...ownModels(), ...models].map(([name, data]) => {
    const { triangles } = bakeTree(data);
    const { unpaired, reflex, all } = classifyEdges(triangles);
    return {
      Model: name,
      "Open, non-manifold or misoriented edges": unpaired,
      "Reflex edges": percent(reflex / all, 0),
      "Convexity checks, estimated (s)": constraintSeconds(triangles).toFixed(1),
    };
  });
  table("What strict convexity would meet", rows);
}
