import { createHash, randomUUID } from "node:crypto";
import { mkdir, readFile, rename, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { root } from "./project.mjs";

/** Modules whose default export is a kernel's WebAssembly, in base64; and the source of each. */
export const KERNELS = new Map([
  ["virtual:gap-kernel", join(root, "src/plugin/collision/texture/assembly/gapKernel.ts")],
  ["virtual:solver-kernel", join(root, "src/plugin/dynamics/assembly/solverKernel.ts")],
]);
const FLAGS = ["-O3", "--enable", "simd", "--runtime", "stub", "--initialMemory", "2", "--noAssert"];

/**
 * Compiles the AssemblyScript, unless this very source has been compiled before: the compiler takes seconds to load.
 * @param {string} source
 * @returns {Promise<string>}
 */
export async function compileKernel(source) {
  const inputs = await Promise.all([source, join(root, "package.json")].map((path) => readFile(path)));
  const key = createHash("sha1").update(Buffer.concat(inputs)).update(FLAGS.join()).digest("hex");
  const cached = join(root, ".cache", `kernel-${key}.txt`);
  const known = await readFile(cached, "utf8").catch(() => undefined);
  if (known) return known;
  const { main } = await import("assemblyscript/asc");
  let code = "";
  const { error, stderr } = await main(["kernel.ts", "--outFile", "kernel.wasm", ...FLAGS], {
    readFile: (name) => (name === "kernel.ts" ? inputs[0].toString() : null),
    writeFile: (_, contents) => {
      code = Buffer.from(contents).toString("base64");
    },
  });
  if (error) throw new Error(`${source} does not compile:\n${stderr}`);
  await mkdir(join(root, ".cache"), { recursive: true });
  // Builds run side by side, and none may read another's half-written file.
  const draft = `${cached}.${randomUUID()}`;
  await writeFile(draft, code);
  await rename(draft, cached);
  return code;
}
