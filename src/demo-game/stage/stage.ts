import { ArcRotateCamera } from "@babylonjs/core/Cameras/arcRotateCamera.js";
import { Engine } from "@babylonjs/core/Engines/engine.js";
import { DirectionalLight } from "@babylonjs/core/Lights/directionalLight.js";
import { HemisphericLight } from "@babylonjs/core/Lights/hemisphericLight.js";
import "@babylonjs/core/Lights/Shadows/shadowGeneratorSceneComponent.js";
import { ShadowGenerator } from "@babylonjs/core/Lights/Shadows/shadowGenerator.js";
import { Color3, Color4 } from "@babylonjs/core/Maths/math.color.js";
import { Quaternion, Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { AbstractMesh } from "@babylonjs/core/Meshes/abstractMesh.js";
import { Scene } from "@babylonjs/core/scene.js";
import { addEnvironment, type Surroundings } from "./environment.js";

type CameraSetting = "alpha" | "beta" | "radius" | "fov" | "minZ" | "maxZ" | "panningSensibility";
type CameraLimit = `${"lower" | "upper"}${"Radius" | "Beta"}Limit`;

export interface StageOptions {
  /** As glTF is. A left-handed scene mirrors its models. */
  readonly isRightHanded?: boolean;
  /** The defaults suit a table top. */
  readonly camera?: Partial<Pick<ArcRotateCamera, CameraSetting | CameraLimit>>;
  /** Metres round the camera's target within which shadows fall. Default 0.3. */
  readonly shadowExtent?: number;
  /** For a scene that is seen from all sides: the lights stay at the viewer's shoulder as the camera orbits. */
  readonly turnsLights?: boolean;
  /** As `#rrggbb`. */
  readonly background?: string;
  /** Unless the stage is plain, the lights are then set for physically based materials: use `createFinish`. */
  readonly surroundings?: Surroundings;
}

/** A lit, empty scene, in metres. */
export interface Stage {
  readonly scene: Scene;
  readonly camera: ArcRotateCamera;
  readonly sun: DirectionalLight;
  /** There is no GPU, so shadows, antialiasing and fine meshes are left out. `?quality=high` keeps them. */
  readonly isPlain: boolean;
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

function createShadows(sun: DirectionalLight, camera: ArcRotateCamera, extent: number): ShadowGenerator {
  Object.assign(sun, { shadowFrustumSize: 2 * extent, shadowMinZ: extent, shadowMaxZ: 5 * extent });
  sun.getScene().onBeforeRenderObservable.add(() => {
    camera.target.addToRef(sun.direction.normalizeToNew().scale(-3 * extent), sun.position);
  });
  return Object.assign(new ShadowGenerator(2048, sun), {
    usePercentageCloserFiltering: true,
    bias: 0.001,
    normalBias: 0.002 * extent,
    darkness: 0.15,
  });
}

function turnLightsWith(camera: ArcRotateCamera): void {
  const scene = camera.getScene();
  let { alpha } = camera;
  scene.onBeforeRenderObservable.add(() => {
    const turn = Quaternion.RotationAxis(Vector3.Up(), alpha - camera.alpha);
    alpha = camera.alpha;
    for (const light of scene.lights) {
      if (light instanceof DirectionalLight || light instanceof HemisphericLight) {
        light.direction.applyRotationQuaternionInPlace(turn);
      }
    }
  });
}

export function createStage(canvas: HTMLCanvasElement, options: StageOptions = {}): Stage {
  const { isRightHanded = false, shadowExtent = 0.3, background = "#1d222a", surroundings } = options;
  const isPlain = new URLSearchParams(location.search).get("quality") !== "high" && drawsInSoftware();
  const engine = new Engine(canvas, !isPlain);
  if (!isPlain) engine.setHardwareScalingLevel(1 / Math.min(2, window.devicePixelRatio));
  new ResizeObserver(() => engine.resize()).observe(canvas);
  const scene = new Scene(engine);
  scene.useRightHandedSystem = isRightHanded;
  // The plugin picks with its own trees. Babylon would test every triangle.
  scene.skipPointerDownPicking = scene.skipPointerUpPicking = scene.skipPointerMovePicking = true;
  scene.clearColor = Color4.FromHexString(`${background}ff`);
  /** The way along z that leads away from the viewer, with x to the right. */
  const away = isRightHanded ? -1 : 1;
  const camera = new ArcRotateCamera("camera", (-away * Math.PI) / 2, 1.1, 0.5, Vector3.Zero(), scene);
  Object.assign(camera, { minZ: 0.01, maxZ: 10, lowerRadiusLimit: 0.15, upperRadiusLimit: 1.5, upperBetaLimit: 1.55 });
  Object.assign(camera, { wheelDeltaPercentage: 0.01, pinchDeltaPercentage: 0.002, panningSensibility: 20_000 });
  Object.assign(camera, options.camera);
  camera.attachControl();
  const isPhysical = surroundings !== undefined && !isPlain;
  if (isPhysical) addEnvironment(scene, surroundings);
  else {
    const groundColor = Color3.FromHexString(surroundings?.horizon ?? "#000000");
    Object.assign(new HemisphericLight("sky", new Vector3(-0.2, 1, -0.6 * away), scene), {
      intensity: 0.75,
      groundColor,
    });
  }
  const sun = new DirectionalLight("sun", new Vector3(0.35, -1, 0.3 * away), scene);
  sun.intensity = isPhysical ? 2.2 : 1.3;
  if (options.turnsLights) turnLightsWith(camera);
  const shadows = isPlain ? undefined : createShadows(sun, camera, shadowExtent);
  return { scene, camera, sun, isPlain, castShadow: (mesh): void => void shadows?.addShadowCaster(mesh) };
}
