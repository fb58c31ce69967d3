import { Feature } from "../../collision/surface-walk/surfaceWalk.js";
import type { Body } from "../../dynamics/body.js";
import type { SurfaceMesh } from "../../geometry/surfaceMesh.js";
import { FieldSampler } from "../../materials/fieldSampler.js";
import { Shading } from "../../materials/shading.js";
import { rotate, unrotate } from "../../math/pose.js";
import { copy3, dot3, normalize3, vec3 } from "../../math/vector.js";
import type { PointProxy } from "./pointProxy.js";

const local = vec3();

/** What the material makes of the place where a point rests. Vectors are on the world's axes. */
export class PointFeel {
  /** The normal after force shading, and that normal tilted by the texture's slope. */
  readonly normal = vec3();
  readonly tilted = vec3();
  /** The shaded normal of this surface alone, whatever else holds the point. Set only if it dents. */
  readonly outwards = vec3();
  /** Of the texture, in world units. */
  height = 0.5;
  /** The friction map's factor. */
  grip = 0.5;
  private readonly shading = new Shading();
  private readonly sampler = new FieldSampler();

  constructor(scale: number) {
    this.sampler.scale = scale;
  }

  update(proxy: PointProxy, { pose, material, shape }: Body): void {
    const { shading, sampler } = this;
    const { walk } = proxy;
    const { texture, frictionMap } = material;
    const mesh = shape.triangles;
    shading.shade(mesh, walk.triangle, walk.point, material);
    if (proxy.isWalking && this.isSmooth(proxy, mesh)) {
      for (let axis = 0; axis < 3; axis++) local[axis] = walk.side * shading.normal[axis];
    } else {
      // In a crease or a seam, only this face's share of the push is shaded.
      unrotate(local, 0, pose, proxy.normal, 0);
      const share = walk.side * Math.max(0, walk.side * dot3(local, 0, shading.faceNormal, 0));
      for (let axis = 0; axis < 3; axis++) local[axis] += share * (shading.normal[axis] - shading.faceNormal[axis]);
      normalize3(local);
    }
    rotate(this.normal, 0, pose, local, 0);
    if (material.dentDepth > 0) {
      for (let axis = 0; axis < 3; axis++) this.outwards[axis] = walk.side * shading.normal[axis];
      rotate(this.outwards, 0, pose, this.outwards, 0);
    }
    this.height = 0;
    this.grip = 1;
    if (!texture && !frictionMap) return;

    copy3(sampler.point, 0, walk.point, 0);
    copy3(sampler.normal, 0, shading.normal, 0);
    sampler.triangle = walk.triangle;
    if (frictionMap) {
      sampler.sample(frictionMap, mesh);
      this.grip = sampler.value;
    }
    if (!texture) return;
    sampler.sampleSlope(texture, mesh);
    this.height = sampler.value * sampler.scale;
    for (let axis = 0; axis < 3; axis++) local[axis] -= sampler.gradient[axis] * sampler.scale;
    normalize3(local);
    rotate(this.tilted, 0, pose, local, 0);
  }

  private isSmooth({ walk }: PointProxy, mesh: SurfaceMesh): boolean {
    if (walk.feature === Feature.face) return true;
    if (walk.feature === Feature.edge) return this.shading.isSmoothEdge(mesh, walk.corner);
    return this.shading.isSmoothVertex(mesh, walk.corner);
  }
}
