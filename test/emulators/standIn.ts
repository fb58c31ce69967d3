import { execFileSync } from "node:child_process";
import { mkdirSync } from "node:fs";
import { resolve } from "node:path";
import koffi from "koffi";
import { Desk } from "./desk.js";

const libraries = new Map();

export function hasCompiler() {
  try {
    return Boolean(execFileSync("cc", ["--version"]));
  } catch {
    return false;
  }
}

/** Returns the path of the library that is built from native/NAME.c. */
export function compile(name) {
  // Test processes run side by side, so each has its own.
  const library = resolve(`.cache/${name}-${process.env.VITEST_POOL_ID ?? 0}.so`);
  mkdirSync(".cache", { recursive: true });
  execFileSync("cc", ["-shared", "-fPIC", "-pthread", "-o", library, `test/emulators/native/${name}.c`]);
  return library;
}

/** The stand-in's own memory is its desk, which the worker's copy of the library shares. */
export function standIn(name) {
  if (!libraries.has(name)) {
    const library = compile(name);
    const loaded = koffi.load(library);
    libraries.set(name, {
      library,
      loaded,
      buffer: koffi.view(loaded.func("double *standInDesk()")(), 8 * (name === "dhd" ? 23 : 21)),
    });
  }
  const { library, loaded, buffer } = libraries.get(name);
  new Float64Array(buffer).fill(0, 0, 12);
  if (name === "dhd") loaded.func("void standInSetType(int)")(104);
  else loaded.func("void standInSetUp(int, int)")(4, 1);
  return { library, loaded, desk: new Desk(buffer) };
}
