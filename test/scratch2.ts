import { HapticWorld } from "babylon-haptics/core";
import { bolt, nut } from "../assets/shapes/fits.js";
import { THREAD } from "./support/fits.js";
import { peerIntersects, peerTree } from "./support/peer.js";
import { bakeRigid, queryOf } from "./support/simulate.js";

const [b, n] = [bolt(THREAD, 0.048, 24000), nut(THREAD, 0.012, 12000)];
const [body, shape] = [await bakeRigid(b), await bakeRigid(n)];
const world = new HapticWorld();
world.addBody(body);
const tool = world.addTool({ kind: "rigid", shape, position: [0, 0.004, 0] });
world.step();
console.log(
  [...queryOf(tool).pairs.values()][0].clod.isGhost,
  peerIntersects(peerTree(b), peerTree(n), tool),
  body.field.isSolid,
  shape.field.isSolid,
  shape.triangles.positions.slice(0, 3),
  body.triangles.positions.slice(0, 3),
);
