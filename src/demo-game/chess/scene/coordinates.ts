import { DynamicTexture } from "@babylonjs/core/Materials/Textures/dynamicTexture.js";
import type { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { RIM } from "./board.js";
import { createStencil } from "./decals.js";
import { FIELD, SQUARE } from "./squares.js";

/** Metres: a strip's width, and how far its middle is from the board's. */
const STRIP = { width: SQUARE / 3, out: FIELD / 2 + 0.013 };
const PIXELS_PER_SQUARE = 192;

/** Letters and numbers on the frame. They turn to be read from the side that the camera is on. */
export class Coordinates {
  private readonly files: DynamicTexture;
  private readonly ranks: DynamicTexture;
  private readonly strips: Mesh[] = [];
  private isForBlack: boolean | undefined;

  constructor(scene: Scene) {
    const [long, short] = [8 * PIXELS_PER_SQUARE, PIXELS_PER_SQUARE / 3];
    this.files = new DynamicTexture("files", { width: long, height: short }, scene, true);
    this.ranks = new DynamicTexture("ranks", { width: short, height: long }, scene, true);
    for (const side of [-1, 1]) {
      const [files, ranks] = [this.files, this.ranks].map((mask) => createStencil(scene, mask.name, "#e6cc9c", mask));
      files.scaling.set(FIELD, 1, STRIP.width);
      files.position.set(0, RIM + 0.0002, side * STRIP.out);
      ranks.scaling.set(STRIP.width, 1, FIELD);
      ranks.position.set(side * STRIP.out, RIM + 0.0002, 0);
      this.strips.push(files, ranks);
    }
  }

  face(isForBlack: boolean): void {
    if (isForBlack === this.isForBlack) return;
    this.isForBlack = isForBlack;
    this.write(this.files, isForBlack ? "hgfedcba" : "abcdefgh");
    this.write(this.ranks, isForBlack ? "12345678" : "87654321");
    for (const strip of this.strips) strip.rotation.y = isForBlack ? Math.PI : 0;
  }

  private write(texture: DynamicTexture, labels: string): void {
    const { width, height } = texture.getSize();
    const context = texture.getContext() as CanvasRenderingContext2D;
    context.clearRect(0, 0, width, height);
    Object.assign(context, { font: "bold 46px Georgia, serif", textAlign: "center", textBaseline: "middle" });
    for (const [i, label] of [...labels].entries()) {
      const along = (i + 0.5) * PIXELS_PER_SQUARE;
      context.fillText(label, width > height ? along : width / 2, width > height ? height / 2 : along);
    }
    // A ground's v runs towards the viewer in a right-handed scene, as a canvas's y does.
    texture.update(false);
  }
}
