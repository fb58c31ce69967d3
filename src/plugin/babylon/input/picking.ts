import { Matrix, Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { Ray } from "../../geometry/ray.js";
import { rotate, toLocal, unrotate } from "../../math/pose.js";
import { pointerCamera } from "../cursor/sceneWorkspace.js";
import type { ProxyBody } from "../proxy/proxyBody.js";

export interface ViewRay {
  readonly origin: Vector3;
  readonly direction: Vector3;
}

export interface SurfacePick {
  readonly body: ProxyBody;
  readonly point: Vector3;
  /** Towards the viewer. */
  readonly normal: Vector3;
}

const ray = new Ray();

/** The ray through a point of the canvas, given in CSS pixels from its top left. */
export function viewRay(scene: Scene, x: number, y: number): ViewRay | undefined {
  const camera = pointerCamera(scene);
  if (!camera) return undefined;
  const engine = scene.getEngine();
  const { width, height } = engine.getInputElementClientRect() ?? {
    width: engine.getRenderWidth(),
    height: engine.getRenderHeight(),
  };
  const { viewport } = camera;
  const across = (2 * (x / width - viewport.x)) / viewport.width - 1;
  const up = (2 * (1 - y / height - viewport.y)) / viewport.height - 1;
  // Solved from the projection's entries: unprojecting in float32 is off by millimetres.
  const { m } = camera.getProjectionMatrix();
  const ahead = scene.useRightHandedSystem ? -1 : 1;
  const atDepth = (z: number): Vector3 => {
    const w = z * m[11] + m[15];
    return new Vector3((across * w - z * m[8] - m[12]) / m[0], (up * w - z * m[9] - m[13]) / m[5], z);
  };
  const toWorld = Matrix.Invert(camera.getViewMatrix());
  const origin = Vector3.TransformCoordinates(atDepth(ahead * camera.minZ), toWorld);
  const direction = Vector3.TransformNormal(atDepth(ahead).subtract(atDepth(0)), toWorld).normalize();
  return Number.isFinite(origin.length() + direction.length()) ? { origin, direction } : undefined;
}

/** The nearest touchable surface on a ray, by the triangle trees that the workers use. */
export function pickBody(bodies: Iterable<ProxyBody>, { origin, direction }: ViewRay): SurfacePick | undefined {
  const line = Float64Array.of(...origin.asArray(), ...direction.asArray());
  let pick: SurfacePick | undefined;
  ray.distance = Number.POSITIVE_INFINITY;
  for (const body of bodies) {
    const { pose } = body.frame;
    toLocal(ray.origin, 0, pose, line, 0);
    unrotate(ray.direction, 0, pose, line, 3);
    ray.sides = body.proxy.surface.sides;
    if (!body.shape || !ray.cast(body.shape.triangles)) continue;
    ray.orientNormal(body.shape.triangles);
    rotate(ray.normal, 0, pose, ray.normal, 0);
    pick = { body, point: origin.add(direction.scale(ray.distance)), normal: Vector3.FromArray(ray.normal) };
  }
  return pick;
}
