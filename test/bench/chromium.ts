import { once } from "node:events";
import { createServer } from "node:http";
import { pathToFileURL } from "node:url";
import { launchBrowser } from "../support/browser.js";
import { misses, output } from "./report.js";

/** Isolation gives the page a clock that counts in 5 µs, not 100. */
const HEADERS = { "Cross-Origin-Opener-Policy": "same-origin", "Cross-Origin-Embedder-Policy": "require-corp" };

/** The project's code is compiled as it is for the plugin's own workers. The build's scripts are loaded from where they lie. */
async function compileWorker() {
  const { bundleWorker } = await import(pathToFileURL("scripts/bundling.mjs").href);
  return (await bundleWorker(false, "test/bench/chromiumWorker.ts")).code;
}

export async function benchInChromium(parts, { havokBinary }) {
  const files = {
    "/": ["text/html", "<title>Benchmark</title>"],
    "/worker.js": ["text/javascript", await compileWorker()],
    "/havok.wasm": ["application/wasm", havokBinary],
  };
  const server = createServer(({ url }, response) => {
    const [type, body] = files[url] ?? [];
    response.writeHead(body ? 200 : 404, { ...HEADERS, "Content-Type": type ?? "text/plain" }).end(body);
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  const browser = await launchBrowser();
  try {
    const page = await browser.newPage();
    await page.goto(`http://127.0.0.1:${server.address().port}/`);
    output.write(`\n# In a worker of Chromium ${browser.version()}, whose clock counts in 5 µs`);
    for (const part of parts) {
      const result = await page.evaluate(async (name) => {
        const worker = new Worker("/worker.js");
        worker.postMessage([name]);
        const answer = await new Promise((resolve, reject) =>
          Object.assign(worker, { onmessage: resolve, onerror: ({ message }) => reject(new Error(message)) }),
        );
        worker.terminate();
        return answer.data;
      }, part);
      for (const line of result.lines) output.write(line);
      misses.push(...result.misses.map((miss) => `in Chromium, ${miss}`));
    }
  } finally {
    await browser.close();
    server.close();
  }
}
