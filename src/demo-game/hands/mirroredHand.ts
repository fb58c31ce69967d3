import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import type { HapticCursor, HapticProxy } from "babylon-haptics";
import { BLOCK_SIZE } from "./handsScene.js";

/** Metres from the block at which the second hand waits. */
const WAITING_GAP = 0.016;
/** Frames for which it goes on mirroring a hand that has lost touch. A light block may spring away at first. */
const PATIENCE = 6;

/** Lets one mouse work two hands: while the first presses on a side of the block, the second presses on the opposite one. */
export class MirroredHand {
  /** The side that is pressed, as its normal, and the block's middle when the press began. */
  private mirror: { normal: Vector3; centre: Vector3 } | undefined;
  private framesApart = 0;

  constructor(private readonly block: HapticProxy) {}

  update(first: HapticCursor, second: HapticCursor): void {
    const { position } = this.block.node as Mesh;
    const touch = first.contacts.find(({ proxy, normal }) => proxy === this.block && Math.abs(normal.y) < 0.5);
    this.framesApart = touch ? 0 : this.framesApart + 1;
    if (this.framesApart > PATIENCE) this.mirror = undefined;
    if (touch && !this.mirror) {
      const normal = new Vector3(touch.normal.x, 0, touch.normal.z).normalize();
      this.mirror = { normal, centre: position.clone() };
      second.moveTo(this.reflect(first.position).subtract(normal.scale(WAITING_GAP)), { lifted: true });
    }
    if (this.mirror) second.moveTo(this.reflect(first.devicePosition));
    else second.moveTo(position.subtract(new Vector3(BLOCK_SIZE / 2 + WAITING_GAP, 0, 0)), { lifted: true });
  }

  private reflect(point: Vector3): Vector3 {
    const { normal, centre } = this.mirror as { normal: Vector3; centre: Vector3 };
    return point.subtract(normal.scale(2 * Vector3.Dot(point.subtract(centre), normal)));
  }
}
