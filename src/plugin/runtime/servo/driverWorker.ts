import { DeviceSample } from "../../devices/device.js";
import { LONGEST_GAP } from "../../devices/readingWatch.js";
import type { WatchedDriver } from "../../devices/reconnectingDevice.js";
import { release } from "../../devices/reconnectingDevice.js";
import { Clock } from "../../math/clock.js";
import { writePose } from "../../math/pose.js";
import { messageOf } from "../../math/validation.js";
import { copy3, length3, vec3 } from "../../math/vector.js";
import { DriverCommand, DriverReading, openDriverRings } from "../transport/driverRecords.js";
import type { Port } from "../transport/port.js";
import type { Command, DriverTransport, Reply } from "../transport/protocol.js";
import type { RecordSink, RingReader } from "../transport/recordRing.js";
import type { Paced, TickTiming } from "./pacer.js";
import { RateWatch, slownessNotice } from "./rateWatch.js";

/** Milliseconds without a command after which the force is zero: the servo worker has stalled, or has gone. */
const OLDEST_COMMAND = 30;

/**
 * A driver on a thread of its own, so that if it blocks or fails the other devices of its world go on. It passes on
 * readings, and plays the newest command. Those have been through the servo worker's safety stage.
 */
export class DriverWorker implements Paced {
  isStopped = false;
  readonly mayHaveMail = true;
  private readonly commands: RingReader;
  private readonly readings: RecordSink;
  private readonly sample = new DeviceSample();
  private readonly clock = new Clock();
  private readonly rate: RateWatch;
  private readonly record = new Float64Array(DriverReading.length);
  private readonly incoming = new Float64Array(DriverCommand.length);
  private readonly command = new Float64Array(DriverCommand.length);
  private readonly force = vec3();
  private readonly torque = vec3();
  private readonly grip = new Float64Array(1);
  /** Milliseconds since the last command came. */
  private age = Number.POSITIVE_INFINITY;

  constructor(
    private readonly port: Port,
    transport: DriverTransport,
    private readonly driver: WatchedDriver,
    rate: number,
  ) {
    this.rate = new RateWatch(rate);
    [this.commands, this.readings] = openDriverRings(transport, "commands", "readings");
  }

  get isSlack(): boolean {
    return length3(this.force) + length3(this.torque) + this.grip[0] === 0;
  }

  listen(): void {
    const { record, driver } = this;
    driver.onLost = (cause): void => {
      record[DriverReading.losses]++;
      this.publish(false, cause);
    };
    driver.onBack = (): void => {
      record[DriverReading.returns]++;
      this.publish(false, "");
    };
    this.port.listen((command: Command) => {
      if (command.type === "ping") this.reply({ type: "pong", id: command.id });
      else if (command.type === "stop") this.stop();
    });
  }

  tick(timing: TickTiming): void {
    const { driver, sample, clock, command, commands } = this;
    clock.dt = Math.min(LONGEST_GAP, timing.elapsed / 1000);
    clock.now += clock.dt;
    const isNew = driver.read(sample, clock);
    const hasFault = sample.fault !== "";
    if (isNew || hasFault) this.publish(isNew, sample.fault);
    sample.fault = "";
    this.age += timing.elapsed;
    for (let left = commands.ring.capacity; left > 0 && commands.take(this.incoming); left--) {
      command.set(this.incoming);
      this.age = 0;
    }
    // The servo worker hears of a fault only in its next tick, and commands that waited through a stall are old.
    if (hasFault || this.age > OLDEST_COMMAND || timing.elapsed > OLDEST_COMMAND) command.fill(0);
    copy3(this.force, 0, command, DriverCommand.force);
    copy3(this.torque, 0, command, DriverCommand.torque);
    this.grip[0] = command[DriverCommand.grip];
    driver.write(this.force, this.torque, this.grip);
    if (this.rate.add(timing)) this.reply(slownessNotice(driver, this.rate));
  }

  fail(error: unknown): void {
    this.reply({ type: "failed", message: messageOf(error) });
    this.stop();
  }

  private publish(isNew: boolean, given: string): void {
    const { record, sample } = this;
    const text = String(given);
    const length = Math.min(text.length, DriverReading.length - DriverReading.text);
    writePose(record, DriverReading.pose, sample.pose);
    record[DriverReading.buttons] = sample.buttons;
    record[DriverReading.opening] = sample.opening;
    record[DriverReading.isNew] = isNew ? 1 : 0;
    record[DriverReading.textLength] = length;
    for (let i = 0; i < length; i++) record[DriverReading.text + i] = text.charCodeAt(i);
    this.readings.write(record, DriverReading.text + length);
  }

  private stop(): void {
    if (this.isStopped) return;
    this.isStopped = true;
    void release(this.driver).then((isZeroed) => this.reply({ type: "stopped", lastCommand: [], isZeroed }));
  }

  private reply(reply: Reply): void {
    this.port.send(reply);
  }
}
