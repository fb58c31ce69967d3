import { flag, parse } from "../../math/validation.js";

/** Whether the plugin's own mouse and touch, and keyboard, move the simulated device. A game with its own turns them off. */
export interface HapticControls {
  pointer: boolean;
  keyboard: boolean;
}

export class Controls implements HapticControls {
  private readonly chosen: HapticControls;

  constructor(
    { pointer, keyboard }: HapticControls,
    private readonly onChange: (chosen: HapticControls) => void,
  ) {
    this.chosen = { pointer, keyboard };
    onChange(this.chosen);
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

  private set(name: keyof HapticControls, isOn: boolean): void {
    this.chosen[name] = parse("controls", flag, isOn, name);
    this.onChange(this.chosen);
  }
}
