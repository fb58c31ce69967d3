import type { Body } from "../../dynamics/body.js";
import type { SurfaceMaterial } from "../../materials/material.js";
import { DEFAULT_MATERIAL } from "../../materials/material.js";
import type { Clock } from "../../math/clock.js";
import { unrotate } from "../../math/pose.js";
import { UNSET } from "../../math/unset.js";
import { copy3, distance3, vec3 } from "../../math/vector.js";

/** At first a surface gives way by this fraction of the hand's travel, and by ever less as its dent nears full depth. */
const GIVE = 0.7;
/** A dent under this fraction of its full depth is gone. */
const HEALED = 1e-3;

/** The hollow that a point or a sphere has pressed into a soft surface. Its depth falls off as (1 - r²)², where r is 1 at its rim. */
export class Dent {
  body: Body | undefined = undefined;
  /** Of the part of the body that it is in. */
  material = DEFAULT_MATERIAL;
  /** In the body's frame, on the surface as it was. */
  readonly centre = vec3();
  readonly normal = vec3();
  /** In world units. */
  depth = UNSET;
  /** Set this before `press`: how far the device is under the surface as it was. */
  penetration = UNSET;

  constructor(readonly scale: number) {
    this.depth = 0;
  }

  recover(clock: Clock): void {
    if (!this.body) return;
    const { dentRecovery, dentDepth } = this.material;
    this.depth *= dentRecovery > 0 ? Math.exp(-clock.dt / dentRecovery) : 0;
    if (this.depth > HEALED * dentDepth * this.scale) return;
    this.depth = 0;
    this.body = undefined;
  }

  /** Brings the dent to `point`, in the body's frame. It keeps the depth that it had there, if that is more. */
  press(body: Body, material: SurfaceMaterial, point: Float64Array, worldNormal: Float64Array): void {
    const fullDepth = material.dentDepth * this.scale;
    const away = distance3(point, 0, this.centre, 0) / (material.dentRadius * this.scale);
    const inside = body === this.body && away < 1 ? 1 - away * away : 0;
    const pressed = fullDepth * (1 - Math.exp((-GIVE * this.penetration) / fullDepth));
    this.depth = Math.max(this.depth * inside * inside, pressed);
    this.body = body;
    this.material = material;
    copy3(this.centre, 0, point, 0);
    unrotate(this.normal, 0, body.pose, worldNormal, 0);
  }
}
