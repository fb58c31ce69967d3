import { Header } from "../../collision/contactRecords.js";
import type { HapticDriver } from "../../devices/device.js";
import { DEVICE_STATES } from "../../devices/deviceLoop.js";
import { SIMULATED_NAME } from "../../devices/simulatedDevice.js";
import { messageOf } from "../../math/validation.js";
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
}

/** Runs the recorded readings and scene through the same simulation and safety stage. No device is opened. */
export function* replay({ events, commands, device, isLeftHanded }: Recording): Generator<ReplayedTick> {
  let tick: Float64Array = new Float64Array(Tick.length);
  let reports: Float64Array[] = [];
  const link = {
    exchange: (request: Float64Array, out: Float64Array): boolean => {
      const report = reports.find((recorded) => recorded[Header.tool] === request[Header.tool]);
      if (report) out.set(report);
      return report !== undefined;
    },
  };
  const driver: HapticDriver = {
    ...device,
    read: (reading): boolean => {
      reading.position.set(tick.subarray(Tick.pose, Tick.pose + 3));
      reading.rotation.set(tick.subarray(Tick.pose + 3, Tick.buttons));
      reading.buttons = tick[Tick.buttons];
      reading.fault = tick[Tick.hasFault] ? "it was recorded as bad" : "";
      return tick[Tick.isFresh] === 1;
    },
    write: (): void => {},
    close: (): void => {},
  };
  const scene = new ServoScene(link, isLeftHanded, device.name === SIMULATED_NAME ? undefined : driver);
  const { loop } = scene;
  let [time, obeyed] = [0, 0];
  let failure: string | undefined;
  const play = (kind: number, values: Float64Array): void => {
    if (kind === EventKind.command) scene.obey(commands[obeyed++]);
    else if (kind === EventKind.input) scene.apply(values);
    else if (kind === EventKind.report) reports.push(values);
    else if (kind === EventKind.reconnection) loop.reconnect();
    else if (kind === EventKind.tick) {
      loop.isConnected = DEVICE_STATES[tick[Tick.state]] !== "disconnected";
      scene.tick();
      reports = [];
    }
  };
  for (let at = 0; at < events.length; ) {
    const kind = events[at];
    const values = events.subarray(at + 2, at + 2 + Math.max(0, events[at + 1]));
    at += 2 + values.length;
    if (kind === EventKind.tick) {
      tick = values;
      loop.clock.dt = tick[Tick.dt];
      scene.beginTick();
    }
    try {
      if (failure === undefined) play(kind, values);
    } catch (error) {
      failure = messageOf(error);
      loop.command.fill(Number.NaN);
    }
    if (kind !== EventKind.tick) continue;
    time += tick[Tick.dt];
    yield {
      time,
      failure,
      state: DEVICE_STATES[tick[Tick.state]],
      position: tick.subarray(Tick.pose, Tick.pose + 3),
      buttons: tick[Tick.buttons],
      recorded: tick.subarray(Tick.command, Tick.sent),
      replayed: loop.command,
      sent: tick.subarray(Tick.sent),
    };
  }
}
