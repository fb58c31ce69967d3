import { type CheckFindings, type CheckProgress, DeviceCheck, gentle } from "../devices/check/deviceCheck.js";
import { type DeviceSettings, type DriverType, openDriver } from "../devices/drivers.js";
import { createHost } from "../devices/host.js";
import { release } from "../devices/reconnectingDevice.js";
import { messageOf } from "../math/validation.js";
import { catchStrayErrors, type StartOf } from "./serve.js";
import { type Paced, Pacer, type TickTiming } from "./servo/pacer.js";
import type { Port } from "./transport/port.js";
import { type Reply, SERVO_RATE } from "./transport/protocol.js";

export type CheckCommand = { type: "answer" } | { type: "stop"; cause: string };
/** `checked` comes once the device has been closed. */
export type CheckReply =
  { type: "checking"; progress: CheckProgress } | { type: "checked"; found: CheckFindings; isZeroed: boolean };

/** Milliseconds between reports of progress. */
const PROGRESS_INTERVAL = 50;

/** Runs a device's check on this thread, paced as a servo loop would be, so that the rates which it measures are true. */
export async function serveCheck(port: Port, start: StartOf<"check">): Promise<Reply> {
  const settings = start.device as DeviceSettings & { type: DriverType };
  const driver = await openDriver(gentle(settings), await createHost(start.base));
  const check = new DeviceCheck(driver, settings, start.timeLimit);
  const send = (reply: CheckReply): void => port.send(reply);
  let [isStopped, lastProgress] = [false, 0];
  const endIfDone = (): void => {
    const found = check.result;
    if (!found || isStopped) return;
    isStopped = true;
    void release(driver).then((isZeroed) => send({ type: "checked", found, isZeroed }));
  };
  const stop = (cause: string): void => {
    check.stop(cause);
    endIfDone();
  };
  const paced: Paced = {
    mayHaveMail: false,
    get isStopped(): boolean {
      return isStopped;
    },
    get isSlack(): boolean {
      return check.isSlack;
    },
    tick({ now, elapsed }: TickTiming): void {
      check.tick(elapsed / 1000);
      endIfDone();
      if (isStopped || now < lastProgress + PROGRESS_INTERVAL) return;
      lastProgress = now;
      send({ type: "checking", progress: check.progress });
    },
  };
  catchStrayErrors((error) => stop(messageOf(error)));
  port.listen((command: CheckCommand) => (command.type === "stop" ? stop(command.cause) : check.answer()));
  new Pacer(SERVO_RATE, paced, start.canSleep, true).start();
  return { type: "ready" };
}
