import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync } from "node:fs";
import { resolve } from "node:path";
import koffi from "koffi";

/** Debian's libfcl-dev puts it there. */
export const hasFcl = existsSync("/usr/include/fcl/fcl.h");

let functions;

function load() {
  const path = resolve(".cache/fcl.so");
  mkdirSync(".cache", { recursive: true });
  execFileSync("c++", [
    "-O3",
    "-DNDEBUG",
    "-shared",
    "-fPIC",
    "-I/usr/include/eigen3",
    "-o",
    path,
    "test/bench/fcl.cpp",
    "-lfcl",
    "-lccd",
  ]);
  const library = koffi.load(path);
  return {
    create: library.func("void *createModel(const double *, int, const uint32_t *, int)"),
    destroy: library.func("void destroyModel(void *)"),
    distance: library.func("double distanceBetween(void *, void *, const double *)"),
  };
}

/** As the peers in meshPeers.ts. It is native code, with trees of OBBs and swept spheres. */
export function fcl(pair) {
  functions ??= load();
  const { create, destroy, distance } = functions;
  const [body, tool] = [pair.body, pair.tool].map(({ positions, indices }) =>
    create(Float64Array.from(positions), positions.length / 3, Uint32Array.from(indices), indices.length / 3),
  );
  return {
    query: ({ position, rotation }) => distance(body, tool, Float64Array.of(...position, ...rotation)),
    dispose: () => [body, tool].map((model) => destroy(model)),
  };
}
