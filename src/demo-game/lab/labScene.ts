import { ArcRotateCamera } from "@babylonjs/core/Cameras/arcRotateCamera.js";
import { Engine } from "@babylonjs/core/Engines/engine.js";
import { DirectionalLight } from "@babylonjs/core/Lights/directionalLight.js";
import { HemisphericLight } from "@babylonjs/core/Lights/hemisphericLight.js";
import "@babylonjs/core/Lights/Shadows/shadowGeneratorSceneComponent.js";
import { ShadowGenerator } from "@babylonjs/core/Lights/Shadows/shadowGenerator.js";
import { ImportMeshAsync } from "@babylonjs/core/Loading/sceneLoader.js";
import { StandardMaterial } from "@babylonjs/core/Materials/standardMaterial.js";
import { Color3, Color4 } from "@babylonjs/core/Maths/math.color.js";
import { Quaternion, Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { AbstractMesh } from "@babylonjs/core/Meshes/abstractMesh.js";
import { CreateCylinder } from "@babylonjs/core/Meshes/Builders/cylinderBuilder.js";
import { Scene } from "@babylonjs/core/scene.js";
import "@babylonjs/loaders/glTF/2.0/glTFLoader.js";
import cupUrl from "../../../assets/cup.glb?url";
import spoonUrl from "../../../assets/spoon.glb?url";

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
  const engine = new Engine(canvas, true);
  new ResizeObserver(() => engine.resize()).observe(canvas);
  const scene = new Scene(engine);
  // The plugin picks with its own trees. Babylon would test every triangle.
  scene.skipPointerDownPicking = scene.skipPointerUpPicking = scene.skipPointerMovePicking = true;
  scene.clearColor = Color4.FromHexString("#1d222aff");
  const camera = new ArcRotateCamera("camera", -Math.PI / 2, 1.1, 0.5, new Vector3(0, 0.095, 0), scene);
  Object.assign(camera, { minZ: 0.01, maxZ: 10, lowerRadiusLimit: 0.15, upperRadiusLimit: 1.5, upperBetaLimit: 1.55 });
  Object.assign(camera, { wheelDeltaPercentage: 0.01, pinchDeltaPercentage: 0.002, panningSensibility: 20_000 });
  camera.attachControl();
  new HemisphericLight("sky", new Vector3(-0.2, 1, -0.6), scene).intensity = 0.75;
  const sun = new DirectionalLight("sun", new Vector3(0.35, -1, 0.3), scene);
  Object.assign(sun, { position: new Vector3(-0.35, 1, -0.3), intensity: 1.3, shadowMinZ: 0.4, shadowMaxZ: 1.5 });
  const shadows = Object.assign(new ShadowGenerator(1024, sun), {
    usePercentageCloserFiltering: true,
    bias: 0.003,
    darkness: 0.3,
  });

  const table = CreateCylinder("table", { diameter: 0.46, height: 0.02, tessellation: 96 }, scene);
  table.position.y = -0.01;
  table.receiveShadows = true;
  const finish = { diffuseColor: Color3.FromHexString("#503a26"), specularColor: Color3.Black() };
  table.material = Object.assign(new StandardMaterial("wood", scene), finish);

  const load = async (url: string): Promise<AbstractMesh> => {
    const [, mesh] = (await ImportMeshAsync(url, scene, { pluginExtension: ".glb" })).meshes;
    mesh.receiveShadows = true;
    shadows.addShadowCaster(mesh);
    return mesh;
  };
  const [cup, spoon] = await Promise.all([load(cupUrl), load(spoonUrl)]);
  cup.position.x = 0.04;
  putSpoonBack(spoon);
  return { scene, table, cup, spoon };
}
