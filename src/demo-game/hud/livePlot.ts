import uPlot from "uplot";
import "uplot/dist/uPlot.min.css";

const AXIS: uPlot.Axis = { stroke: "#98a1b0", grid: { stroke: "#2a2f38", width: 1 }, ticks: { show: false } };

/** Lines against time, for the last few seconds. */
export class LivePlot {
  private readonly plot: uPlot;
  private readonly times: number[] = [];
  private readonly lines: number[][];

  constructor(
    parent: HTMLElement,
    colours: string[],
    private readonly seconds: number,
    range: [number, number],
    height = 130,
  ) {
    this.lines = colours.map(() => []);
    const options: uPlot.Options = {
      width: parent.clientWidth,
      height,
      legend: { show: false },
      cursor: { show: false },
      scales: { x: { time: false, range: [-seconds, 0] }, y: { range } },
      axes: [
        { ...AXIS, size: 22, values: (_, ticks): string[] => ticks.map((tick) => `${tick} s`) },
        { ...AXIS, size: 42 },
      ],
      series: [{}, ...colours.map((stroke) => ({ stroke, width: 1.5, points: { show: false } }))],
    };
    this.plot = new uPlot(options, [[], ...this.lines], parent);
    new ResizeObserver(() => this.plot.setSize({ width: parent.clientWidth, height })).observe(parent);
  }

  add(time: number, ...values: number[]): void {
    if (time < (this.times.at(-1) ?? 0)) this.drop(this.times.length);
    this.times.push(time);
    for (const [i, value] of values.entries()) this.lines[i].push(value);
  }

  draw(): void {
    const now = this.times.at(-1) ?? 0;
    this.drop(this.times.findIndex((time) => time >= now - this.seconds));
    this.plot.setData([this.times.map((time) => time - now), ...this.lines]);
  }

  private drop(count: number): void {
    for (const list of [this.times, ...this.lines]) list.splice(0, count);
  }
}
