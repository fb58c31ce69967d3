import type { HapticProxy } from "../babylon/proxy/hapticProxy.js";
import type { ProxyEffect } from "../babylon/proxy/proxyEffect.js";
import { EFFECT_TYPES, MAX_DAMPING } from "../materials/effect.js";
import type { Fields, Rows, Values } from "./rows.js";

const PULL: Fields = {
  stiffness: { label: "stiffness", initial: 200, step: 10, most: 1000, unit: "N/m" },
  maxForce: { label: "greatest force", initial: 1, step: 0.1, most: 10, unit: "N" },
};
const NUMBERS: Record<ProxyEffect["type"], Fields> = {
  constant: {},
  spring: PULL,
  viscosity: { damping: { label: "damping", initial: 5, step: 0.5, most: MAX_DAMPING, unit: "N·s/m" } },
  vibration: {
    amplitude: { label: "amplitude", initial: 0.3, step: 0.05, most: 3, unit: "N" },
    frequency: { label: "frequency", initial: 100, step: 5, least: 5, most: 400, unit: "Hz" },
  },
  magnet: PULL,
  snap: PULL,
};
const VECTORS: Partial<Record<ProxyEffect["type"], [name: string, initial: number[]]>> = {
  constant: ["force", [0, 0.5, 0]],
  spring: ["point", [0, 0, 0]],
  vibration: ["direction", [0, 1, 0]],
};
/** Metres at the hand. */
const FIRST_RANGE = 0.01;

/** `scale` is scene units for each metre at the hand. */
export function addEffectRows(rows: Rows, proxy: HapticProxy, scale: number): void {
  const range = Number((FIRST_RANGE * scale).toPrecision(1));
  const create = (type: string): Values => ({
    type,
    ...((type === "magnet" || type === "snap") && { range }),
    ...(type === "constant" && { force: VECTORS.constant?.[1] }),
  });
  for (const [i, effect] of proxy.effects.entries()) {
    const label = `Effect ${i + 1}`;
    const values = effect as Values;
    const set = (next: Values): void => {
      proxy.effects = proxy.effects.with(i, next as ProxyEffect);
    };
    const change = (changes: Values): void => set({ ...effect, ...changes });
    const [name, initial] = VECTORS[effect.type] ?? [];
    rows.choice(label, EFFECT_TYPES, effect.type, (type) => set(create(type)));
    if (effect.type !== "magnet" && effect.type !== "snap") {
      rows.toggle(`${label} only inside`, effect.range === undefined, (isOn) =>
        change({ range: isOn ? undefined : 5 * range }),
      );
    }
    const reach: Fields =
      effect.range === undefined
        ? {}
        : { range: { label: "range", initial: range, step: range / 10, least: range / 10 } };
    rows.numbers({ ...reach, ...NUMBERS[effect.type] }, values, change, `${label} `);
    if (name)
      rows.vector(`${label} ${name}`, (values[name] as number[]) ?? initial, (vector) => change({ [name]: vector }));
    rows.button(`Remove effect ${i + 1}`, () => {
      proxy.effects = proxy.effects.toSpliced(i, 1);
    });
  }
  rows.button("Add an effect", () => {
    proxy.effects = [...proxy.effects, create("magnet") as ProxyEffect];
  });
}
