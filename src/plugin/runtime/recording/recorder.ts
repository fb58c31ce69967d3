import { reportLength } from "../../collision/contactRecords.js";
import type { DeviceLoop } from "../../devices/deviceLoop.js";
import type { ContactLink } from "../../dynamics/contactForecast.js";
import { writePose } from "../../math/pose.js";
import { copy3, copyRange } from "../../math/vector.js";
import type { ServoDevice } from "../servo/servoDevice.js";
import { Input } from "../transport/protocol.js";

/** Each event is its kind and its length, then that many numbers. A tick comes after the reports that it used.
 * It is that of the first device, and those of the others come just before it, in order, as `otherTick`. */
export const EventKind = { tick: 0, input: 1, report: 2, command: 3, reconnection: 4, otherTick: 5 } as const;

/** On the device's axes. The command is what the driver was given, and `sent` what it made of that. */
export const Tick = {
  dt: 0,
  pose: 1,
  buttons: 8,
  isFresh: 9,
  hasFault: 10,
  state: 11,
  command: 12,
  sent: 18,
  /** The first release wrote neither of these. */
  opening: 21,
  grip: 22,
  length: 23,
} as const;

/** Doubles. That is 10 minutes with one point, or about two with a held object in contact. */
const TAPE_LENGTH = 2 ** 24;

export interface Tape {
  readonly events: Float64Array;
  /** The number of each command, in the order that they were obeyed. Their sender keeps the commands, which can be large. */
  readonly commandNumbers: number[];
  /** Whether it filled up before it was stopped. */
  readonly isCut: boolean;
}

/** Keeps everything that reaches a servo scene from outside, in memory set aside beforehand. */
export class Recorder {
  private events = new Float64Array(TAPE_LENGTH);
  private end = 0;
  isCut = false;
  private readonly commandNumbers: number[] = [];
  private readonly tick = new Float64Array(Tick.length);

  /** Contact reports arrive whenever the other thread has one, so they are part of what happened. */
  recording(link: ContactLink): ContactLink {
    return {
      exchange: (request, report): boolean => {
        const isNew = link.exchange(request, report);
        if (isNew) this.add(EventKind.report, report, reportLength(report));
        return isNew;
      },
    };
  }

  addInput(input: Float64Array): void {
    this.add(EventKind.input, input, Input.length);
  }

  addReconnection(device: number): void {
    this.tick[0] = device;
    this.add(EventKind.reconnection, this.tick, 1);
  }

  addCommand(number: number): void {
    this.add(EventKind.command, this.tick, 0);
    if (!this.isCut) this.commandNumbers.push(number);
  }

  addTick(devices: readonly ServoDevice[]): void {
    for (let i = 1; i < devices.length; i++) this.addDevice(EventKind.otherTick, devices[i].loop);
    this.addDevice(EventKind.tick, devices[0].loop);
  }

  private addDevice(kind: number, loop: DeviceLoop): void {
    const { tick } = this;
    tick[Tick.dt] = loop.clock.dt;
    writePose(tick, Tick.pose, loop.sample.pose);
    tick[Tick.buttons] = loop.sample.buttons;
    tick[Tick.isFresh] = loop.isFresh ? 1 : 0;
    tick[Tick.hasFault] = loop.hasFault ? 1 : 0;
    tick[Tick.state] = loop.state;
    copyRange(tick, Tick.command, loop.command, 0, 6);
    copy3(tick, Tick.sent, loop.deviceForce, 0);
    tick[Tick.opening] = loop.sample.opening;
    tick[Tick.grip] = loop.deviceGrip[0];
    this.add(kind, tick, Tick.length);
  }

  /** Ends the recording. The tape's memory is given away, since copying it would stall the loop. */
  finish(): Tape {
    const tape = {
      events: this.events.subarray(0, this.end),
      commandNumbers: this.commandNumbers.splice(0),
      isCut: this.isCut,
    };
    this.events = new Float64Array(0);
    this.end = 0;
    return tape;
  }

  private add(kind: number, values: Float64Array, length: number): void {
    const { events, end } = this;
    this.isCut ||= end + 2 + length > events.length;
    if (this.isCut) return;
    events[end] = kind;
    events[end + 1] = length;
    copyRange(events, end + 2, values, 0, length);
    this.end += 2 + length;
  }
}
