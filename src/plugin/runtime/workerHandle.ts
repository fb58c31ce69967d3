import basicSource from "virtual:haptics-basic-worker";
import { messageOf } from "../math/validation.js";
import { importWorkerThreads } from "./port.js";
import type { Reply, StartMessage } from "./protocol.js";

/** A Web Worker, or one of Node's `worker_threads`. */
export interface WorkerLike {
  postMessage(message: unknown, transfer: never[]): void;
  terminate(): unknown;
}

export type WorkerFactory = () => WorkerLike | Promise<WorkerLike>;

/** Milliseconds. Some blocked workers never start and never say so. */
const START_TIMEOUT = 30_000;
const START_ADVICE =
  "If the page has a content security policy, allow `worker-src blob:`, " +
  "or serve babylon-haptics/worker as a file and start it in the `createWorker` option.";

export function inlineWorkers(source: string): () => Promise<WorkerLike> {
  let sourceUrl: string | undefined;
  return async (): Promise<WorkerLike> => {
    if (typeof Worker === "undefined")
      return new (await importWorkerThreads()).Worker(source, { eval: true, execArgv: [] });
    sourceUrl ??= URL.createObjectURL(new Blob([source], { type: "text/javascript" }));
    return new Worker(sourceUrl, { name: "babylon-haptics" });
  };
}

export const createInlineWorker = inlineWorkers(basicSource);

/** The page's end of a running worker. */
export class WorkerHandle {
  onMessage: (message: Reply | Float64Array) => void = () => {};
  /** The worker threw, or ended without being asked to. */
  onCrash: (cause: string) => void = () => {};

  /** Its answer to the message that started it. */
  greeting: Reply | undefined;

  private constructor(private readonly worker: WorkerLike) {
    if ("on" in worker) {
      const thread = worker as unknown as import("node:worker_threads").Worker;
      thread.on("message", (message) => this.onMessage(message));
      thread.on("error", (error) => this.onCrash(messageOf(error)));
      thread.on("exit", () => this.onCrash("it ended"));
    } else {
      const web = worker as unknown as Worker;
      web.addEventListener("message", (event) => this.onMessage(event.data));
      web.addEventListener("error", (event) => this.onCrash(event.message || "the browser gave no reason"));
    }
  }

  static async start(create: WorkerFactory, start: StartMessage, transfer: Transferable[] = []): Promise<WorkerHandle> {
    let handle: WorkerHandle | undefined;
    let timer: ReturnType<typeof setTimeout> | undefined;
    try {
      const starting = new WorkerHandle(await create());
      handle = starting;
      starting.greeting = await new Promise<Reply>((resolve, reject) => {
        starting.onMessage = (message): void => resolve(message as Reply);
        starting.onCrash = reject;
        timer = setTimeout(() => reject("it did not answer"), START_TIMEOUT);
        starting.send(start, transfer);
      });
      return starting;
    } catch (cause) {
      await handle?.terminate();
      throw new Error(`The haptic ${start.role} worker could not start: ${messageOf(cause)}. ${START_ADVICE}`);
    } finally {
      clearTimeout(timer);
    }
  }

  send(message: unknown, transfer: Transferable[] = []): void {
    this.worker.postMessage(message, transfer as never[]);
  }

  async terminate(): Promise<void> {
    this.onMessage = this.onCrash = (): void => {};
    await this.worker.terminate();
  }
}
