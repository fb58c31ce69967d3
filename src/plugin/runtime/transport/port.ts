import type { RecordSink } from "./recordRing.js";

/** One end of a message channel, the same in a browser and in Node. */
export interface Port {
  send(message: unknown, transfer?: Transferable[]): void;
  /** Replaces the listener. */
  listen(listener: (message: never) => void): void;
}

interface WebEndpoint {
  postMessage(message: unknown, transfer: Transferable[]): void;
  onmessage: ((event: MessageEvent) => void) | null;
}

export function webPort(endpoint: WebEndpoint): Port {
  return {
    send: (message, transfer = []): void => endpoint.postMessage(message, transfer),
    listen: (listener): void => {
      endpoint.onmessage = (event): void => listener(event.data as never);
    },
  };
}

/** Sends each record as a message. This allocates, so it is used only where memory cannot be shared. */
export function messageSink(port: Port): RecordSink {
  return { write: (record, length): void => port.send(record.slice(0, length)) };
}

/** Returns a function that runs `callback` after waiting messages, without the 4 ms that browsers add to timers. */
export function soon(callback: () => void): () => void {
  if (typeof setImmediate === "function") return (): void => void setImmediate(callback);
  const channel = new MessageChannel();
  channel.port1.onmessage = callback;
  return (): void => channel.port2.postMessage(0);
}

/** Node's worker module, loaded in a way that bundlers for the browser leave alone. */
export function importWorkerThreads(): Promise<typeof import("node:worker_threads")> {
  const name = ["node", "worker_threads"].join(":");
  return import(/* @vite-ignore */ /* webpackIgnore: true */ name);
}
