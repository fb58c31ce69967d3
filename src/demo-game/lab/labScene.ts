import { StandardMaterial } from "@babylonjs/core/Materials/standardMaterial.js";
import { Color3 } from "@babylonjs/core/Maths/math.color.js";
import { Quaternion } from "@babylonjs/core/Maths/math.vector.js";
import type { AbstractMesh } from "@babylonjs/core/Meshes/abstractMesh.js";
import { CreateCylinder } from "@babylonjs/core/Meshes/Builders/cylinderBuilder.js";
import type { Scene } from "@babylonjs/core/scene.js";
import cupUrl from "../../../assets/cup.glb?url";
import spoonUrl from "../../../assets/spoon.glb?url";
import { loadModels } from "../stage/models.js";
import { createStage } from "../stage/stage.js";

export interface LabScene {
  readonly scene: Scene;
  readonly table: AbstractMesh;
  readonly cup: AbstractMesh;
  readonly spoon: AbstractMesh;
}

/** Upright beside the cup, and in the plane that dragging moves it in, so that a mouse alone gets it inside. */
export function putSpoonBack(spoon: AbstractMesh): void {
  spoon.position.set(-0.1, 0.1005, 0);
  spoon.rotationQuaternion = Quaternion.RotationYawPitchRoll(Math.PI - 0.5, Math.PI / 2, 0);
}

/** A table, a cup and a spoon, in metres. */
export async function createLabScene(canvas: HTMLCanvasElement): Promise<LabScene> {
  const stage = createStage(canvas);
  const { scene, camera, castShadow } = stage;
  camera.target.y = 0.095;
  const table = CreateCylinder("table", { diameter: 0.46, height: 0.02, tessellation: 96 }, scene);
  table.position.y = -0.01;
  table.receiveShadows = true;
  const finish = { diffuseColor: Color3.FromHexString("#503a26"), specularColor: Color3.Black() };
  table.material = Object.assign(new StandardMaterial("wood", scene), finish);

  const load = async (url: string, name: string): Promise<AbstractMesh> => {
    const mesh = (await loadModels(stage, url))(name);
    castShadow(mesh);
    return mesh;
  };
  const [cup, spoon] = await Promise.all([load(cupUrl, "cup"), load(spoonUrl, "spoon")]);
  cup.position.x = 0.04;
  putSpoonBack(spoon);
  return { scene, table, cup, spoon };
}
