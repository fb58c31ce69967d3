export const misses = [];
/** A worker in a browser replaces it. */
export const output = { write: (line) => console.log(line) };
/** By chart and then by line: pairs of a triangle count and microseconds. */
export const plotted = {};

export function plot(chart, line, triangles, microseconds) {
  plotted[chart] ??= {};
  plotted[chart][line] = [...(plotted[chart][line] ?? []), [triangles, microseconds]];
}

export function table(title, rows) {
  output.write(`\n## ${title}\n`);
  const columns = Object.keys(rows[0]);
  const line = (cells) => output.write(`| ${cells.join(" | ")} |`);
  line(columns);
  line(columns.map(() => "---"));
  for (const row of rows) line(columns.map((column) => row[column]));
}

/** Marks a figure that has a target, and remembers a miss. */
export function judged(name, text, isMet) {
  if (!isMet) misses.push(`${name}: ${text}`);
  return isMet ? text : `${text} (MISS)`;
}

export const percent = (fraction, digits = 1) => `${(100 * fraction).toFixed(digits)}%`;
export const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;

export function milliseconds(work) {
  const start = performance.now();
  work();
  return performance.now() - start;
}

/** The median, 99th and 99.9th percentiles. One that too few samples cannot show is a dash. */
export function spread(times, factor = 1) {
  const sorted = Float64Array.from(times).sort();
  const at = (fraction) => figure(factor * sorted[Math.round(fraction * (sorted.length - 1))]);
  return [at(0.5), sorted.length < 50 ? "-" : at(0.99), sorted.length < 500 ? "-" : at(0.999)].join(" / ");
}

/** To two or three digits. */
export function figure(value) {
  return value >= 100 ? Math.round(value).toLocaleString("en-US") : value.toPrecision(value >= 10 ? 3 : 2);
}
