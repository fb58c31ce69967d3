/** The steps of the check, as generators that yield once a tick. */
import { axesRead, type Response, type SeenAxes, WAYS } from "./findings.js";
import type { HandleProbe } from "./handleProbe.js";

export interface Prompt {
  /** A move has an axis, from 0, and a sign. */
  readonly step: "start" | "rest" | "move" | "ready" | "pulses";
  readonly text: string;
  /** What an answer from the user does at this step. Without it, none is expected. */
  readonly answer?: string;
  readonly axis?: number;
  readonly sign?: number;
}

export interface Measures {
  /** Ticks and new readings a second. */
  readonly loopHz: number;
  readonly readingHz: number;
  /** Seconds between readings: the standard deviation, and the longest. */
  readonly jitter: number;
  readonly longestGap: number;
  /** Metres: the root mean square of the position about its mean, with the handle at rest. */
  readonly noise: number;
}

type Steps<Result> = Generator<void, Result>;

/** Seconds. */
const REST = 1.5;
const FIRST_READING = 5;
const LONGEST_MOVE = 20;
const STILL_FOR = 0.25;
const LONGEST_SETTLING = 3;
const LONGEST_PULSE = 0.2;
/** A move by hand counts from this fraction of the workspace's radius. */
const MOVE = 0.2;
/** Metres. A pulse ends as soon as the handle has gone this far, so that a free handle gains little speed. */
const PULSE_TRAVEL = 0.002;
/** Metres, and multiples of the noise. A smaller change of position is no move. */
const LEAST_TRAVEL = 3e-4;
const NOISE_MARGIN = 6;
/** Newtons for each pair of opposite pulses. The first is gentler, in case the device is stronger than its settings say. */
const PULSE_PAIRS = [0.25, 0.45, 0.45, 0.45];
/** Two moves go the same way if the cosine between them is over this. */
const ALIKE = 0.7;

const minus = (a: readonly number[], b: readonly number[]): number[] => a.map((value, i) => value - b[i]);
const size = (vector: readonly number[]): number => Math.hypot(...vector);
const unit = (vector: readonly number[]): number[] => vector.map((value) => value / size(vector));
const cosine = (a: readonly number[], b: readonly number[]): number =>
  a.reduce((sum, value, i) => sum + value * b[i], 0) / (size(a) * size(b));
const mean = (values: readonly number[]): number => values.reduce((sum, value) => sum + value, 0) / values.length;

/** Walks the user through moves by hand and pulses of force, and keeps what the position did. */
export class Procedure implements SeenAxes {
  prompt: Prompt = { step: "start", text: "Waiting for the device." };
  measures: Measures | undefined;
  middle = [0, 0, 0];
  readonly moves: Response[] = [undefined, undefined, undefined];
  readonly pushes: Response[] = [undefined, undefined, undefined];
  private isAnswered = false;

  constructor(
    private readonly probe: HandleProbe,
    /** Whether the moves show positions that can be trusted with a force. */
    private readonly mayPush: (seen: SeenAxes) => boolean,
  ) {}

  /** The user has answered the prompt. One that expects no answer ignores it. */
  answer(): void {
    this.isAnswered = this.prompt.answer !== undefined;
  }

  /** Throws if the device gives no good readings. */
  *run(): Steps<void> {
    const { probe } = this;
    const { hasMotors, forceAxes } = probe.limits;
    yield* this.ask({
      step: "start",
      text: "Put the handle in the middle of its travel, and keep it still. Try its buttons.",
      answer: "Start",
    });
    yield* this.until(() => probe.trouble === "", FIRST_READING);
    if (probe.trouble !== "") throw new Error(probe.trouble);
    yield* this.measureRest();
    // Every axis is asked for, since one that the driver does not declare may be the one that the handle moves along.
    for (const axis of [0, 1, 2]) {
      const move = yield* this.moveBothWays(axis);
      this.moves[axis] = move === "absent" && !forceAxes[axis] ? undefined : move;
    }
    if (!hasMotors || !this.mayPush(this)) return;
    const text =
      "Bring the handle back to the middle, and hold it very loosely. It will give short pushes of at most 0.5 N.";
    yield* this.ask({ step: "ready", text, answer: "Push" });
    const isRead = axesRead(this.moves);
    for (const axis of [0, 1, 2])
      if (forceAxes[axis] && isRead[axis]) this.pushes[axis] = yield* this.pushBothWays(axis);
  }

  private get leastTravel(): number {
    return Math.max(LEAST_TRAVEL, NOISE_MARGIN * (this.measures?.noise ?? 0));
  }

  private show(prompt: Prompt): void {
    this.prompt = prompt;
    this.isAnswered = false;
  }

