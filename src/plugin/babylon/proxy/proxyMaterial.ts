import type { BaseTexture } from "@babylonjs/core/Materials/Textures/baseTexture.js";
import type { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { ImageLike } from "../../materials/image.js";
import {
  type HapticMaterial as CoreMaterial,
  refuseUvMapping,
  resolveMaterial,
  type SurfaceMaterial,
} from "../../materials/material.js";
import { messageOf } from "../../math/validation.js";
import type { Vec3Like } from "../../math/vector.js";
import { withArrays } from "../vectors.js";
import { isTexture, readTexture } from "./textureImage.js";

/** A preset's name, or the fields that differ from a preset or from the defaults. An image may be a Babylon texture. */
export type HapticMaterial = CoreMaterial<ImageLike | BaseTexture, Vector3 | Vec3Like>;

type Sources = Record<string, Record<string, unknown> | undefined>;

/** What stands in for a texture that is being read: nothing raised, and all the friction. */
const BLANKS = {
  texture: { width: 1, height: 1, data: [0, 0, 0] },
  frictionMap: { width: 1, height: 1, data: [1, 1, 1] },
};
const SLOTS = (["texture", "frictionMap"] as const).flatMap((use) =>
  ["image", "normalMap"].map((kind) => ({ use, kind })),
);

/** One proxy's material. A Babylon texture can only be read later; until then, and if that fails, the last stays. */
export class ProxyMaterial {
  /** What the user last gave that has not been refused. */
  given: HapticMaterial = {};
  /** What is felt. Undefined only until the first `set`. */
  surface: SurfaceMaterial | undefined;
  /** The same as options, with arrays for vectors and pixels for textures. */
  plain: CoreMaterial = {};
  private felt: HapticMaterial = {};
  private changes = 0;

  constructor(private readonly label: () => string) {}

  /** Throws for all that can be known now. If there are textures to read, returns a promise that rejects for those. */
  set(material: HapticMaterial, hasUvs: boolean): Promise<void> | undefined {
    const plain = withArrays(material) as Sources;
    const slots = SLOTS.filter(({ use, kind }) => isTexture(plain?.[use]?.[kind]));
    const textures = slots.map(({ use, kind }) => plain[use]?.[kind] as BaseTexture);
    const resolve = (images: (ImageLike | undefined)[]): SurfaceMaterial => {
      for (const [i, { use, kind }] of slots.entries()) plain[use] = { ...plain[use], [kind]: images[i] };
      return resolveMaterial(this.label(), plain);
    };
    const provisional = resolve(slots.map(({ use }) => BLANKS[use]));
    if (!hasUvs) refuseUvMapping(this.label(), provisional);
    const change = ++this.changes;
    const isWanted = (): boolean => change === this.changes;
    this.given = material;
    if (!this.surface || slots.length === 0) {
      this.surface = provisional;
      this.plain = withArrays(plain) as CoreMaterial;
    }
    if (slots.length === 0) {
      this.felt = material;
      return undefined;
    }
    const reads = slots.map(({ use, kind }, i) =>
      readTexture(textures[i], isWanted).catch((error) => {
        throw new RangeError(`${this.label()}: material.${use}.${kind} cannot be read: ${messageOf(error)}`);
      }),
    );
    return Promise.all(reads)
      .then((images) => {
        if (isWanted()) [this.surface, this.felt, this.plain] = [resolve(images), material, plain];
      })
      .catch((error) => {
        if (!isWanted()) return;
        this.given = this.felt;
        throw error;
      });
  }

  get isBeingRead(): boolean {
    return this.given !== this.felt;
  }

  /** Gives up on textures that are still loading. */
  abandon(): void {
    this.changes++;
  }
}
