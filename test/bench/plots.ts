import { mkdirSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { launchBrowser } from "../support/browser.js";
import { plotted } from "./report.js";

const TITLES = {
  grasp: "One ring sliding on another",
  point: "A point stroking a ball",
  line: "A line stroking a ball",
};
const COLOURS = ["#d9480f", "#e8a200", "#1971c2", "#2f9e44", "#7048e8"];

/** Writes `speed-NAME.png` for each part that has plotted its times against triangle counts. */
export async function writePlots(folder) {
  const { resolve } = createRequire(import.meta.url);
  mkdirSync(folder, { recursive: true });
  const browser = await launchBrowser();
  try {
    for (const [name, lines] of Object.entries(plotted)) {
      const page = await browser.newPage();
      await page.addStyleTag({ path: resolve("uplot/dist/uPlot.min.css") });
      await page.addStyleTag({
        content: ".u-value, .u-series:first-child { display: none !important } th::after { content: none !important }",
      });
      await page.addScriptTag({ path: resolve("uplot/dist/uPlot.iife.min.js") });
      const series = Object.keys(lines).map((label, i) => ({
        label,
        stroke: COLOURS[i],
        width: 2,
        points: { show: true, size: 7 },
      }));
      const columns = Object.values(lines);
      const data = [columns[0].map(([x]) => x), ...columns.map((points) => points.map(([, y]) => y))];
      const options = {
        title: TITLES[name],
        width: 640,
        height: 320,
        scales: { x: { time: false, distr: 3 }, y: { distr: 3 } },
        axes: [{ label: "Triangles" }, { label: "Mean µs", size: 70 }],
        series: [{}, ...series],
      };
      await page.evaluate(
        (given) => {
          for (const axis of given[0].axes)
            axis.filter = (_, splits) => splits.map((own) => (/^1?0*$|^0\.0*1$/.test(`${own}`) ? own : null));
          new window.uPlot(...given, document.body);
        },
        [{ ...options, padding: [10, 40, 0, 0] }, data],
      );
      await page.locator(".uplot").screenshot({ path: join(folder, `speed-${name}.png`) });
    }
  } finally {
    await browser.close();
  }
}
