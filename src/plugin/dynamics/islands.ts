import { MAX_TOOLS } from "../collision/contactRecords.js";
import type { Clock } from "../math/clock.js";
import type { Body } from "./body.js";
import type { DynamicBody } from "./dynamicBody.js";
import type { DynamicSet } from "./dynamicSet.js";
import { IslandStepper, MAX_MEMBERS } from "./islandStepper.js";
import type { Mover } from "./mover.js";

/** Puts two movers, and all that they are already with, in one island if there is room. */
function join(a: Mover, b: Mover): void {
  const { first } = a;
  const other = b.first;
  if (first === other || first.members + other.members > MAX_MEMBERS) return;
  first.members += other.members;
  first.handScale ||= other.handScale;
  let last = other;
  for (let mover: Mover | undefined = other; mover; mover = mover.next) {
    mover.first = first;
    last = mover;
  }
  last.next = first.next;
  first.next = other;
}

/** Groups the tools and dynamic bodies that may touch each other in this tick, and steps each group. */
export class Islands {
  readonly stepper = new IslandStepper();
  private readonly toolMovers: (Mover | undefined)[] = new Array(MAX_TOOLS).fill(undefined);
  private toolCount = 0;

  constructor(private readonly dynamics: DynamicSet) {}

  /** For a tool's mover that has gathered its planes in this tick. */
  addTool(mover: Mover): void {
    this.toolMovers[this.toolCount++] = mover;
  }

  step(clock: Clock): void {
    const { dynamics } = this;
    const count = this.toolCount + dynamics.awakeCount;
    for (let i = 0; i < count && count > 1; i++) {
      const mover = this.moverAt(i);
      for (let plane = 0; plane < mover.planes.count; plane++) {
        const other = (mover.planes.owners[plane] as Body).mover;
        if (other?.isGathered) join(mover, other);
      }
    }
    for (let i = 0; i < this.toolCount; i++) this.moverAt(i).first.handScale = this.moverAt(i).client.scale;
    for (let i = 0; i < dynamics.awakeCount; i++) (dynamics.awake[i] as DynamicBody).weigh(dynamics);
    for (let i = 0; i < count; i++) {
      const mover = this.moverAt(i);
      if (mover.first === mover) this.stepper.step(mover, clock);
    }
    this.toolCount = 0;
  }

  /** The tools come first, so that they are joined before an island can fill. */
  private moverAt(index: number): Mover {
    if (index < this.toolCount) return this.toolMovers[index] as Mover;
    return (this.dynamics.awake[index - this.toolCount] as DynamicBody).mover;
  }
}
