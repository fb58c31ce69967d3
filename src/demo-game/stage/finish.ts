import { PBRMaterial } from "@babylonjs/core/Materials/PBR/pbrMaterial.js";
import { StandardMaterial } from "@babylonjs/core/Materials/standardMaterial.js";
import type { BaseTexture } from "@babylonjs/core/Materials/Textures/baseTexture.js";
import { Color3 } from "@babylonjs/core/Maths/math.color.js";
import type { Stage } from "./stage.js";

export interface Finish {
  /** As `#rrggbb`. It multiplies the texture. Default white. */
  readonly colour?: string;
  readonly texture?: BaseTexture;
  /** From 0, a mirror, to 1. Default 0.6. */
  readonly roughness?: number;
  readonly isMetal?: boolean;
}

/** Brings the sum of the stage's two lights down to about 1. */
const PLAIN_EXPOSURE = 0.56;

/** A physically based material, or on a plain stage a look-alike that is several times cheaper to draw. */
export function createFinish(
  { scene, isPlain }: Pick<Stage, "scene" | "isPlain">,
  name: string,
  { colour = "#ffffff", texture, roughness = 0.6, isMetal = false }: Finish,
): PBRMaterial | StandardMaterial {
  const tint = Color3.FromHexString(colour);
  if (isPlain) {
    if (texture) texture.anisotropicFilteringLevel = 1;
    return Object.assign(new StandardMaterial(name, scene), {
      diffuseColor: tint.scale(PLAIN_EXPOSURE),
      diffuseTexture: texture ?? null,
      specularColor: (isMetal ? tint : Color3.White()).scale(0.5 * (1 - roughness) ** 3),
      specularPower: 4 / Math.max(0.02, roughness ** 2),
    });
  }
  return Object.assign(new PBRMaterial(name, scene), {
    albedoColor: tint.toLinearSpace(),
    albedoTexture: texture ?? null,
    roughness,
    metallic: isMetal ? 1 : 0,
  });
}
