import basicSource from "virtual:haptics-basic-worker";
import { messageOf } from "../../math/validation.js";
import { importWorkerThreads } from "../transport/port.js";
import type { Reply, StartMessage } from "../transport/protocol.js";

/** A Web Worker, or one of Node's `worker_threads`. */
export interface WorkerLike {
  postMessage(message: unknown, transfer: never[]): void;
  terminate(): unknown;
}

export type WorkerFactory = () => WorkerLike | Promise<WorkerLike>;

export interface StartOptions {
  readonly transfer?: Transferable[];
  readonly signal?: AbortSignal;
  /** How long its answer may take, and the error's message if it takes longer. */
  readonly seconds?: number;
  readonly silence?: string;
}

/** Some blocked workers never start and never say so. */
const START_SECONDS = 30;
/** Milliseconds. A thread cannot be ended while it is inside a native library, and it may never come out. */
const END_TIMEOUT = 2000;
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

  /** Rejects with the cause if it does not start, if it says that it has failed, or if the signal aborts. */
  static async start(create: WorkerFactory, start: StartMessage, options: StartOptions = {}): Promise<WorkerHandle> {
    const { transfer, signal, seconds = START_SECONDS, silence } = options;
    const cannotStart = (cause: unknown): Error =>
      new Error(`The haptic ${start.role} worker could not start: ${messageOf(cause)}. ${START_ADVICE}`);
    signal?.throwIfAborted();
    const creating = (async () => new WorkerHandle(await create()))();
    const handle = await creating.catch((cause) => Promise.reject(cannotStart(cause)));
    const listening = new AbortController();
    let timer: ReturnType<typeof setTimeout> | undefined;
    try {
      signal?.throwIfAborted();
      const greeting = await new Promise<Reply>((resolve, reject) => {
        handle.onMessage = (message): void => resolve(message as Reply);
        handle.onCrash = (cause): void => reject(cannotStart(cause));
        signal?.addEventListener("abort", () => reject(signal.reason), listening);
        timer = setTimeout(
          () => reject(silence ? new Error(silence) : cannotStart("it did not answer")),
          1000 * seconds,
        );
        handle.send(start, transfer);
      });
      if (greeting.type === "failed") throw new Error(greeting.message);
      return Object.assign(handle, { greeting });
    } catch (error) {
      await handle.terminate();
      throw error;
    } finally {
      clearTimeout(timer);
      listening.abort();
    }
  }

  send(message: unknown, transfer: Transferable[] = []): void {
    this.worker.postMessage(message, transfer as never[]);
  }

  async terminate(): Promise<void> {
    this.onMessage = this.onCrash = (): void => {};
    let timer: ReturnType<typeof setTimeout> | undefined;
    const givingUp = new Promise((resolve) => {
      timer = setTimeout(resolve, END_TIMEOUT);
    });
    await Promise.race([this.worker.terminate(), givingUp]);
    clearTimeout(timer);
  }
}
