import { Quaternion } from "@babylonjs/core/Maths/math.vector.js";
import type { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import { HapticProxy, type HapticProxyOptions } from "babylon-haptics";
import { copyModel, type Models } from "../../stage/models.js";
import type { CourseStage } from "../course/course.js";

/** A model that is felt by its coarse mesh at first, so that play need not wait for the fine one to bake. */
export class Refinable {
  readonly node: TransformNode;
  readonly proxy: HapticProxy;
  readonly meshes: readonly [coarse: Mesh, fine: Mesh];

  constructor(stage: CourseStage, models: Models, name: string, options: HapticProxyOptions) {
    this.node = Object.assign(new TransformNode(name, stage.scene), { rotationQuaternion: new Quaternion() });
    this.meshes = [copyModel(models(`${name}-low`), `coarse ${name}`), copyModel(models(name), `fine ${name}`)];
    for (const mesh of this.meshes) {
      mesh.parent = this.node;
      stage.castShadow(mesh);
    }
    this.meshes[1].setEnabled(false);
    this.proxy = new HapticProxy(this.node, options);
  }

  /** The plugin goes on with the coarse shape until the fine one is baked. If the model is held, this lets go of it. */
  refine(): void {
    const [coarse, fine] = this.meshes;
    coarse.setEnabled(false);
    fine.setEnabled(true);
    this.proxy.refresh();
  }
}
