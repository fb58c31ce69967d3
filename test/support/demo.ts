import { createServer, preview } from "vite";
import { inject } from "vitest";

/** Serves the demo as `npm start` does, on a free port. */
export async function serveSource() {
  const server = await createServer({
    logLevel: "error",
    server: { host: "127.0.0.1", port: 0, hmr: false },
    // A test imports the cache into its page. Found only then, its library would have Vite bundle Babylon a second time.
    optimizeDeps: { include: ["idb-keyval"] },
  });
  await server.listen();
  return { url: server.resolvedUrls.local[0], close: () => server.close() };
}

/** Serves the built demo's files, and nothing else, on a free port. Without isolation, it leaves out the two headers. */
export async function serveDemo({ isIsolated = true, base = "/" } = {}) {
  const headers = { "Cross-Origin-Opener-Policy": "same-origin", "Cross-Origin-Embedder-Policy": "require-corp" };
  const server = await preview({
    configFile: false,
    logLevel: "error",
    appType: "mpa",
    base,
    build: { outDir: inject("site") },
    preview: { host: "127.0.0.1", port: 0, headers: isIsolated ? headers : {} },
  });
  return { url: server.resolvedUrls.local[0], close: () => server.close() };
}

/** The page's pixel for a point of the scene. */
export function pixelOf(page, point) {
  return page.evaluate(([x, y, z]) => {
    const { m } = window.scene.getTransformMatrix();
    const [across, up, , w] = [0, 1, 2, 3].map((i) => x * m[i] + y * m[4 + i] + z * m[8 + i] + m[12 + i]);
    const { left, top, width, height } = document.getElementById("view").getBoundingClientRect();
    return [left + (width * (1 + across / w)) / 2, top + (height * (1 - up / w)) / 2];
  }, point);
}

export function readCursor(page) {
  return page.evaluate(() => {
    const { position, devicePosition, force, grasped } = window.haptics.cursor;
    return {
      position: position.asArray(),
      device: devicePosition.asArray(),
      force: force.asArray(),
      newtons: force.length(),
      grasped: grasped?.node.name,
    };
  });
}

/** Moves the mouse to a point of the scene, and waits for the handle to come to rest. */
export async function pointAt(page, point, steps = 4) {
  await page.mouse.move(...(await pixelOf(page, point)), { steps });
  await page.evaluate(async () => {
    const { devicePosition } = window.haptics.cursor;
    const nextFrame = () => new Promise((resolve) => window.scene.onAfterRenderObservable.addOnce(resolve));
    let before;
    do {
      before = devicePosition.clone();
      await new Promise((resolve) => setTimeout(resolve, 120));
      await nextFrame();
    } while (!devicePosition.equalsWithEpsilon(before, 1e-6));
  });
}