  private *ask(prompt: Prompt): Steps<void> {
    this.show(prompt);
    while (!this.isAnswered) yield;
  }

  /** Returns whether it came true in time. */
  private *until(isDone: () => boolean, seconds: number): Steps<boolean> {
    for (const end = this.probe.time + seconds; this.probe.time < end; yield) if (isDone()) return true;
    return false;
  }

  private *settle(): Steps<void> {
    const { probe } = this;
    let [place, since] = [probe.position, probe.time];
    yield* this.until(() => {
      if (probe.trouble !== "" || size(minus(probe.position, place)) > this.leastTravel)
        [place, since] = [probe.position, probe.time];
      return probe.time - since > STILL_FOR;
    }, LONGEST_SETTLING);
  }

  private *measureRest(): Steps<void> {
    const { probe } = this;
    this.show({ step: "rest", text: "Keep it still." });
    yield* this.settle();
    const readings: { time: number; position: number[] }[] = [];
    const start = probe.time;
    let ticks = 0;
    for (; probe.time < start + REST; ticks++) {
      yield;
      if (probe.isNew) readings.push({ time: probe.time, position: probe.position });
    }
    if (readings.length < 3) throw new Error(probe.trouble || "it gives hardly any readings");
    const gaps = readings.slice(1).map(({ time }, i) => time - readings[i].time);
    const meanGap = mean(gaps);
    this.middle = [0, 1, 2].map((axis) => mean(readings.map(({ position }) => position[axis])));
    this.measures = {
      loopHz: ticks / (probe.time - start),
      readingHz: readings.length / (probe.time - start),
      jitter: Math.sqrt(mean(gaps.map((gap) => (gap - meanGap) ** 2))),
      longestGap: Math.max(...gaps),
      noise: Math.sqrt(mean(readings.map(({ position }) => size(minus(position, this.middle)) ** 2))),
    };
  }

  private *moveBothWays(axis: number): Steps<Response> {
    const { probe } = this;
    const travels: number[][] = [];
    for (const sign of [1, -1]) {
      const start = probe.position;
      const text =
        sign > 0
          ? `Move the handle ${WAYS[axis][1]}, and stop. The check goes on by itself.`
          : `Move it ${WAYS[axis][0]}, back to the middle, and stop.`;
      this.show({ step: "move", text, answer: sign > 0 ? "It cannot move that way" : undefined, axis, sign });
      // The way back is as long as the way out, which may have been barely enough.
      const enough = Math.max(this.leastTravel, (sign > 0 ? 1 : 0.5) * MOVE * probe.limits.workspaceRadius);
      const hasMoved = (): boolean => size(minus(probe.position, start)) > enough;
      if (!(yield* this.until(() => this.isAnswered || hasMoved(), LONGEST_MOVE))) return "still";
      if (!hasMoved()) return "absent";
      const first = minus(probe.position, start);
      yield* this.settle();
      const whole = minus(probe.position, start);
      // The whole move shows the direction better, unless the hand has turned back or the handle has sprung back.
      travels.push(unit(cosine(first, whole) > 0 && size(whole) > enough ? whole : first));
    }
    return cosine(travels[0], travels[1]) < 0 ? minus(travels[0], travels[1]) : "erratic";
  }

  /** Opposite pulses must give opposite moves, which a drifting hand or gravity does not. */
  private *pushBothWays(axis: number): Steps<Response> {
    const responses: number[][] = [];
    let hasMoved = false;
    this.show({
      step: "pulses",
      text: `Pushing ${WAYS[axis][1]} and ${WAYS[axis][0]}. Keep holding it loosely.`,
      axis,
    });
    for (const newtons of PULSE_PAIRS) {
      const [out, back] = [yield* this.pulse(axis, newtons), yield* this.pulse(axis, -newtons)];
      const sizes = [size(out), size(back)];
      hasMoved ||= Math.max(...sizes) > this.leastTravel;
      if (Math.min(...sizes) <= this.leastTravel || cosine(out, back) >= 0) continue;
      const response = minus(unit(out), unit(back));
      const like = responses.find((other) => cosine(other, response) > ALIKE);
      if (like) return like.map((value, i) => value + response[i]);
      responses.push(response);
    }
    return hasMoved ? "erratic" : "still";
  }

  private *pulse(axis: number, newtons: number): Steps<number[]> {
    const { probe } = this;
    yield* this.settle();
    const start = probe.position;
    const enough = Math.max(PULSE_TRAVEL, 2 * this.leastTravel);
    probe.wanted[axis] = newtons;
    yield* this.until(() => size(minus(probe.position, start)) > enough, LONGEST_PULSE);
    probe.wanted[axis] = 0;
    return minus(probe.position, start);
  }
}
