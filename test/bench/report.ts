export const misses = [];

export function table(title, rows) {
  console.log(`\n## ${title}\n`);
  const columns = Object.keys(rows[0]);
  const line = (cells) => console.log(`| ${cells.join(" | ")} |`);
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
