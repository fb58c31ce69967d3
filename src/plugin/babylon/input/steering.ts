import { Quaternion, Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { pointerCamera, type SceneWorkspace } from "../cursor/sceneWorkspace.js";
import type { SimulatedHandle } from "../cursor/simulatedHandle.js";

/** Moves the simulated handle along the camera's axes. Lengths are metres at the hand. */
export class Steering {
  constructor(
    private readonly scene: Scene,
    readonly handle: SimulatedHandle,
    private readonly workspace: SceneWorkspace,
  ) {}

  get scale(): number {
    return this.workspace.scale;
  }

  /** A direction given as right, up and away from the viewer. */
  direction(right: number, up: number, away: number): Vector3 {
    const local = new Vector3(right, up, this.scene.useRightHandedSystem ? -away : away);
    const camera = pointerCamera(this.scene);
    return camera ? camera.getDirection(local).normalize().scale(local.length()) : local;
  }

  shift(right: number, up: number, away: number): void {
    this.handle.position.addInPlace(this.direction(right, up, away).scale(this.scale));
  }

  /** Radians: the near side of what is held goes right and up, and it rolls clockwise. */
  turn(right: number, up: number, clockwise: number): void {
    const axis = this.direction(up, -right, -clockwise).scale(this.scene.useRightHandedSystem ? -1 : 1);
    const angle = axis.length();
    if (angle === 0) return;
    Quaternion.RotationAxis(axis, angle).multiplyToRef(this.handle.rotation, this.handle.rotation).normalize();
  }
}
