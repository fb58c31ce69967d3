/** Set-up of the unit tests: the plugin starts stepped workers, and `performance.now()` is their clock. */
import { beforeEach } from "vitest";
import { SteppedWorker, time } from "./steppedWorkers.js";

globalThis.Worker = SteppedWorker;
performance.now = () => time.now;
time.isSimulated = true;
// Rounding must not depend on which tests ran before.
time.now = 1000;
beforeEach(() => {
  time.period = 1;
});
