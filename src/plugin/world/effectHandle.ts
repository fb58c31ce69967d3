import { type EffectChanges, type EffectOptions, resolveEffect } from "../materials/effect.js";
import type { Vec3Like } from "../math/vector.js";
import { BodyHandle, type HapticBody } from "./bodyHandle.js";
import type { LocalScene } from "./localScene.js";

/** An effect in a world. */
export interface WorldEffect {
  /** Glides to the new values. If it throws, the effect is as it was. */
  update(changes: EffectChanges<Vec3Like, HapticBody>): void;
}

export class EffectHandle implements WorldEffect {
  private isRemoved = false;

  constructor(
    private readonly id: number,
    private readonly scene: LocalScene,
    private options: EffectOptions<Vec3Like, HapticBody>,
  ) {
    this.set("addEffect", options);
  }

  update(changes: EffectChanges<Vec3Like, HapticBody>): void {
    if (this.isRemoved) throw new Error("update: the effect has been removed");
    this.set("update", { ...this.options, ...changes } as typeof this.options);
  }

  remove(): void {
    this.isRemoved = true;
    this.scene.send({ type: "dropEffect", id: this.id });
  }

  private set(where: string, options: typeof this.options): void {
    const { bodies } = this.scene.simulation;
    const spec = resolveEffect(where, options, {
      description: "a body of this world",
      isBody: (value): value is BodyHandle => value instanceof BodyHandle && bodies.get(value.body.id) === value.body,
    });
    this.options = { ...options };
    this.scene.send({
      type: "effect",
      id: this.id,
      spec: { ...spec, surface: spec.surface?.body.id, container: spec.container?.body.id },
    });
  }
}
