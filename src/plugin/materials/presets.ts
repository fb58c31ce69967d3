import type { MaterialFields } from "./material.js";

/** Chosen to be told apart by touch, not measured from samples. */
export const PRESETS = {
  wood: {
    hardness: 0.9,
    staticFriction: 0.45,
    dynamicFriction: 0.3,
    texture: { pattern: "spotNoise", size: 0.002, height: 8e-5 },
    tap: { strength: 4, frequency: 100, decay: 0.012 },
  },
  metal: {
    hardness: 1,
    staticFriction: 0.25,
    dynamicFriction: 0.18,
    tap: { strength: 6, frequency: 250, decay: 0.015 },
  },
  glass: { hardness: 1, staticFriction: 0.2, dynamicFriction: 0.1, tap: { strength: 5, frequency: 350, decay: 0.01 } },
  ceramic: {
    hardness: 1,
    staticFriction: 0.3,
    dynamicFriction: 0.22,
    tap: { strength: 5, frequency: 300, decay: 0.008 },
  },
  plastic: {
    hardness: 0.8,
    staticFriction: 0.3,
    dynamicFriction: 0.25,
    tap: { strength: 3, frequency: 150, decay: 0.008 },
  },
  ice: { hardness: 1, staticFriction: 0.04, dynamicFriction: 0.02, tap: { strength: 4, frequency: 200, decay: 0.006 } },
  stone: {
    hardness: 1,
    staticFriction: 0.6,
    dynamicFriction: 0.5,
    texture: { pattern: "fractal", size: 0.008, height: 8e-4 },
    tap: { strength: 5, frequency: 180, decay: 0.005 },
  },
  sandpaper: {
    hardness: 0.9,
    staticFriction: 0.8,
    dynamicFriction: 0.7,
    texture: { pattern: "noise", size: 0.001, height: 3e-4 },
  },
  rubber: {
    hardness: 0.45,
    staticFriction: 1,
    dynamicFriction: 0.8,
    tap: { strength: 2, frequency: 30, decay: 0.015 },
  },
  leather: {
    hardness: 0.6,
    staticFriction: 0.6,
    dynamicFriction: 0.45,
    texture: { pattern: "cellular", size: 0.003, height: 9e-5 },
  },
  corduroy: {
    hardness: 0.5,
    staticFriction: 0.4,
    dynamicFriction: 0.35,
    texture: { pattern: "waves", size: 0.003, height: 5e-4 },
  },
  felt: {
    hardness: 0.35,
    staticFriction: 0.5,
    dynamicFriction: 0.45,
    texture: { pattern: "noise", size: 0.0012, height: 5e-5 },
  },
  foam: {
    hardness: 0.6,
    staticFriction: 0.5,
    dynamicFriction: 0.4,
    dent: { depth: 0.008, radius: 0.016, recovery: 0.4 },
  },
} as const satisfies Record<string, MaterialFields>;

export type MaterialPreset = keyof typeof PRESETS;
