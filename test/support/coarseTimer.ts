import { Worker } from "node:worker_threads";
import source from "virtual:haptics-worker";

/** Code to put before a worker's own: `Atomics.wait` then times out only on a tick of this many milliseconds, as on Windows. */
export const coarseTimer = (tick) => `{
  const { wait } = Atomics;
  Atomics.wait = (cell, index, value, timeout) => {
    const now = performance.now();
    return wait(cell, index, value, timeout > 0 ? ${tick} * Math.ceil((now + Math.ceil(timeout)) / ${tick}) - now : timeout);
  };
}`;

export const workersWith = (prefix) => () => new Worker(prefix + source, { eval: true, execArgv: [] });
