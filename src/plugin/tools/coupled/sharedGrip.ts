import type { Mover } from "../../dynamics/mover.js";
import type { Clock } from "../../math/clock.js";
import { copyPose, createPose, relativePose } from "../../math/pose.js";
import type { PointTool } from "../point/pointTool.js";
import type { Tool } from "../tool.js";
import type { ToolState } from "../toolState.js";
import { HandCoupling } from "./handCoupling.js";

/** A second hand on a rigid tool: a coupling of its own, on that tool's body. Without that tool it gives no force. */
export class SharedGrip implements Tool {
  readonly tips: readonly PointTool[] = [];
  readonly mover = undefined;
  private holder: Tool | undefined;
  private readonly hand: HandCoupling | undefined;

  constructor(
    readonly state: ToolState,
    holder: Tool | undefined,
  ) {
    const mover = holder?.mover;
    this.holder = mover && holder;
    if (!holder || !mover) return;
    const offset = createPose();
    relativePose(offset, holder.state.spec.grip, state.spec.grip);
    this.hand = new HandCoupling(state, mover.rigid, mover.client.sphere, offset);
    mover.addCoupling(this.hand.coupling);
  }

  /** Call it when a tool is removed, which may be this one or the one that it holds. */
  forget(removed: Tool): void {
    if (!this.hand || (removed !== this && removed !== this.holder)) return;
    this.holder?.mover?.removeCoupling(this.hand.coupling);
    this.holder = undefined;
    this.state.restart();
  }

  solidBody(): undefined {
    return undefined;
  }

  /** What it holds stays where it is. */
  placeAtDevice(): void {}

  aim(): void {}

  begin(): void {
    this.state.touchedCount = 0;
  }

  settle(): void {}

  /** It comes after the tool that it holds. */
  finish(clock: Clock): void {
    const { state, hand, holder } = this;
    for (let axis = 0; axis < 3; axis++) state.force[axis] = 0;
    if (!holder || !hand) return;
    const held = holder.state;
    copyPose(state.pose, held.pose);
    state.contactAge = held.contactAge;
    state.isBlind = held.isBlind;
    state.touchAllOf(held);
    state.updateHardness(clock);
    hand.coupling.stretch();
    hand.reverse((holder.mover as Mover).forecast.hasReport && !state.isBlind && !held.isJustPlaced);
    hand.output();
    for (let axis = 0; axis < 3; axis++) held.carriedForce[axis] -= state.force[axis];
  }

  /** Its contacts are those of the tool that it holds. */
  listContacts(): void {}
}
