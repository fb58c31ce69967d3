import { readFileSync } from "node:fs";
import { NullEngine } from "@babylonjs/core/Engines/nullEngine.js";
import { pressSpoonIntoCup } from "./mainJob.js";

const [cup, spoon] = ["cup", "spoon"].map((name) => readFileSync(`public/${name}.glb`));
console.log(JSON.stringify(await pressSpoonIntoCup(new NullEngine(), cup, spoon)));
