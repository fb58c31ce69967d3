// V8 boxes a double that is returned from a call it did not inline, and it stops inlining in a large function.
// The servo tick must not allocate, so the build expands the vector helpers that return one.
import { readFile } from "node:fs/promises";
import { transform } from "esbuild";

/** @type {(term: (axis: number) => string) => string} */
const sum = (term) => `(${[0, 1, 2].map(term).join(" + ")})`;
/** @type {(list: string, start: string, axis: number) => string} */
const entry = (list, start, axis) => `${list}[(${start}) + ${axis}]`;
/** @type {(value: string) => string} */
const square = (value) => `${value} * ${value}`;

/** @type {Record<string, (...operands: string[]) => string>} */
const EXPANSIONS = {
  dot3: (a, i, b, j) => sum((axis) => `${entry(a, i, axis)} * ${entry(b, j, axis)}`),
  length3: (a) => `Math.sqrt${sum((axis) => square(entry(a, "0", axis)))}`,
  distance3: (a, i, b, j) => `Math.sqrt${sum((axis) => square(`(${entry(a, i, axis)} - ${entry(b, j, axis)})`))}`,
};

/** Only calls whose operands are names and sums: those can be repeated without a side effect. */
const CALL = /(?<![\w.])(dot3|length3|distance3)\(((?:[\w\s.,*]| [+-] )+)\)/g;

/**
 * @param {string} source
 * @returns {string}
 */
export function inlineVectorHelpers(source) {
  return source.replace(CALL, (_, name, operands) =>
    EXPANSIONS[name](...operands.split(",").map((/** @type {string} */ text) => text.trim())),
  );
}

/** @type {import("esbuild").Plugin} */
export const inlining = {
  name: "inline-vector-helpers",
  setup(bundler) {
    bundler.onLoad({ filter: /[\\/]src[\\/]plugin[\\/].*\.ts$/ }, async ({ path }) => ({
      contents: inlineVectorHelpers(await readFile(path, "utf8")),
      loader: "ts",
    }));
  },
};

/**
 * Bundling turns each module's `const` into `var`, which V8 must load and check at every use. This turns them back.
 * @param {string} bundle Not minified.
 * @param {string} indent Of its top level.
 * @returns {Promise<string>}
 */
export async function restoreConstants(bundle, indent) {
  /** @type {(kept: Set<string | undefined>) => string} */
  const restore = (kept) =>
    bundle.replace(new RegExp(`^${indent}var (\\w+) = `, "gm"), (own, name) =>
      kept.has(name) ? own : own.replace("var", "const"),
    );
  const { warnings } = await transform(restore(new Set()), { logLevel: "silent", logLimit: 0 });
  const assigned = warnings.filter(({ id }) => id === "assign-to-constant");
  return restore(new Set(assigned.map(({ text }) => /"(\w+)"/.exec(text)?.[1])));
}
