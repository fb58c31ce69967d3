import { defineConfig } from "vitest/config";
import { vitePlugin } from "./scripts/bundling.mjs";
import { COMPILED_FOLDER, compiledPlugin } from "./scripts/compiledPlugin.mjs";

const REAL_TIME = ["test/**/*.realtime.test.ts"];
const BROWSER = ["test/browser/**/*.test.ts"];
const PACKAGE = ["test/package/*.test.ts"];

export default defineConfig({
  plugins: [await compiledPlugin(), vitePlugin()],
  test: {
    server: { deps: { external: [new RegExp(COMPILED_FOLDER)] } },
    tags: [
      { name: "long", description: "A sweep over many inputs, or a large bake. `npm run test:unit` leaves it out." },
    ],
    testTimeout: 120_000,
    hookTimeout: 600_000,
    expect: { poll: { timeout: 20_000, interval: 20 } },
    projects: [
      {
        extends: true,
        test: {
          name: "unit",
          include: ["test/**/*.test.ts"],
          exclude: [...REAL_TIME, ...BROWSER, ...PACKAGE],
          setupFiles: ["test/support/simulatedTime.ts"],
          // Loading Babylon and compiling the solver again for each file would take most of the time.
          isolate: false,
          maxWorkers: "100%",
          restoreMocks: true,
          unstubGlobals: true,
        },
      },
      // These run a file at a time, after the unit tests. Their workers would starve each other on a small machine.
      ...Object.entries({ realtime: REAL_TIME, browser: BROWSER, package: PACKAGE }).map(([name, include], i) => ({
        extends: true as const,
        test: {
          name,
          include,
          fileParallelism: false,
          sequence: { groupOrder: i + 1 },
          globalSetup: name === "browser" ? ["test/support/buildSite.ts"] : [],
        },
      })),
    ],
  },
});
