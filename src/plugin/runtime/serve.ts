import type { DeviceSettings } from "../devices/drivers.js";
import type { ReconnectingDevice } from "../devices/reconnectingDevice.js";
import { messageOf } from "../math/validation.js";
import { serveBakes } from "./bakeWorker.js";
import { ContactWorker } from "./contactWorker.js";
import { importWorkerThreads, type Port, webPort } from "./port.js";
import type { Reply, StartMessage } from "./protocol.js";
import { Recorder } from "./recorder.js";
import { ServoWorker } from "./servoWorker.js";

/** Resolves to undefined for a device that is moved from the page. */
type Connect = (device: DeviceSettings, base: string | undefined) => Promise<ReconnectingDevice | undefined>;

/** An error in a driver's callback would otherwise end the worker, or go unseen, with the force still on. */
function catchStrayErrors(fail: (error: unknown) => void): void {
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

async function startServo(
  port: Port,
  { transport, isLeftHanded, device, base, isRecorded }: StartMessage & { role: "servo" },
  connect: Connect,
): Promise<Reply> {
  const driver = await connect(device, base);
  const servo = new ServoWorker(port, transport, isLeftHanded, driver, isRecorded ? new Recorder() : undefined);
  catchStrayErrors((error) => servo.fail(error));
  servo.start();
  return { type: "ready", device: servo.device };
}

function serve(port: Port, connect: Connect): void {
  port.listen(async (start: StartMessage) => {
    if (start.role === "servo") {
      port.send(
        await startServo(port, start, connect).catch((error): Reply => ({ type: "failed", message: messageOf(error) })),
      );
      return;
    }
    if (start.role === "contact") new ContactWorker(port, start.transport).start();
    else serveBakes(port, start.isShared, start.cacheBytes);
    port.send({ type: "ready" } satisfies Reply);
  });
}

/** Makes this thread a worker. Its first message says which of the three it is. */
export function startServing(connect: Connect): void {
  if ("WorkerGlobalScope" in globalThis) serve(webPort(globalThis as unknown as MessagePort), connect);
  else
    void importWorkerThreads().then(({ parentPort }) => serve(webPort(parentPort as unknown as MessagePort), connect));
}
