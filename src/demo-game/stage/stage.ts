import { ArcRotateCamera } from "@babylonjs/core/Cameras/arcRotateCamera.js";
import { Engine } from "@babylonjs/core/Engines/engine.js";
import { DirectionalLight } from "@babylonjs/core/Lights/directionalLight.js";
import { HemisphericLight } from "@babylonjs/core/Lights/hemisphericLight.js";
import "@babylonjs/core/Lights/Shadows/shadowGeneratorSceneComponent.js";
import { ShadowGenerator } from "@babylonjs/core/Lights/Shadows/shadowGenerator.js";
import { Color4 } from "@babylonjs/core/Maths/math.color.js";
import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { AbstractMesh } from "@babylonjs/core/Meshes/abstractMesh.js";
import { Scene } from "@babylonjs/core/scene.js";

/** A lit, empty scene at the scale of a table top, in metres. */
export interface Stage {
  readonly scene: Scene;
  readonly camera: ArcRotateCamera;
  castShadow(mesh: AbstractMesh): void;
}

/** Without a GPU, drawing competes with the haptic workers for the processor. */
function drawsInSoftware(): boolean {
  const gl = document.createElement("canvas").getContext("webgl2");
  const info = gl?.getExtension("WEBGL_debug_renderer_info");
  const renderer = gl && info ? String(gl.getParameter(info.UNMASKED_RENDERER_WEBGL)) : "";
  gl?.getExtension("WEBGL_lose_context")?.loseContext();
  return /swiftshader|llvmpipe|software|basic render/i.test(renderer);
}

/** Antialiasing and shadows are left out where there is no GPU, unless the address has `?quality=high`. */
export function createStage(canvas: HTMLCanvasElement): Stage {
  const isPlain = new URLSearchParams(location.search).get("quality") !== "high" && drawsInSoftware();
  const engine = new Engine(canvas, !isPlain);
  new ResizeObserver(() => engine.resize()).observe(canvas);
  const scene = new Scene(engine);
  // The plugin picks with its own trees. Babylon would test every triangle.
  scene.skipPointerDownPicking = scene.skipPointerUpPicking = scene.skipPointerMovePicking = true;
  scene.clearColor = Color4.FromHexString("#1d222aff");
  const camera = new ArcRotateCamera("camera", -Math.PI / 2, 1.1, 0.5, Vector3.Zero(), scene);
  Object.assign(camera, { minZ: 0.01, maxZ: 10, lowerRadiusLimit: 0.15, upperRadiusLimit: 1.5, upperBetaLimit: 1.55 });
  Object.assign(camera, { wheelDeltaPercentage: 0.01, pinchDeltaPercentage: 0.002, panningSensibility: 20_000 });
  camera.attachControl();
  new HemisphericLight("sky", new Vector3(-0.2, 1, -0.6), scene).intensity = 0.75;
  const sun = new DirectionalLight("sun", new Vector3(0.35, -1, 0.3), scene);
  Object.assign(sun, { position: new Vector3(-0.35, 1, -0.3), intensity: 1.3, shadowMinZ: 0.4, shadowMaxZ: 1.5 });
  const shadows = isPlain
    ? undefined
    : Object.assign(new ShadowGenerator(1024, sun), { usePercentageCloserFiltering: true, bias: 0.003, darkness: 0.3 });
  return { scene, camera, castShadow: (mesh): void => void shadows?.addShadowCaster(mesh) };
}
