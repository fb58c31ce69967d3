import { StandardMaterial } from "@babylonjs/core/Materials/standardMaterial.js";
import { Color3 } from "@babylonjs/core/Maths/math.color.js";
import { Quaternion, Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { CreateCylinder } from "@babylonjs/core/Meshes/Builders/cylinderBuilder.js";
import { CreateSphere } from "@babylonjs/core/Meshes/Builders/sphereBuilder.js";
import type { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import type { Scene } from "@babylonjs/core/scene.js";
import type { Cursor } from "../cursor/cursor.js";

/** Metres at the hand: how large a point, and the shaft of a line, are drawn. */
const POINT_RADIUS = 0.0015;
const SHAFT_RADIUS = 0.0006;
/** Cursors take these in turn. */
const COLOURS = ["#ffb02e", "#4cc2ff", "#7ee081", "#ff7ab8"];
/** Turns a cylinder's axis, which is Y, to a line's, which is Z. */
const ALONG_Z = Quaternion.RotationAxis(Vector3.RightReadOnly, Math.PI / 2);

/** Draws one cursor where surfaces hold it. An instrument, or what is grasped, is drawn by its own meshes. */
export class CursorMeshes {
  private readonly balls: Mesh[];
  private readonly shaft: Mesh;
  private readonly material: StandardMaterial;

  constructor(
    scene: Scene,
    private readonly cursor: Cursor,
    index: number,
  ) {
    const colour = Color3.FromHexString(COLOURS[index % COLOURS.length]);
    const name = `haptic cursor ${index + 1}`;
    const hidden = { doNotSerialize: true, reservedDataStore: { hidden: true } };
    // Partly its own light, so that it is seen in a scene that has none.
    const finish = { diffuseColor: colour.scale(0.6), emissiveColor: colour.scale(0.5), specularColor: Color3.Black() };
    this.material = Object.assign(new StandardMaterial(name, scene), finish, hidden);
    this.balls = [name, `${name}, second finger`].map((own) => CreateSphere(own, { diameter: 2, segments: 16 }, scene));
    this.shaft = CreateCylinder(`${name}, shaft`, { height: 1, diameter: 2, tessellation: 12 }, scene);
    for (const mesh of [...this.balls, this.shaft])
      Object.assign(mesh, hidden, { material: this.material, isPickable: false });
    this.update();
  }

  update(): void {
    const { cursor, shaft } = this;
    const { kind, radius, length, scale, isInstrument } = cursor.spec;
    const centres = cursor.isDisposed || isInstrument ? [] : kind === "gripper" ? cursor.fingers : [cursor.position];
    for (const [i, ball] of this.balls.entries()) {
      ball.setEnabled(i < centres.length);
      ball.position.copyFrom(centres[i] ?? cursor.position);
      ball.scaling.setAll(radius || POINT_RADIUS * scale);
    }
    shaft.setEnabled(kind === "line" && !cursor.isDisposed);
    shaft.rotationQuaternion = cursor.rotation.multiply(ALONG_Z);
    shaft.position = new Vector3(0, 0, -length / 2)
      .applyRotationQuaternionInPlace(cursor.rotation)
      .addInPlace(cursor.position);
    shaft.scaling.set(SHAFT_RADIUS * scale, length, SHAFT_RADIUS * scale);
  }

  dispose(): void {
    for (const own of [...this.balls, this.shaft, this.material]) own.dispose();
  }
}
