import { createElement, type ReactElement } from "react";
import { controls } from "./controls.js";

/** A number's row. It has a slider if `most` is given. It is shown as `factor` times its value, in `unit`. */
export interface NumberField {
  readonly label: string;
  readonly initial: number;
  readonly step: number;
  readonly least?: number;
  readonly most?: number;
  readonly unit?: string;
  readonly factor?: number;
}

export type Fields = Readonly<Record<string, NumberField>>;
export type Values = Readonly<Record<string, unknown>>;

export const MILLIMETRES = { unit: "mm", factor: 1000 };

/** Makes the rows of one section. Labels are keys, so each must differ from the rest. */
export class Rows {
  readonly elements: ReactElement[] = [];

  /** `attempt` runs an edit, and shows why if it is refused. */
  constructor(private readonly attempt: (edit: () => void) => void) {}

  number(field: NumberField, value: unknown, set: (value: number) => void): void {
    const { label, initial, step, least, most, unit, factor = 1 } = field;
    const Line = most === undefined ? controls.NumberInputPropertyLine : controls.SyncedSliderPropertyLine;
    const shown = Number((factor * (typeof value === "number" ? value : initial)).toPrecision(6));
    const onChange = (typed: number): void => this.attempt(() => set(Number((typed / factor).toPrecision(9))));
    const range = {
      min: least ?? (most === undefined ? undefined : 0),
      max: most,
      step,
      // The control rounds to four places, unless it is told how many to show.
      ...(step < 1e-3 && { precision: 1 - Math.floor(Math.log10(step)) }),
    };
    this.elements.push(
      createElement(Line, { key: label, label: unit ? `${label} (${unit})` : label, value: shown, onChange, ...range }),
    );
  }

  /** Thirty-two bits, as a whole number. All of them read as -1, and all but the second as -3, as `~2` does. */
  bits(label: string, value: number, set: (value: number) => void): void {
    const onChange = (typed: number): void => this.attempt(() => set(typed));
    this.elements.push(
      createElement(controls.NumberInputPropertyLine, { key: label, label, value: value | 0, onChange, step: 1 }),
    );
  }

  numbers(fields: Fields, values: Values, set: (changes: Values) => void, prefix = ""): void {
    for (const [name, field] of Object.entries(fields)) {
      this.number({ ...field, label: prefix + field.label }, values[name], (value) => set({ [name]: value }));
    }
  }

  list(labels: string[], values: readonly number[], set: (values: number[]) => void): void {
    for (const [i, label] of labels.entries()) {
      this.number({ label, initial: 0, step: 0.1 }, values[i], (value) => set(Array.from(values).with(i, value)));
    }
  }

  vector(label: string, values: readonly number[], set: (values: number[]) => void): void {
    this.list(
      ["x", "y", "z"].map((axis) => `${label} ${axis}`),
      values,
      set,
    );
  }

  toggle(label: string, value: boolean, set: (value: boolean) => void): void {
    const onChange = (isOn: boolean): void => this.attempt(() => set(isOn));
    this.elements.push(
      createElement(controls.SwitchPropertyLine, { key: label, label, value, onChange, controlled: true }),
    );
  }

  choice(label: string, names: readonly string[], value: string, set: (value: string) => void): void {
    const options = names.map((name) => ({ label: name, value: name }));
    const onChange = (name: string): void => this.attempt(() => set(name));
    this.elements.push(
      createElement(controls.StringDropdownPropertyLine, { key: label, label, options, value, onChange }),
    );
  }

  text(label: string, value: string): void {
    this.elements.push(createElement(controls.TextPropertyLine, { key: label, label, value }));
  }

  button(label: string, action: () => void, appearance?: "primary"): void {
    this.elements.push(
      createElement(controls.ButtonLine, { key: label, label, appearance, onClick: () => this.attempt(action) }),
    );
  }
}
