import { expect, test } from "vitest";
import { inlineVectorHelpers, restoreConstants } from "../../scripts/inlining.mjs";
import { distance3, dot3, length3 } from "../../src/plugin/math/vector.js";

const values = Float64Array.from({ length: 9 }, (_, i) => Math.sin(i + 1));

test.each(["2 / dot3(v, 5 - n, v, 2 * n + 1)", "-length3(v) / 3", "1 / distance3(v, 0, v, n)"])(
  "the build expands %s to the same bits",
  (code) => {
    const expanded = inlineVectorHelpers(code);
    const called = new Function("v", "n", "dot3", "length3", "distance3", `return ${code}`)(
      values,
      2,
      dot3,
      length3,
      distance3,
    );
    expect(new Function("v", "n", `return ${expanded}`)(values, 2)).toBe(called);
  },
);

test.each(["dot3(a, i++, b, 0)", "length3(next())", "function length3(a: Float64Array)"])(
  "the build leaves %s alone",
  (code) => {
    expect(inlineVectorHelpers(code)).toBe(code);
  },
);

test("the build makes constants of the top-level variables that nothing assigns to", async () => {
  const rest = "var n = 0;\nvar m = 0;\nfunction f() {\n  var b = 2;\n  m ??= n++;\n}";
  expect(await restoreConstants(`var a = 1;\n${rest}`, "")).toBe(`const a = 1;\n${rest}`);
});
