import { join } from "node:path";
import { defineConfig } from "vite";
import { vitePlugin } from "./scripts/bundling.mjs";
import { ENTRY_POINTS, root } from "./scripts/project.mjs";

/** These let the page share memory with its workers. */
const headers = { "Cross-Origin-Opener-Policy": "same-origin", "Cross-Origin-Embedder-Policy": "require-corp" };

export default defineConfig({
  root: join(root, "src/demo-game"),
  cacheDir: join(root, "node_modules/.vite"),
  base: "./",
  plugins: [vitePlugin()],
  resolve: {
    alias: Object.entries(ENTRY_POINTS).map(([name, path]) => ({
      find: new RegExp(`^babylon-haptics${name === "index" ? "" : `/${name}`}$`),
      replacement: join(root, path),
    })),
  },
  // A library that is found only when a page asks for it makes the development server reload that page.
  optimizeDeps: { entries: ["**/*.ts", "../../examples/*.ts", "!**/*.d.ts"] },
  server: { headers, fs: { allow: [root] } },
  preview: { headers },
  build: { outDir: join(root, "dist-demo"), emptyOutDir: true, chunkSizeWarningLimit: 2000 },
});
