import version from "virtual:haptics-version";
import * as v from "valibot";
import type { CheckFindings, CheckProgress } from "../../devices/check/deviceCheck.js";
import { writeReport } from "../../devices/check/report.js";
import { type DeviceOptions, hasDriver, resolveDevice } from "../../devices/drivers.js";
import { fields, numberFrom, parse } from "../../math/validation.js";
import type { CheckCommand, CheckReply } from "../checkWorker.js";
import { createDriverWorker } from "./driverWorkers.js";
import { guardExit } from "./exitGuard.js";
import { KEPT_FORCE_WARNING, startOptionsFor } from "./loop.js";
import { SilenceTimer } from "./silenceTimer.js";
import { type WorkerFactory, WorkerHandle } from "./workerHandle.js";

export interface DeviceCheckOptions {
  /** Called about 20 times a second. If the progress has an `answer`, offer that to the user, and call `answer` when they choose it. */
  onProgress(progress: CheckProgress, answer: () => void): void;
  /** Seconds. Default 180. */
  timeLimit?: number;
  /** Ends the check, which then resolves as `"stopped"`. While the device is still being opened, it rejects. */
  signal?: AbortSignal;
  createWorker?: WorkerFactory;
}

export interface DeviceCheckResult {
  /** `"unsure"` if nothing was found wrong but something could not be seen, and `"stopped"` if it did not come to its end. */
  readonly outcome: "passed" | "failed" | "unsure" | "stopped";
  /** The settings to use: those given, with whatever mends what was found. */
  readonly device: DeviceOptions;
  /** A few lines for the user, and for a bug report. */
  readonly report: string;
}

/** Seconds that the worker may say nothing. It is then stuck in its driver. */
const HUNG_AFTER = 3;
const UNKNOWN_FORCE = `${KEPT_FORCE_WARNING}.`;

const callback = <Callback>(): v.GenericSchema<Callback> =>
  v.custom((value) => typeof value === "function", "must be a function");
const schema = fields({
  onProgress: callback<DeviceCheckOptions["onProgress"]>(),
  timeLimit: v.optional(numberFrom(1, 3600), 180),
  signal: v.optional(v.instance(AbortSignal, "must be an AbortSignal")),
  createWorker: v.optional(callback<WorkerFactory>()),
});

function describeEnvironment(): string {
  const node = globalThis.process?.versions?.node;
  return `babylon-haptics ${version}, ${node ? `Node ${node} on ${process.platform} ${process.arch}` : navigator.userAgent}`;
}

/** Resolves once the worker has closed the device, and rejects if it cannot say so. */
function follow(worker: WorkerHandle, onProgress: (progress: CheckProgress) => void): Promise<CheckFindings> {
  let hang: SilenceTimer;
  return new Promise<CheckFindings>((resolve, reject) => {
    worker.onCrash = (cause): void => reject(new Error(`The check failed: ${cause}. ${UNKNOWN_FORCE}`));
    hang = new SilenceTimer(() => worker.onCrash("its driver has stopped answering"));
    hang.allow(HUNG_AFTER);
    worker.onMessage = (message): void => {
      const reply = message as unknown as CheckReply;
      hang.allow(HUNG_AFTER);
      if (reply.type === "checking") onProgress(reply.progress);
      else
        resolve(reply.isZeroed ? reply.found : { ...reply.found, findings: [...reply.found.findings, UNKNOWN_FORCE] });
    };
  }).finally(() => hang.stop());
}

export async function runDeviceCheck(given: DeviceOptions, options: DeviceCheckOptions): Promise<DeviceCheckResult> {
  const { onProgress, timeLimit, signal, createWorker = createDriverWorker } = parse("check", schema, options);
  const device = resolveDevice("check", given);
  if (!hasDriver(device)) {
    const advice =
      device.type === "bridge" ? 'run "babylon-haptics check" where the bridge is' : "it has no driver, and no motor";
    throw new RangeError(`check: the ${device.type} device cannot be checked here; ${advice}`);
  }
  const canSleep = typeof SharedArrayBuffer === "function" && globalThis.crossOriginIsolated !== false;
  const start = { role: "check", device, base: import.meta.url, timeLimit, canSleep } as const;
  const worker = await WorkerHandle.start(createWorker, start, { signal, ...startOptionsFor(device) });
  const send = (command: CheckCommand): void => worker.send(command);
  const stop = (cause: string): void => send({ type: "stop", cause });
  const checking = follow(worker, (progress) => {
    try {
      onProgress(progress, () => send({ type: "answer" }));
    } catch (error) {
      stop(`its progress could not be shown (${error})`);
    }
  });
  const listening = new AbortController();
  signal?.addEventListener("abort", () => stop("it was cancelled"), listening);
  const unguard = guardExit({
    hide: (isHidden) => isHidden && stop("the page was hidden"),
    stop: async () => {
      stop("the program was ended");
      await Promise.allSettled([checking]);
    },
  });
  try {
    const found = await checking;
    const settings = { ...(typeof given === "string" ? { type: given } : given), ...found.settings };
    return {
      outcome: found.outcome,
      device: settings as DeviceOptions,
      report: writeReport(found, settings, describeEnvironment()),
    };
  } finally {
    listening.abort();
    await worker.terminate();
    unguard();
  }
}
