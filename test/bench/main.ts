import { cpus } from "node:os";
import { resolve } from "node:path";
import { parseArgs } from "node:util";
import { isMainThread } from "node:worker_threads";
import { benchAssembly } from "./assembly.js";
import { benchBaking } from "./baking.js";
import { benchDevices } from "./devices.js";
import { benchGames } from "./games.js";
import { benchGrasp } from "./grasp.js";
import { loadModels } from "./models.js";
import { benchPoint } from "./point.js";
import { misses } from "./report.js";
import { benchServo, runEmptyLoop } from "./servo.js";
import { benchSimplification } from "./simplification.js";
import { bakeAlone, benchStorage } from "./storage.js";
import { benchTexture } from "./texture.js";
import { benchVolumes } from "./volumes.js";

const PARTS = {
  grasp: benchGrasp,
  point: benchPoint,
  texture: benchTexture,
  assembly: benchAssembly,
  volumes: benchVolumes,
  devices: benchDevices,
  baking: benchBaking,
  storage: () => benchStorage(new URL(import.meta.url)),
  servo: () => benchServo(new URL(import.meta.url)),
  games: () => benchGames(new URL(import.meta.url)),
  simplification: benchSimplification,
};

async function main() {
  const { values } = parseArgs({ options: { models: { type: "string" }, only: { type: "string" } } });
  if (values.only && !Object.hasOwn(PARTS, values.only))
    throw new Error(`--only must be one of ${Object.keys(PARTS).join(", ")}`);
  const models = values.models ? await loadModels(resolve(process.env.INIT_CWD ?? "", values.models)) : [];
  console.log(`Node ${process.version}, ${cpus().length} cores of ${cpus()[0].model}`);
  for (const [name, run] of Object.entries(PARTS)) if (name === (values.only ?? name)) await run(models);
  console.log(misses.length === 0 ? "\nEvery target was met." : `\nTargets missed:\n${misses.join("\n")}`);
}

if (process.argv[2] === "--bake-alone") await bakeAlone(Number(process.argv[3]));
else if (isMainThread) {
  await main().catch((error) => {
    console.error(`bench: ${error.message}`);
    process.exitCode = 1;
  });
} else runEmptyLoop();
