import type { Camera } from "@babylonjs/core/Cameras/camera.js";
import type { TargetCamera } from "@babylonjs/core/Cameras/targetCamera.js";
import { Quaternion, Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { createPose, refreshPose } from "../../math/pose.js";

/** The part of the scene that the device's workspace covers, in scene units and on the scene's axes. */
export interface HapticWorkspace {
  center: Vector3;
  radius: number;
}

/** Babylon's `Camera.ORTHOGRAPHIC_CAMERA`. */
const ORTHOGRAPHIC = 1;
/** The scale follows the camera's zoom in steps of at least this factor. */
const ZOOM_STEP = 1.05;

const turn = new Quaternion();
const position = new Vector3();

export function pointerCamera(scene: Scene): Camera | null {
  return scene.cameraToUseForPointers ?? scene.activeCamera;
}

/** Where the workspace is: as given, or else filling the camera's view at the distance of its target. */
export class SceneWorkspace {
  readonly pose = createPose();
  /** The camera's position. */
  readonly viewpoint = createPose();
  /** Scene units for each metre that the hand moves. */
  scale = 1;
  private isSized = false;

  constructor(
    private readonly scene: Scene,
    private readonly fixed: HapticWorkspace | undefined,
    /** Metres. */
    private readonly reach: number,
  ) {
    if (!fixed) return;
    this.pose.set([fixed.center.x, fixed.center.y, fixed.center.z]);
    this.scale = fixed.radius / reach;
  }

  /** A change of scale changes what a stretched spring feels like, so pass `mayRescale` only in free space. */
  update(mayRescale: boolean): void {
    const camera = pointerCamera(this.scene);
    if (!camera) return;
    camera.getWorldMatrix().decompose(undefined, turn, position);
    if (!Number.isFinite(position.length() + turn.length())) return;
    this.viewpoint.set([position.x, position.y, position.z]);
    if (this.fixed) return;
    const { target } = camera as TargetCamera;
    const distance = (target && Vector3.Distance(target, camera.position)) || 1;
    const ahead = new Vector3(0, 0, this.scene.useRightHandedSystem ? -distance : distance);
    position.addInPlace(ahead.applyRotationQuaternionInPlace(turn));
    this.pose.set([position.x, position.y, position.z, turn.x, turn.y, turn.z, turn.w]);
    refreshPose(this.pose);
    const halfHeight = camera.mode === ORTHOGRAPHIC ? ((camera.orthoTop ?? 1) - (camera.orthoBottom ?? -1)) / 2 : 0;
    const scale = (Math.abs(halfHeight) || distance * Math.tan(camera.fov / 2)) / this.reach;
    const hasZoomed = scale > ZOOM_STEP * this.scale || ZOOM_STEP * scale < this.scale;
    if (!(scale > 0) || (this.isSized && !(mayRescale && hasZoomed))) return;
    this.scale = scale;
    this.isSized = true;
  }
}
