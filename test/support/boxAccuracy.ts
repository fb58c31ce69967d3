import { Vector3 } from "three";
import { BoxSampler } from "../../src/plugin/collision/haptic-box/boxSampler.js";
import { Ray } from "../../src/plugin/geometry/ray.js";
import { seededRandom } from "../../src/plugin/math/random.js";
import { peerRay, peerTree } from "./peer.js";

/**
 * Casts seeded rays at a shape from all round. If they are `short`, each starts just before where it would hit, as a line's
 * tip does. The error is the largest, as a fraction of the radius; a hit that is invented or overlooked makes it infinite.
 */
export function compareBoxes(shape, mesh, rays, short = 0) {
  const [peer, ray, sampler, random] = [peerTree(mesh), new Ray(), new BoxSampler(), seededRandom(5)];
  const result = { error: 0, hits: 0, answered: 0 };
  const scatter = () => new Vector3(random() - 0.5, random() - 0.5, random() - 0.5);
  for (let i = 0; i < rays; i++) {
    const origin = scatter().setLength(1.5 * shape.radius);
    const direction = scatter()
      .multiplyScalar(1.5 * shape.radius)
      .sub(origin)
      .normalize();
    origin.add(new Vector3(...shape.sphere));
    const far = short > 0 ? peerRay(peer, origin, direction) : undefined;
    origin.addScaledVector(direction, far ? far.distance + short * (random() - 0.9) : 0).toArray(ray.origin);
    direction.toArray(ray.direction);
    ray.distance = short || 4 * shape.radius;
    const { distance = Number.POSITIVE_INFINITY } = peerRay(peer, ray.origin, ray.direction) ?? {};
    const isHit = distance <= ray.distance;
    if (sampler.cast(ray, shape.triangles, shape.boxes) !== isHit) result.error = Number.POSITIVE_INFINITY;
    if (!isHit) continue;
    result.hits++;
    if (sampler.piece >= 0) result.answered++;
    result.error = Math.max(result.error, Math.abs(ray.distance - distance) / shape.radius);
  }
  return result;
}

export const bytesOfBoxes = ({ boxes }) =>
  boxes.pieces.byteLength + boxes.top.links.byteLength + boxes.samples.byteLength;
