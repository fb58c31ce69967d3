import type { ReconnectingDevice } from "../devices/reconnectingDevice.js";
import { messageOf } from "../math/validation.js";
import { serveBakes } from "./bake/bakeWorker.js";
import { ContactWorker } from "./contact/contactWorker.js";
import { Recorder } from "./recording/recorder.js";
import { Pacer } from "./servo/pacer.js";
import { ServoWorker } from "./servo/servoWorker.js";
import { importWorkerThreads, type Port, webPort } from "./transport/port.js";
import { type Reply, SERVO_RATE, type StartMessage } from "./transport/protocol.js";

export type StartOf<Role> = StartMessage & { role: Role };

/** What only a worker that has the drivers can do. */
export interface DriverServices {
  /** Resolves to undefined for a device that is moved from the page. */
  connect(start: StartOf<"servo">): Promise<ReconnectingDevice | undefined>;
  serve(port: Port, start: Exclude<StartMessage, { role: "servo" | "contact" | "bake" }>): Promise<Reply>;
}

/** An error in a driver's callback would otherwise end the worker, or go unseen, with the force still on. */
export function catchStrayErrors(fail: (error: unknown) => void): void {
  if (!("WorkerGlobalScope" in globalThis)) {
    process.on("uncaughtException", fail).on("unhandledRejection", fail);
    return;
  }
  const catchEvent = (event: ErrorEvent | PromiseRejectionEvent): void => {
    event.preventDefault();
    fail("reason" in event ? event.reason : event.message);
  };
  addEventListener("error", catchEvent);
  addEventListener("unhandledrejection", catchEvent);
}

async function startServo(port: Port, start: StartOf<"servo">, drivers: DriverServices | undefined): Promise<Reply> {
  const { transport, isLeftHanded, isRecorded } = start;
  const driver = await drivers?.connect(start);
  const servo = new ServoWorker(port, transport, isLeftHanded, driver, isRecorded ? new Recorder() : undefined);
  catchStrayErrors((error) => servo.fail(error));
  servo.listen();
  new Pacer(SERVO_RATE, servo, transport.memory !== undefined, driver !== undefined).start();
  return { type: "ready", device: servo.device };
}

async function takeRole(port: Port, start: StartMessage, drivers: DriverServices | undefined): Promise<Reply> {
  if (start.role === "servo") return startServo(port, start, drivers);
  if (start.role === "contact") new ContactWorker(port, start.transport).start();
  else if (start.role === "bake") serveBakes(port, start.isShared, start.cacheBytes);
  else return (drivers as DriverServices).serve(port, start);
  return { type: "ready" };
}

/** Makes this thread a worker. Its first message says which kind it is. */
export function startServing(drivers?: DriverServices): void {
  const serve = (endpoint: unknown): void => {
    const port = webPort(endpoint as MessagePort);
    port.listen(async (start: StartMessage) => {
      const failed = (error: unknown): Reply => ({ type: "failed", message: messageOf(error) });
      port.send(await takeRole(port, start, drivers).catch(failed));
    });
  };
  if ("WorkerGlobalScope" in globalThis) serve(globalThis);
  else void importWorkerThreads().then(({ parentPort }) => serve(parentPort));
}
