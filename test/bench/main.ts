import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { cpus } from "node:os";
import { resolve } from "node:path";
import { parseArgs } from "node:util";
import { isMainThread } from "node:worker_threads";
import { Logger } from "@babylonjs/core/Misc/logger.js";
import { benchBaking } from "./baking.js";
import { benchInChromium } from "./chromium.js";
import { benchChurn, churnAlone } from "./churn.js";
import { benchDevices } from "./devices.js";
import { benchFits } from "./fits.js";
import { benchFrames } from "./frames.js";
import { benchGames } from "./games.js";
import { benchHands } from "./hands.js";
import { loadModels } from "./models.js";
import { benchMotorFit } from "./motorFit.js";
import { writePlots } from "./plots.js";
import { PORTABLE_PARTS } from "./portable.js";
import { misses } from "./report.js";
import { benchServo, runEmptyLoop } from "./servo.js";
import { benchSimplification } from "./simplification.js";
import { benchStillProxies } from "./stillProxies.js";
import { bakeAlone, benchStorage } from "./storage.js";
import { benchTexture } from "./texture.js";
import { benchTimers } from "./timers.js";

const PARTS = {
  ...PORTABLE_PARTS,
  fits: benchFits,
  motor: benchMotorFit,
  texture: benchTexture,
  devices: benchDevices,
  baking: ({ models }) => benchBaking(models),
  frames: benchFrames,
  storage: () => benchStorage(new URL(import.meta.url)),
  servo: () => benchServo(new URL(import.meta.url)),
  hands: () => benchHands(new URL(import.meta.url)),
  timers: benchTimers,
  still: benchStillProxies,
  churn: () => benchChurn(new URL(import.meta.url)),
  games: () => benchGames(new URL(import.meta.url)),
  simplification: ({ models }) => benchSimplification(models),
};
const HOSTS = ["node", "chromium"];

function chosen(flag, given, all) {
  const names = given?.split(",") ?? all;
  if (names.every((name) => all.includes(name))) return names;
  throw new Error(`--${flag} must be of ${all.join(", ")}, with commas`);
}

async function main() {
  const text = { type: "string" } as const;
  const { values } = parseArgs({ options: { models: text, only: text, in: text, plots: text } });
  const [parts, hosts] = [chosen("only", values.only, Object.keys(PARTS)), chosen("in", values.in, HOSTS)];
  const fromUser = (path) => resolve(process.env.INIT_CWD ?? "", path);
  const host = {
    models: values.models ? await loadModels(fromUser(values.models)) : [],
    havokBinary: readFileSync(createRequire(import.meta.url).resolve("@babylonjs/havok/lib/esm/HavokPhysics.wasm")),
  };
  Logger.LogLevels = Logger.ErrorLogLevel;
  console.log(`# In Node ${process.version}, on ${cpus().length} cores of ${cpus()[0].model}`);
  console.log("\nTimes with slashes are the median, the 99th and the 99.9th percentiles. Leads are ratios of means.");
  for (const name of hosts.includes("node") ? parts : []) await PARTS[name](host);
  if (values.plots) await writePlots(fromUser(values.plots));
  const portable = parts.filter((name) => name in PORTABLE_PARTS);
  if (hosts.includes("chromium") && portable.length > 0) await benchInChromium(portable, host);
  console.log(misses.length === 0 ? "\nEvery target was met." : `\nTargets missed:\n${misses.join("\n")}`);
}

if (process.argv[2] === "--bake-alone") await bakeAlone(Number(process.argv[3]));
else if (process.argv[2] === "--churn-alone") await churnAlone(process.argv[3]);
else if (isMainThread) {
  await main().catch((error) => {
    console.error(`bench: ${error.message}`);
    process.exitCode = 1;
  });
} else runEmptyLoop();
