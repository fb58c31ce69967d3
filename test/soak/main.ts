import { parseArgs } from "node:util";
import { judged, misses, table } from "../bench/report.js";
import { percentile } from "../support/simulate.js";
import { soak } from "./soak.js";

const WEIGHINGS = 30;
/** The first third is left to the compiler and to the pools. From the second to the last, memory may grow by this much. */
const GROWTH = { fraction: 0.05, megabytes: 1 };

async function main() {
  const options = { minutes: { type: "string", default: "10" }, seed: { type: "string", default: "1" } } as const;
  const { values } = parseArgs({ options });
  const [minutes, seed] = [Number(values.minutes), Number(values.seed)];
  if (!(minutes >= 1 && minutes <= 1440)) throw new Error("--minutes must be a number from 1 to 1440");
  if (!Number.isInteger(seed)) throw new Error("--seed must be a whole number");
  console.log(`Soaking for ${minutes} minutes, with seed ${seed} and an emulated hand...`);
  const { faults, counts, errors, states, weights } = await soak({ seconds: 60 * minutes, seed, weighings: WEIGHINGS });
  table("What happened", [{ ...counts, states: states.join(", ") }]);
  table("Faults", [
    Object.fromEntries(Object.entries(faults).map(([name, count]) => [name, judged(name, count, count === 0)])),
  ]);
  const rows = Object.keys(weights[0]).map((name) => {
    // A heap goes up and down with what is held, and a leak raises its floor. The system trims the process at times.
    const [middle, last] = [1, 2].map((third) =>
      percentile(
        weights.slice((third * WEIGHINGS) / 3, ((third + 1) * WEIGHINGS) / 3).map((own) => own[name]),
        name === "process" ? 0.5 : 0,
      ),
    );
    const isSteady = last <= middle * (1 + GROWTH.fraction) + GROWTH.megabytes;
    return {
      Of: name,
      "Second third": middle.toFixed(1),
      "Last third": judged(`${name} memory`, last.toFixed(1), isSteady),
    };
  });
  table("Megabytes after a collection: each heap's least, and the process's median", rows);
  console.log(misses.length === 0 ? "\nPassed." : `\nFailed:\n${[...misses, ...errors].join("\n")}`);
  process.exitCode = misses.length === 0 ? 0 : 1;
}

await main().catch((error) => {
  console.error(`soak: ${error.message}`);
  process.exitCode = 1;
});
