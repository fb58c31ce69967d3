/** The plugin's workers, in the test's own thread and in simulated time. A tick happens only when the test asks. */
import { serveBakes } from "../../src/plugin/runtime/bake/bakeWorker.js";
import { ContactWorker } from "../../src/plugin/runtime/contact/contactWorker.js";
import { Recorder } from "../../src/plugin/runtime/recording/recorder.js";
import { DriverWorker } from "../../src/plugin/runtime/servo/driverWorker.js";
import { RemoteDriver } from "../../src/plugin/runtime/servo/remoteDriver.js";
import { ServoWorker } from "../../src/plugin/runtime/servo/servoWorker.js";

/** Milliseconds. `period` is the time between ticks, which a test may lengthen. */
export const time = { now: 1000, period: 1, isSimulated: false };
export const running = new Set();

/** Each driver's thread takes a tick unless a test has set `isBlocked`, then each servo loop, and then its contact worker answers all that it asked. */
export function step(ticks = 1) {
  for (let tick = 0; tick < ticks; tick++) {
    time.now += time.period;
    const timing = { now: time.now, elapsed: time.period, tickTime: 0, lateTicks: 0 };
    for (const { driver } of running) if (driver && !driver.isStopped && !driver.isBlocked) driver.tick(timing);
    for (const { servo } of running) if (servo && !servo.isStopped) servo.tick(timing);
    for (const { contact } of running) while (contact?.answer());
  }
}

/** It has what the plugin uses of a Web Worker. Messages are cloned, and arrive in order in later microtasks. */
export class SteppedWorker extends EventTarget {
  receive = (start) => this.start(start);

  /** `connect` resolves to the driver for a servo worker's settings, or to nothing for the simulated device. */
  constructor(_url, { connect = () => undefined } = {}) {
    super();
    this.connect = connect;
    running.add(this);
  }

  postMessage(message, transfer) {
    const copy = structuredClone(message, { transfer });
    queueMicrotask(() => {
      if (!running.has(this)) return;
      this.receive(copy);
      // Whoever waits for an answer would have let some ticks pass.
      if (copy.type === "ping" && this.servo) {
        do step();
        while (this.servo.hasBacklog && !this.servo.isStopped);
      }
    });
  }

  terminate() {
    running.delete(this);
  }

  async start(start) {
    const port = {
      listen: (receive) => Object.assign(this, { receive }),
      send: (message, transfer) => {
        const data = structuredClone(message, { transfer });
        queueMicrotask(() => this.dispatchEvent(new MessageEvent("message", { data })));
      },
    };
    if (start.role === "bake") serveBakes(port, start.isShared, 0);
    else if (start.role === "contact") this.contact = new ContactWorker(port, start.transport, true);
    else if (start.role === "driver") {
      const driver = await this.connect(start.device);
      this.driver = new DriverWorker(port, start.transport, driver, start.rate);
      this.devices = [{ name: driver.name, limits: driver.limits }];
    } else {
      const drivers = await Promise.all(
        start.devices.map((device) =>
          device.type === "remote" ? new RemoteDriver(device.info, device.transport, start.rate) : this.connect(device),
        ),
      );
      const recorder = start.isRecorded ? new Recorder() : undefined;
      this.servo = new ServoWorker(port, start.transport, start.isLeftHanded, drivers, recorder, start.rate);
    }
    (this.servo ?? this.contact ?? this.driver)?.listen();
    port.send({ type: "ready", devices: this.servo?.devices ?? this.devices });
  }
}
