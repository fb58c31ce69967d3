import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname } from "node:path";
import { compileFunction } from "node:vm";
import type { Decoders } from "../babylon/models/headless.js";

const require = createRequire(import.meta.url);

/** They are CommonJS in a package of ES modules, so Node will neither import nor require them. */
function runScript(name: string): unknown {
  const path = require.resolve(`@babylonjs/core/assets/${name}`);
  const module = { exports: {} };
  const run = compileFunction(readFileSync(path, "utf8"), ["module", "exports", "require", "__dirname"]);
  run(module, module.exports, require, dirname(path));
  return module.exports;
}

export function loadDecoders(): Decoders {
  const binary = readFileSync(require.resolve("@babylonjs/core/assets/Draco/draco_decoder_gltf.wasm"));
  return {
    dracoModule: runScript("Draco/draco_wasm_wrapper_gltf.js"),
    dracoBinary: new Uint8Array(binary).buffer,
    meshopt: runScript("meshopt/meshopt_decoder.js") as Decoders["meshopt"],
  };
}
