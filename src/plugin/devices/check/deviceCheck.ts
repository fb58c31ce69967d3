import { messageOf } from "../../math/validation.js";
import type { HapticDriver } from "../device.js";
import { type DeviceSettings, DRIVERS, type DriverType } from "../drivers.js";
import type { DriverKind } from "../host.js";
import { judgeAxes, positionMapOf, type Remedy, type SeenAxes } from "./findings.js";
import { GREATEST_PULSE, HandleProbe } from "./handleProbe.js";
import { type Measures, Procedure, type Prompt } from "./procedure.js";

/** Seconds. It is shorter than any wait for the handle, so that bad readings are never blamed on the hand. */
const LONGEST_TROUBLE = 2;

type DriverSettings = DeviceSettings & { type: DriverType };

/** What to show while the check runs. The pose is in metres: +X to the user's right, +Y up, +Z towards them. */
export interface CheckProgress extends Prompt {
  readonly position: number[];
  readonly rotation: number[];
  /** A bit for each. */
  readonly buttons: number;
  /** What is wrong with the readings just now, or "". */
  readonly trouble: string;
  readonly secondsLeft: number;
}

export interface CheckFindings extends SeenAxes {
  readonly name: string;
  /** "unsure" if nothing was found wrong but something could not be seen, and "stopped" if it did not come to its end. */
  readonly outcome: "passed" | "failed" | "unsure" | "stopped";
  readonly findings: string[];
  /** To be merged into those that the device was opened with. */
  readonly settings: Record<string, unknown>;
  readonly measures: Measures | undefined;
  readonly ratedRate: number;
  /** A bit for each button that was pressed. */
  readonly buttons: number;
}

/** The settings to open a device with for a check, so that its driver knows of the lower limit too. */
export function gentle(settings: DriverSettings): DriverSettings {
  const { miswiredGain = 1 } = DRIVERS[settings.type] as DriverKind;
  const maxForce = Math.min(GREATEST_PULSE / miswiredGain, settings.limits?.maxForce ?? GREATEST_PULSE);
  return { ...settings, limits: { ...settings.limits, maxForce } };
}

/** A first check of a device, a tick at a time. It knows nothing of threads or of real time. */
export class DeviceCheck {
  /** Set when it has ended. Its host must then close the driver. */
  result: CheckFindings | undefined;
  private readonly probe: HandleProbe;
  private readonly procedure: Procedure;
  private readonly steps: Generator<void, void>;
  private buttons = 0;
  /** Seconds for which the readings have been bad, since the user started. */
  private troubled = 0;

  /** `timeLimit` is in seconds. */
  constructor(
    private readonly driver: HapticDriver,
    private readonly settings: DriverSettings,
    private readonly timeLimit: number,
  ) {
    this.probe = new HandleProbe(driver);
    this.procedure = new Procedure(this.probe, (seen) => positionMapOf(seen.moves) !== undefined && !this.remedy());
    this.steps = this.procedure.run();
  }

  get progress(): CheckProgress {
    const { position, rotation, buttons, trouble, time } = this.probe;
    return { ...this.procedure.prompt, position, rotation, buttons, trouble, secondsLeft: this.timeLimit - time };
  }

  get isSlack(): boolean {
    return !this.probe.wanted.some(Boolean);
  }

  answer(): void {
    this.procedure.answer();
  }

  tick(seconds: number): void {
    const { probe } = this;
    if (this.result) return;
    try {
      if (this.steps.next().done) this.finish();
      else if (probe.time > this.timeLimit) this.stop(`its time limit of ${this.timeLimit} s ran out`);
      probe.tick(seconds);
      this.buttons |= probe.buttons;
      this.troubled = probe.trouble === "" || this.procedure.prompt.step === "start" ? 0 : this.troubled + seconds;
      if (this.troubled > LONGEST_TROUBLE) this.stop(probe.trouble);
    } catch (error) {
      this.stop(messageOf(error));
    }
  }

  /** Ends it early, with what has been found so far. */
  stop(cause: string): void {
    if (!this.result) this.finish(cause);
  }

  private remedy(): Remedy | undefined {
    const { settings } = this;
    return (DRIVERS[settings.type] as DriverKind).remedy?.(settings as never, this.procedure);
  }

  private finish(cause?: string): void {
    const { procedure, probe } = this;
    const { middle, moves, pushes, measures } = procedure;
    probe.wanted.fill(0);
    const verdict = judgeAxes(procedure, this.settings, this.remedy(), probe.limits);
    const early = cause !== undefined && {
      outcome: "stopped" as const,
      findings: [
        `The check did not come to its end: ${cause}.`,
        ...(verdict.outcome === "failed" ? verdict.findings : []),
      ],
      settings: {},
    };
    const { ratedRate } = probe.limits;
    this.result = {
      ...verdict,
      ...early,
      name: this.driver.name,
      middle,
      moves,
      pushes,
      measures,
      ratedRate,
      buttons: this.buttons,
    };
  }
}
