import type { BakeProgress, Haptics } from "babylon-haptics";
import { element } from "./element.js";
import { LivePlot } from "./livePlot.js";
import { showProgress } from "./progress.js";

const STAGES = { tree: "triangle tree", clods: "CLODs", boxes: "haptic boxes" };
/** Milliseconds between redraws of the plots. */
const REDRAW = 50;

/** The side panel: bake progress, and the force and rate plots. */
export class Readouts {
  /** While it is set, the force plot stands still. */
  isHeld = false;
  private readonly forcePlot: LivePlot;
  /** Only the labs show one. */
  private readonly ratePlot = element("rate-plot").closest("[hidden]")
    ? undefined
    : new LivePlot(element("rate-plot"), ["#5cc8ff", "#6be38a"], 20, [0, 1200]);
  private readonly bars = new Map<string, HTMLElement>();
  private lastDrawn = 0;

  /** `isByAxis` plots the upward and rightward forces, not the whole force's size. */
  constructor(private readonly isByAxis = false) {
    const parent = element("force-plot");
    this.forcePlot = isByAxis
      ? new LivePlot(parent, ["#ff7a45", "#5cc8ff"], 2.2, [-2, 3], 240)
      : new LivePlot(parent, ["#ff7a45"], 4, [0, 3.5], this.ratePlot ? 130 : 100);
  }

  watch(haptics: Haptics): void {
    haptics.onForceObservable.add(({ time, force }, { target }) => {
      if (!this.isHeld && target === haptics.cursor)
        this.forcePlot.add(time, ...(this.isByAxis ? [force.y, force.x] : [force.length()]));
    });
    haptics.onBakeProgressObservable.add((progress) => this.showBake(progress));
  }

  update(haptics: Haptics): void {
    const now = performance.now();
    if (now - this.lastDrawn < REDRAW) return;
    this.lastDrawn = now;
    this.forcePlot.draw();
    element("force").textContent = `${haptics.cursor.force.length().toFixed(2)} N`;
    if (!this.ratePlot) return;
    const { servoHz, isSlow, contactHz, tickMicroseconds, sharedMemory } = haptics.stats;
    this.ratePlot.add(now / 1000, servoHz, contactHz);
    this.ratePlot.draw();
    element("rates").textContent =
      `servo ${servoHz.toFixed(0)} Hz${isSlow ? " (slow)" : ""}, contact ${contactHz.toFixed(0)} Hz`;
    element("threads").textContent =
      `Median tick ${tickMicroseconds.p50.toFixed(0)} µs; ${sharedMemory ? "shared memory" : "messages"}`;
  }

  private showBake({ proxy, stage, fraction }: BakeProgress): void {
    const { name } = proxy.node;
    showProgress(`Baking ${STAGES[stage]}: ${name}`, fraction);
    if (element("baking").hidden) return;
    const row = this.bars.get(name) ?? element("baking").appendChild(document.createElement("label"));
    const bar = Object.assign(document.createElement("progress"), { value: fraction });
    this.bars.set(name, row);
    row.replaceChildren(`${name}: ${STAGES[stage]}${fraction === 1 ? " baked" : "…"}`, bar);
  }
}
