import { flag, parse } from "../../math/validation.js";
import type { DeviceRig } from "../cursor/deviceRig.js";
import type { HapticCursor } from "../cursor/hapticCursor.js";

/** Whether the plugin's own mouse and touch, and keyboard, move the simulated device. A game with its own turns them off. */
export interface HapticControls {
  pointer: boolean;
  keyboard: boolean;
  /** The simulated cursor that they move: at first the first, or null if there is none. The others stay where they are. */
  cursor: HapticCursor | null;
}

export type ControlFlags = Pick<HapticControls, "pointer" | "keyboard">;

export class Controls implements HapticControls {
  private readonly chosen: ControlFlags;
  private steered: DeviceRig | undefined;

  constructor(
    { pointer, keyboard }: ControlFlags,
    private readonly rigs: readonly DeviceRig[],
  ) {
    this.chosen = { pointer, keyboard };
    this.steered = rigs.find(({ cursor }) => cursor.isSimulated);
    this.steered?.setControls(this.chosen);
  }

  get pointer(): boolean {
    return this.chosen.pointer;
  }

  set pointer(isOn: boolean) {
    this.set("pointer", isOn);
  }

  get keyboard(): boolean {
    return this.chosen.keyboard;
  }

  set keyboard(isOn: boolean) {
    this.set("keyboard", isOn);
  }

  get cursor(): HapticCursor | null {
    return this.steered?.cursor ?? null;
  }

  set cursor(cursor: HapticCursor | null) {
    const rig = this.rigs.find((own) => own.cursor === cursor && cursor.isSimulated);
    if (!rig) throw new RangeError("controls: cursor must be one of haptics.cursors, with a simulated device");
    if (rig === this.steered) return;
    this.steered?.setControls({ pointer: false, keyboard: false });
    this.steered = rig;
    rig.setControls(this.chosen);
  }

  private set(name: keyof ControlFlags, isOn: boolean): void {
    this.chosen[name] = parse("controls", flag, isOn, name);
    this.steered?.setControls(this.chosen);
  }
}
