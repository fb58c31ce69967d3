import type { DeviceReading, FullLimits } from "../../devices/device.js";
import { HELD_UP, LONGEST_GAP } from "../../devices/readingWatch.js";
import type { WatchedDriver } from "../../devices/reconnectingDevice.js";
import type { Clock } from "../../math/clock.js";
import { ROTATION } from "../../math/pose.js";
import { copy3, copyRange } from "../../math/vector.js";
import type { DeviceInfo } from "../client/loop.js";
import { DriverCommand, DriverReading, openDriverRings } from "../transport/driverRecords.js";
import type { DriverTransport } from "../transport/protocol.js";
import type { RecordSink, RingReader } from "../transport/recordRing.js";

/** Seconds. */
const GREATEST_LATENCY = 0.03;

/** The servo worker's end of a driver that has a thread of its own. If that thread stalls, its readings go stale. */
export class RemoteDriver implements WatchedDriver {
  readonly name: string;
  readonly limits: FullLimits;
  onLost: (cause: string) => void = () => {};
  onBack: () => void = () => {};
  private readonly readings: RingReader;
  private readonly commands: RecordSink;
  private readonly record = new Float64Array(DriverReading.length);
  private readonly command = new Float64Array(DriverCommand.length);
  private losses = 0;
  private returns = 0;

  constructor({ name, limits }: DeviceInfo, transport: DriverTransport, rate: number) {
    this.name = name;
    // A driver's thread plays a command when it next ticks, a period after the reading that it was worked out from.
    this.limits = { ...limits, latency: Math.min(GREATEST_LATENCY, limits.latency + 1 / rate) };
    [this.readings, this.commands] = openDriverRings(transport, "readings", "commands");
  }

  read(reading: DeviceReading, clock: Clock): boolean {
    const { record, readings } = this;
    let isNew = false;
    // This thread's own stall is one to ramp back from, as it is for a driver that runs here.
    if (clock.dt >= LONGEST_GAP) reading.fault = HELD_UP;
    for (let left = readings.ring.capacity; left > 0 && readings.take(record); left--) {
      const isLoss = record[DriverReading.losses] !== this.losses;
      if (isLoss) this.onLost(this.readText());
      else if (record[DriverReading.textLength] > 0) reading.fault = this.readText();
      this.losses = record[DriverReading.losses] | 0;
      if (record[DriverReading.returns] !== this.returns && record[DriverReading.returns] === this.losses)
        this.onBack();
      this.returns = record[DriverReading.returns] | 0;
      if (record[DriverReading.isNew] === 0) continue;
      isNew = true;
      copy3(reading.position, 0, record, DriverReading.pose);
      copyRange(reading.rotation, 0, record, DriverReading.pose + ROTATION, 4);
      reading.buttons = record[DriverReading.buttons];
      reading.opening = record[DriverReading.opening];
    }
    return isNew;
  }

  write(force: Float64Array, torque: Float64Array, grip?: Float64Array): void {
    const { command } = this;
    copy3(command, DriverCommand.force, force, 0);
    copy3(command, DriverCommand.torque, torque, 0);
    command[DriverCommand.grip] = grip ? grip[0] : 0;
    this.commands.write(command, DriverCommand.length);
  }

  /** The page stops the driver's thread, and hears from it whether its last zero was delivered. */
  close(): void {}

  private readText(): string {
    const { record } = this;
    return String.fromCharCode(
      ...record.subarray(DriverReading.text, DriverReading.text + record[DriverReading.textLength]),
    );
  }
}
