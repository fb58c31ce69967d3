import { PORTABLE_PARTS } from "./portable.js";
import { misses, output } from "./report.js";

addEventListener("message", async ({ data: parts }) => {
  const lines = [];
  output.write = (line) => lines.push(line);
  try {
    const havokBinary = await (await fetch("/havok.wasm")).arrayBuffer();
    for (const name of parts) await PORTABLE_PARTS[name]({ models: [], havokBinary });
  } catch (error) {
    misses.push(`it failed: ${error.message}`);
  }
  postMessage({ lines, misses });
});
