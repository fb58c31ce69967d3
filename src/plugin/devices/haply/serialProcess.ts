/** The program of the process that holds a serial port for a servo worker. Each request gets one `done`, in order. */
import { createRequire } from "node:module";
import type { SerialPort } from "serialport";

export type SerialRequest =
  /** `serialport` is the path of that package. `slack` is a message that takes all force off the device. */
  | { type: "open"; serialport: string; path: string; baudRate: number; slack: Uint8Array }
  | { type: "write"; data: Uint8Array }
  | { type: "close" };

export type SerialReply = { type: "done"; error?: string } | { type: "data"; data: Uint8Array } | { type: "lost" };

/** Milliseconds without a write after which the device is made slack. The servo loop takes so long a gap for a stall too. */
const WATCHDOG = 50;
/** Milliseconds that the last write may take, once the worker has gone. */
const LAST_WRITE = 1000;

let port: SerialPort | undefined;
let slack: Uint8Array | undefined;
let watchdog: ReturnType<typeof setTimeout> | undefined;
let queue: Promise<unknown> = Promise.resolve();

function reply(message: SerialReply): void {
  if (process.connected) process.send?.(message, undefined, undefined, () => {});
}

function call(action: (done: (error?: Error | null) => void) => void): Promise<void> {
  return new Promise((resolve, reject) => action((error) => (error ? reject(error) : resolve())));
}

/** A closed port would hold the data until it was opened again. */
function write(data: Uint8Array | undefined): Promise<void> {
  return port?.isOpen ? call((done) => port?.write(data, done)) : Promise.reject(new Error("it was unplugged"));
}

async function close(): Promise<void> {
  clearTimeout(watchdog);
  if (port?.isOpen) await call((done) => port?.drain(done)).finally(() => call((done) => port?.close(done)));
}

async function obey(request: SerialRequest): Promise<void> {
  if (request.type === "close") return close();
  if (request.type === "write") {
    watchdog ??= setTimeout(() => enqueue(() => write(slack)), WATCHDOG);
    watchdog.refresh();
    return write(request.data);
  }
  const { path, baudRate, serialport } = request;
  const library: typeof import("serialport") = createRequire(serialport)(serialport);
  const opening = new library.SerialPort({ path, baudRate, autoOpen: false });
  opening.on("data", (data) => reply({ type: "data", data }));
  for (const event of ["error", "close"]) opening.on(event, () => reply({ type: "lost" }));
  [port, slack] = [opening, request.slack];
  return call((done) => opening.open(done));
}

function enqueue(work: () => Promise<void>, onDone?: (error?: Error) => void): void {
  queue = queue.then(work).then(
    () => onDone?.(),
    (error) => onDone?.(error),
  );
}

function leave(): void {
  setTimeout(() => process.exit(), LAST_WRITE);
  enqueue(
    () => write(slack).finally(close),
    () => process.exit(),
  );
}

process.on("message", (request: SerialRequest) =>
  enqueue(
    () => obey(request),
    (error) => reply({ type: "done", error: error?.message.split("\n")[0] }),
  ),
);
for (const event of ["disconnect", "SIGINT", "SIGTERM"]) process.on(event, leave);
