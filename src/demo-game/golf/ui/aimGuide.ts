import { StandardMaterial } from "@babylonjs/core/Materials/standardMaterial.js";
import { Color3 } from "@babylonjs/core/Maths/math.color.js";
import { CreateSphere } from "@babylonjs/core/Meshes/Builders/sphereBuilder.js";
import { CreateTorus } from "@babylonjs/core/Meshes/Builders/torusBuilder.js";
import type { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { heightAt } from "../course/layout.js";
import type { GolfRound } from "../play/golfRound.js";
import { headingOf } from "../play/stance.js";

const DOTS = 14;
/** Metres: the line's length with no power, and what full power adds. */
const LENGTH = { least: 0.6, added: 0.9 };
/** The wedge's line is an arc, this part of its length high. */
const ARC = 0.2;
const RING_RADIUS = 0.13;
const HOVER = 0.008;
const COLOURS = ["#ffffff", "#ffe14d", "#ff4d3d"].map((hex) => Color3.FromHexString(hex));

/** A ring that says where to press, and a line of dots for the direction and power. It does not predict the shot. */
export class AimGuide {
  private readonly material: StandardMaterial;
  private readonly ring: Mesh;
  private readonly dots: Mesh[];

  constructor(scene: Scene) {
    const material = Object.assign(new StandardMaterial("guide", scene), { disableLighting: true, alpha: 0.85 });
    const ring = CreateTorus("ring", { diameter: 2 * RING_RADIUS, thickness: 0.005, tessellation: 40 }, scene);
    this.material = material;
    this.ring = Object.assign(ring, { material });
    this.dots = Array.from({ length: DOTS }, () =>
      Object.assign(CreateSphere("dot", { diameter: 0.013, segments: 2 }, scene), { material }),
    );
  }

  update({ phase, aim, ball, course, clubName, hand, isScripted }: GolfRound): void {
    const isAiming = phase === "address" && !hand.isSwinging;
    const step = 2 * aim.power;
    this.material.emissiveColor = Color3.Lerp(
      COLOURS[step > 1 ? 1 : 0],
      COLOURS[step > 1 ? 2 : 1],
      step > 1 ? step - 1 : step,
    );
    this.ring.setEnabled(isAiming && isScripted && aim.power === 0 && !hand.offset);
    this.ring.position.copyFrom(ball.position);
    const length = LENGTH.least + LENGTH.added * aim.power;
    for (const [i, dot] of this.dots.entries()) {
      const part = (i + 1) / DOTS;
      const arc = clubName === "wedge" ? 4 * ARC * length * part * (1 - part) : 0;
      dot.setEnabled(isAiming);
      ball.position.addToRef(headingOf(aim.yaw).scale(0.03 + part * length), dot.position);
      dot.position.y = heightAt(course.hole, dot.position.x, dot.position.z) + HOVER + arc;
    }
  }
}
