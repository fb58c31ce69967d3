import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { Worker } from "node:worker_threads";
import source from "virtual:haptics-worker";

/** Put before a worker's own code. The busy workers never see a timer, but they all pass through `Atomics.wait`. */
const WATCH = `{
  const mailbox = new Float64Array(require("node:worker_threads").workerData);
  const { wait } = Atomics;
  const obey = () => {
    if (mailbox[0] > 0) wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, mailbox[0] + (mailbox[0] = 0));
    if (mailbox[1] >= 0) return;
    require("node:vm").runInNewContext("gc")();
    mailbox[1] = process.memoryUsage().heapUsed + process.memoryUsage().arrayBuffers;
  };
  Atomics.wait = (...given) => obey() ?? wait(...given);
  setInterval(obey, 100).unref();
}`;

/** Starts the plugin's real workers, so that they can be stalled and weighed. */
export class WatchedWorkers {
  /** The contact worker's, the servo worker's and the bake worker's: milliseconds to stall, and bytes in use. */
  mailboxes = [];

  create = () => {
    const mailbox = new Float64Array(new SharedArrayBuffer(16));
    this.mailboxes.push(mailbox);
    return new Worker(WATCH + source, { eval: true, execArgv: [], workerData: mailbox.buffer });
  };

  stall(worker, milliseconds) {
    this.mailboxes[worker][0] = milliseconds;
  }

  /** Megabytes in use after a collection: on this thread, in the workers at the last asking, and in the whole process. */
  weigh() {
    setFlagsFromString("--expose-gc");
    runInNewContext("gc")();
    const { heapUsed, arrayBuffers, rss } = process.memoryUsage();
    const [contact, servo, bake] = this.mailboxes.map((mailbox) => mailbox[1] / 1e6);
    for (const mailbox of this.mailboxes) mailbox[1] = -1;
    return { page: (heapUsed + arrayBuffers) / 1e6, contact, servo, bake, process: rss / 1e6 };
  }
}
