import type { Scene } from "@babylonjs/core/scene.js";
import { createElement, type ReactElement, useEffect, useRef } from "react";
import { type HapticsComponent, hapticsOf } from "../babylon/hapticsComponent.js";
import { addCursorRows } from "./cursorRows.js";
import { addOverlayRows } from "./nodeSection.js";
import { useRows } from "./rowsView.js";

/** Each column of the plot is the greatest force of this many ticks, so that no spike is missed. */
const TICKS_IN_COLUMN = 10;
const PLOT = { width: 400, height: 80 };

function ForcePlot({ haptics }: { haptics: HapticsComponent }): ReactElement {
  const line = useRef<SVGPolylineElement>(null);
  useEffect(() => {
    const { cursor, onForceObservable, scene } = haptics;
    const columns: number[] = new Array(PLOT.width).fill(0);
    let ticks = 0;
    const gathering = onForceObservable.add(({ force }, { target }) => {
      if (target !== cursor) return;
      if (ticks++ % TICKS_IN_COLUMN === 0) columns.copyWithin(0, 1).fill(0, -1);
      columns[PLOT.width - 1] = Math.max(
        columns[PLOT.width - 1],
        force.length() / (cursor.device.limits.maxForce || 1),
      );
    });
    const drawing = scene.onAfterRenderObservable.add(() => {
      const points = columns.map((share, x) => `${x},${((PLOT.height - 4) * (1 - share) + 2).toFixed(1)}`);
      line.current?.setAttribute("points", points.join(" "));
    });
    return (): void => {
      gathering.remove();
      drawing.remove();
    };
  }, [haptics]);
  const style = { display: "block", margin: "4px 0", border: "1px solid #8886" };
  return createElement(
    "svg",
    {
      viewBox: `0 0 ${PLOT.width} ${PLOT.height}`,
      style,
      role: "img",
      "aria-label": "Force over the last four seconds",
    },
    createElement("polyline", { ref: line, fill: "none", stroke: "#ff7a45", strokeWidth: 2 }),
  );
}

/** The app may end its haptics and start others, so they are looked up each time. */
export function DevicePane({ scene }: { scene: Scene }): ReactElement {
  const haptics = hapticsOf(scene);
  const body = useRows((rows) => {
    if (!haptics) {
      rows.text("Haptics", "not enabled");
      return;
    }
    const { servoHz, isSlow, contactHz, tickMicroseconds, lateTicks, sharedMemory } = haptics.stats;
    rows.button("Emergency stop", () => haptics.emergencyStop(), "primary");
    if (haptics.cursors.some(({ deviceState }) => deviceState === "halted"))
      rows.button("Resume", () => haptics.resume());
    rows.text(
      "Force on the hand",
      `${haptics.cursor.force.length().toFixed(2)} of ${haptics.cursor.device.limits.maxForce} N`,
    );
    rows.elements.push(createElement(ForcePlot, { haptics, key: "plot" }));
    for (const [i, { device, deviceState }] of haptics.cursors.entries())
      rows.text(`Device ${i + 1}`, `${device.name}: ${deviceState}`);
    if (haptics.cursor.minima.length > 0) rows.text("Clearance", haptics.cursor.clearance.toPrecision(3));
    for (const [i, cursor] of haptics.cursors.entries())
      addCursorRows(rows, cursor, i === 0 ? "" : `Device ${i + 1}: `);
    rows.toggle("Show the cursors", haptics.showCursor, (showCursor) => Object.assign(haptics, { showCursor }));
    rows.text(
      "Servo rate",
      `${servoHz.toFixed(0)} Hz${isSlow ? " (slow)" : ""}, by ${sharedMemory ? "shared memory" : "messages"}`,
    );
    rows.text("Contact rate", `${contactHz.toFixed(0)} Hz`);
    rows.text("Tick, p50 / p99", `${tickMicroseconds.p50.toFixed(0)} / ${tickMicroseconds.p99.toFixed(0)} µs`);
    rows.text("Late ticks", String(lateTicks));
    addOverlayRows(rows, haptics);
  });
  return createElement("div", { style: { padding: "4px 12px", overflowY: "auto" } }, body);
}
