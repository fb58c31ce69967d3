import { StandardMaterial } from "@babylonjs/core/Materials/standardMaterial.js";
import { DynamicTexture } from "@babylonjs/core/Materials/Textures/dynamicTexture.js";
import { Color3 } from "@babylonjs/core/Maths/math.color.js";
import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { CreateGround } from "@babylonjs/core/Meshes/Builders/groundBuilder.js";
import type { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import type { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { type HapticMaterial, HapticProxy } from "babylon-haptics";

/** Metres along a station's tile. */
export const TILE = 0.05;
const LABEL = { width: 320, height: 56 };

/** Makes one station's meshes, under its own node. */
export class Parts {
  readonly scene: Scene;
  readonly proxies: HapticProxy[] = [];
  /** Run before each frame, with the time in seconds. */
  animate: (seconds: number) => void = () => {};

  constructor(readonly node: TransformNode) {
    this.scene = node.getScene();
  }

  /** A point of the station, in the scene. */
  at(x: number, y: number, z: number): Vector3 {
    return this.node.position.add(new Vector3(x, y, z));
  }

  /** Only to be seen. */
  show(mesh: Mesh, colour: string, position = Vector3.Zero(), alpha = 1): StandardMaterial {
    const material = Object.assign(new StandardMaterial(mesh.name, this.scene), {
      diffuseColor: Color3.FromHexString(colour).scale(0.55),
      specularColor: new Color3(0.08, 0.08, 0.08),
      alpha,
    });
    Object.assign(mesh, { material, position, parent: this.node });
    return material;
  }

  /** To be seen and felt. */
  add(mesh: Mesh, colour: string, material: HapticMaterial, position = Vector3.Zero(), alpha = 1): HapticProxy {
    this.show(mesh, colour, position, alpha);
    const proxy = new HapticProxy(mesh, { material });
    this.proxies.push(proxy);
    return proxy;
  }

  square(subdivisions = 1): Mesh {
    return CreateGround(this.node.name, { width: TILE, height: TILE, subdivisions }, this.scene);
  }

  /** Writes the station's name on the table in front of it. */
  label(): void {
    const size = { width: 1.2 * TILE, height: (1.2 * TILE * LABEL.height) / LABEL.width };
    const material = this.show(CreateGround("label", size, this.scene), "#000000", new Vector3(0, 0, -0.62 * TILE));
    const text = new DynamicTexture("label", LABEL, this.scene, true);
    text.drawText(this.node.name, null, 42, "34px system-ui, sans-serif", "#dfe3ea", "#1d222a");
    Object.assign(material, { emissiveTexture: text, disableLighting: true });
  }
}
