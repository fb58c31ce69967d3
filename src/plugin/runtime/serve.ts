import type { DeviceSettings } from "../devices/drivers.js";
import type { ReconnectingDevice } from "../devices/reconnectingDevice.js";
import { messageOf } from "../math/validation.js";
import { serveBakes } from "./bake/bakeWorker.js";
import { ContactWorker } from "./contact/contactWorker.js";
import { Recorder } from "./recording/recorder.js";
import { DriverWorker } from "./servo/driverWorker.js";
import { Pacer } from "./servo/pacer.js";
import { RemoteDriver } from "./servo/remoteDriver.js";
import { ServoWorker } from "./servo/servoWorker.js";
import { importWorkerThreads, type Port, webPort } from "./transport/port.js";
import type { Reply, StartMessage } from "./transport/protocol.js";

export type StartOf<Role> = StartMessage & { role: Role };

/** What only a worker that has the drivers can do. */
export interface DriverServices {
  /** Resolves to undefined for a device that is moved from the page. */ connect(
    device: DeviceSettings,
    base: string | undefined,
  ): Promise<ReconnectingDevice | undefined>;
  serve(port: Port, start: Exclude<StartMessage, { role: "servo" | "driver" | "contact" | "bake" }>): Promise<Reply>;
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
  const { transport, isLeftHanded, isRecorded, devices, base, rate } = start;
  const opened = await Promise.all(
    devices.map((device) =>
      device.type === "remote" ? new RemoteDriver(device.info, device.transport, rate) : drivers?.connect(device, base),
    ),
  );
  const servo = new ServoWorker(port, transport, isLeftHanded, opened, isRecorded ? new Recorder() : undefined, rate);
  const hasOwnDriver = opened.some((driver, i) => driver !== undefined && devices[i].type !== "remote");
  catchStrayErrors((error) => servo.fail(error));
  servo.listen();
  new Pacer(rate, servo, transport.memory !== undefined, hasOwnDriver).start();
  return { type: "ready", devices: servo.devices };
}

async function startDriver(
  port: Port,
  { device, base, transport, rate }: StartOf<"driver">,
  drivers: DriverServices,
): Promise<Reply> {
  const driver = (await drivers.connect(device, base)) as ReconnectingDevice;
  const worker = new DriverWorker(port, transport, driver, rate);
  catchStrayErrors((error) => worker.fail(error));
  worker.listen();
  new Pacer(rate, worker, transport.peer === undefined, true).start();
  return { type: "ready", devices: [{ name: driver.name, limits: driver.limits }] };
}

async function takeRole(port: Port, start: StartMessage, drivers: DriverServices | undefined): Promise<Reply> {
  if (start.role === "servo") return startServo(port, start, drivers);
  if (start.role === "driver") return startDriver(port, start, drivers as DriverServices);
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
