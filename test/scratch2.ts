import { cup } from "../assets/shapes/cup.js";
import { bolt } from "../assets/shapes/fits.js";
import { ClosestPoint } from "../src/plugin/geometry/closestPoint.js";
import { triangleCentre } from "../src/plugin/geometry/mesh.js";
import { bakeTree } from "../src/plugin/shapes/bake.js";
import { THREAD } from "./support/fits.js";
import { peerPointDistance, peerTree } from "./support/peer.js";

for (const mesh of [bolt(THREAD, 0.04, 10000), cup(10000)]) {
  const { triangles } = bakeTree(mesh);
  const c = new ClosestPoint();
  const peer = peerTree(mesh);
  let bad = 0;
  for (let i = 0; i < 3000; i++) {
    triangleCentre(c.origin, triangles, Math.floor((Math.random() * triangles.indices.length) / 3));
    for (let a = 0; a < 3; a++) c.origin[a] += 0.02 * Math.random() ** 3 * (Math.random() - 0.5);
    c.distance = 1e150;
    c.work = 0;
    c.find(triangles, -1);
    const t = peerPointDistance(peer, c.origin);
    if (Math.abs(t - c.distance) > 1e-7 && bad++ < 4) console.log([...c.origin], t, c.distance, c.work);
  }
  console.log(bad);
}
