import { readFileSync } from "node:fs";
import { Worker } from "node:worker_threads";
import { NullEngine } from "@babylonjs/core/Engines/nullEngine.js";
import { pressSpoonIntoCup } from "./mainJob.js";

/** Code to run first in each worker. */
const prefix = process.argv[2];
const source = readFileSync(new URL(import.meta.resolve("babylon-haptics/worker")), "utf8");
const createWorker = prefix ? () => new Worker(prefix + source, { eval: true }) : undefined;
const [cup, spoon] = ["cup", "spoon"].map((name) => readFileSync(`public/${name}.glb`));
console.log(JSON.stringify(await pressSpoonIntoCup(new NullEngine(), cup, spoon, createWorker)));
