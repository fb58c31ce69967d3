import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { TIP_LENGTH } from "../../src/plugin/math/tolerances.js";
import { DEFAULT_LINE_LENGTH } from "../../src/plugin/world/options.js";
import { peerIntersects, peerPointDistance, peerRay, peerTree } from "../support/peer.js";

/** Milliseconds after a tool is put somewhere in which its older samples may still come. */
const SETTLING = 400;
/** Frames in a row, while the workers run. A held object or a line may be drawn past a surface for one, before it is taken back. */
const LONGEST_OVERLAP = 10;

const poseOf = (node) => ({ position: node.position.asArray(), rotation: node.rotationQuaternion.asArray() });

/** The place on a line this far behind its tip. */
const behind = ({ position, rotation }, metres) =>
  position.add(new Vector3(0, 0, -metres).applyRotationQuaternion(rotation));

/** Counts pass-through, by three-mesh-bvh: of a floor at y = 0 that has no thickness, and of a solid that stands on it. */
export class Crossings {
  found = [];
  /** Frames in which the tool was known to have been outside both. */
  judged = 0;
  /** Set it while soft tissue holds the tool. */
  isInTissue = false;
  private readonly solid;
  private lastOutside;
  private wasOutside = false;
  private overlaps = 0;
  private quietUntil = 0;

  constructor(solidMesh) {
    this.solid = peerTree(solidMesh);
  }

  /** The tool has been put somewhere, through anything between. */
  restart() {
    this.wasOutside = false;
    this.overlaps = 0;
    this.quietUntil = performance.now() + SETTLING;
  }

  /** `held` is the node and peer tree of what the cursor holds. A stalled worker can take nothing back. */
  look(cursor, held, isStalled) {
    if (performance.now() < this.quietUntil) return;
    const isOutside = held ? this.isClear(held) : this.isFree(this.judgedPoint(cursor));
    if (isOutside) this.lastOutside = cursor.position.asArray();
    if (this.wasOutside) this.judged++;
    this.overlaps = isOutside || !this.wasOutside ? 0 : this.overlaps + (isStalled && this.overlaps > 0 ? 0 : 1);
    if (this.overlaps > (held || cursor.tool === "line" ? LONGEST_OVERLAP : 0)) {
      this.found.push(
        `${held ? "a held part" : `the ${cursor.tool}`}, from ${this.lastOutside} to ${cursor.position.asArray()}`,
      );
      this.restart();
    } else this.wasOutside ||= isOutside && (held !== undefined || this.isWhollyOutside(cursor));
  }

  /** A line's tip is felt by a ray along it, and can dip sideways: its shaft keeps it out. Tissue holds only the tip. */
  private judgedPoint(cursor) {
    return behind(cursor, cursor.tool === "line" && !this.isInTissue ? TIP_LENGTH : 0).asArray();
  }

  /** A line that was put across a body does not feel it until all of it is out. */
  private isWhollyOutside(cursor) {
    const { position } = cursor;
    const tail = behind(cursor, cursor.tool === "line" ? DEFAULT_LINE_LENGTH : 0);
    if (Math.min(position.y, tail.y) <= 0) return false;
    if (cursor.tool !== "line") return true;
    const hit = peerRay(this.solid, position.asArray(), tail.subtract(position).normalize().asArray());
    return !(hit?.distance < DEFAULT_LINE_LENGTH);
  }

  private isFree(point) {
    const hit = peerRay(this.solid, point, [0, 1, 0]);
    return point[1] > -1e-6 && !(hit?.face.normal.y > 0 && peerPointDistance(this.solid, point) > 1e-6);
  }

  private isClear({ node, tree }) {
    const corners = node.getVerticesData("position");
    const { m } = node.computeWorldMatrix(true);
    for (let at = 0; at < corners.length; at += 3)
      if (corners[at] * m[1] + corners[at + 1] * m[5] + corners[at + 2] * m[9] + m[13] < 0) return false;
    return !peerIntersects(this.solid, tree, poseOf(node)) && this.isFree(node.position.asArray());
  }
}
