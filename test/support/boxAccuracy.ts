import { Vector3 } from "three";
import { BoxAnswer, BoxSampler } from "../../src/plugin/collision/haptic-box/boxSampler.js";
import { Ray } from "../../src/plugin/geometry/ray.js";
import { seededRandom } from "../../src/plugin/math/random.js";
import { peerRay, peerTree } from "./peer.js";

/** Casts seeded rays at a shape from all round. Errors are fractions of its radius, for the rays that boxes answered. */
export function compareBoxes(shape, mesh, rays) {
  const [peer, ray, sampler, random] = [peerTree(mesh), new Ray(), new BoxSampler(), seededRandom(5)];
  const result = { errors: [], tilts: [], hits: 0, invented: 0, overlooked: 0 };
  const scatter = () => new Vector3(random() - 0.5, random() - 0.5, random() - 0.5);
  for (let i = 0; i < rays; i++) {
    const origin = scatter().setLength(1.5 * shape.radius);
    const direction = scatter()
      .multiplyScalar(1.5 * shape.radius)
      .sub(origin)
      .normalize();
    origin.add(new Vector3(...shape.sphere)).toArray(ray.origin);
    direction.toArray(ray.direction);
    ray.distance = 4 * shape.radius;
    const answer = sampler.cast(ray, shape.boxes);
    const truth = peerRay(peer, ray.origin, ray.direction);
    if (truth) result.hits++;
    if (answer === BoxAnswer.miss && truth) result.overlooked++;
    if (answer !== BoxAnswer.hit) continue;
    if (!truth) result.invented++;
    else {
      result.errors.push(Math.abs(ray.distance - truth.distance) / shape.radius);
      result.tilts.push(truth.face.normal.angleTo(new Vector3(...ray.normal)));
    }
  }
  return result;
}
