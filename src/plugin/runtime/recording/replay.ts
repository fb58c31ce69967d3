import { Header } from "../../collision/contactRecords.js";
import type { HapticDriver } from "../../devices/device.js";
import { DEVICE_STATES } from "../../devices/deviceLoop.js";
import { SIMULATED_NAME } from "../../devices/simulatedDevice.js";
import { Clock } from "../../math/clock.js";
import { messageOf } from "../../math/validation.js";
import type { DeviceInfo } from "../client/loop.js";
import { ServoScene } from "../servo/servoScene.js";
import { EventKind, Tick } from "./recorder.js";
import type { Recording } from "./recordingFile.js";

/** One tick, on the device's axes. Its arrays are good until the next. */
export interface ReplayedTick {
  readonly time: number;
  /** Set once the simulation has thrown. The recorded ticks go on, with NaN as their replayed force. */
  readonly failure: string | undefined;
  readonly state: string;
  readonly position: Float64Array;
  readonly buttons: number;
  /** Force and torque, as the driver was given them then and as they come out now. */
  readonly recorded: Float64Array;
  readonly replayed: Float64Array;
  /** The force that the driver could send. */
  readonly sent: Float64Array;
  /** The force on the device's gripper, then and now. */
  readonly grips: readonly [recorded: number, replayed: number];
}

/** A driver that gives the readings of whatever tick `current` returns. */
function recordedDriver(info: DeviceInfo, current: () => Float64Array): HapticDriver {
  return {
    ...info,
    read: (reading): boolean => {
      const tick = current();
      reading.position.set(tick.subarray(Tick.pose, Tick.pose + 3));
      reading.rotation.set(tick.subarray(Tick.pose + 3, Tick.buttons));
      reading.buttons = tick[Tick.buttons];
      reading.opening = tick[Tick.opening] ?? 0;
      reading.fault = tick[Tick.hasFault] ? "it was recorded as bad" : "";
      return tick[Tick.isFresh] === 1;
    },
    write: (): void => {},
    close: (): void => {},
  };
}

/** Runs the recorded readings and scene through the same simulation and safety stages, and gives one device's ticks. No device is opened. */
export function* replay(recording: Recording, subject = recording.subject): Generator<ReplayedTick> {
  const { events, commands, devices, isLeftHanded } = recording;
  const ticks: Float64Array[] = devices.map(() => new Float64Array(Tick.length));
  let reports: Float64Array[] = [];
  const link = {
    exchange: (request: Float64Array, out: Float64Array): boolean => {
      const report = reports.find((recorded) => recorded[Header.tool] === request[Header.tool]);
      if (report) out.set(report);
      return report !== undefined;
    },
  };
  const drivers = devices.map((info, i) =>
    info.name === SIMULATED_NAME ? undefined : recordedDriver(info, () => ticks[i]),
  );
  const scene = new ServoScene(link, isLeftHanded, drivers);
  const loops = scene.devices.map(({ loop }) => loop);
  const clock = new Clock();
  let [time, obeyed, others] = [0, 0, 0];
  let failure: string | undefined;
  const play = (kind: number, values: Float64Array): void => {
    if (kind === EventKind.command) scene.obey(commands[obeyed++]);
    else if (kind === EventKind.input) scene.apply(values);
    else if (kind === EventKind.report) reports.push(values);
    else if (kind === EventKind.reconnection) loops[values[0] ?? 0].reconnect();
    else if (kind === EventKind.tick) {
      for (const [i, loop] of loops.entries())
        loop.isConnected = DEVICE_STATES[ticks[i][Tick.state]] !== "disconnected";
      scene.tick();
      reports = [];
    }
  };
  for (let at = 0; at < events.length; ) {
    const kind = events[at];
    const values = events.subarray(at + 2, at + 2 + Math.max(0, events[at + 1]));
    at += 2 + values.length;
    if (kind === EventKind.otherTick) ticks[++others] = values;
    if (kind === EventKind.tick) {
      [ticks[0], others, clock.dt] = [values, 0, values[Tick.dt]];
      scene.beginTick(clock);
    }
    try {
      if (failure === undefined) play(kind, values);
    } catch (error) {
      failure = messageOf(error);
      loops[subject].command.fill(Number.NaN);
      loops[subject].deviceGrip.fill(Number.NaN);
    }
    if (kind !== EventKind.tick) continue;
    const tick = ticks[subject];
    time += clock.dt;
    yield {
      time,
      failure,
      state: DEVICE_STATES[tick[Tick.state]],
      position: tick.subarray(Tick.pose, Tick.pose + 3),
      buttons: tick[Tick.buttons],
      recorded: tick.subarray(Tick.command, Tick.sent),
      replayed: loops[subject].command,
      sent: tick.subarray(Tick.sent, Tick.opening),
      grips: [tick[Tick.grip] ?? 0, loops[subject].deviceGrip[0]],
    };
  }
}
