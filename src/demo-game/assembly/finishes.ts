import type { Material } from "@babylonjs/core/Materials/material.js";
import { createFinish } from "../stage/finish.js";
import type { Stage } from "../stage/stage.js";

/** Loose parts are brass. */
export type Finishes = Record<"brass" | "steel" | "glass", Material>;

export function createFinishes(stage: Stage): Finishes {
  return {
    brass: createFinish(stage, "brass", { colour: "#e0b25c", roughness: 0.4, isMetal: true }),
    steel: createFinish(stage, "steel", { colour: "#b4bcc8", roughness: 0.45, isMetal: true }),
    glass: Object.assign(createFinish(stage, "glass", { colour: "#7fb8e6", roughness: 0.3 }), { alpha: 0.4 }),
  };
}
