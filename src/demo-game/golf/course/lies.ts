import type { HapticMaterial } from "babylon-haptics";
import type { Lie } from "./layout.js";

export type Feel = Exclude<HapticMaterial, string>;

interface LieProperties {
  readonly feel: Feel;
  /** A ball on it slows by `resistance + drag × speed`, in metres a second squared. */
  readonly resistance: number;
  readonly drag: number;
}

/** The green is smooth and firm, the rough is springy and snags, and sand is gritty and soft. */
export const LIES: Record<Lie, LieProperties> = {
  green: {
    feel: { preset: "felt", hardness: 0.6, staticFriction: 0.3, dynamicFriction: 0.25 },
    resistance: 0.55,
    drag: 0.05,
  },
  rough: {
    feel: {
      hardness: 0.3,
      staticFriction: 0.9,
      dynamicFriction: 0.6,
      texture: { pattern: "cellular", size: 0.004, height: 4e-4 },
    },
    resistance: 1.5,
    drag: 0.7,
  },
  sand: {
    feel: {
      hardness: 0.15,
      staticFriction: 0.6,
      dynamicFriction: 0.6,
      texture: { pattern: "noise", size: 0.001, height: 2e-4 },
    },
    resistance: 2.8,
    drag: 3,
  },
};
