import type { Body } from "../../dynamics/body.js";
import type { SurfaceMesh } from "../../geometry/surfaceMesh.js";
import type { SurfacePlace } from "../../geometry/surfacePlace.js";
import { Feature } from "../../geometry/surfacePlace.js";
import { FieldSampler } from "../../materials/fieldSampler.js";
import { DEFAULT_MATERIAL } from "../../materials/material.js";
import { materialAt } from "../../materials/materialParts.js";
import { Shading } from "../../materials/shading.js";
import { rotate, unrotate } from "../../math/pose.js";
import { UNSET } from "../../math/unset.js";
import { copy3, dot3, normalize3, vec3 } from "../../math/vector.js";
import type { SurfaceProxy } from "./surfaceProxy.js";

const local = vec3();

/** What the material makes of the place where a point or a sphere rests. Vectors are on the world's axes. */
export class PointFeel {
  /** The normal after force shading, and that normal tilted by the texture's slope. */
  readonly normal = vec3();
  readonly tilted = vec3();
  /** The shaded normal of this surface alone, whatever else holds the point. Set only if it dents. */
  readonly outwards = vec3();
  /** Of the texture, in world units. */
  height = UNSET;
  /** From the friction map. */ frictionFactor = UNSET;
  /** Of the part of the body that it rests on. */
  material = DEFAULT_MATERIAL;
  private readonly shading: Shading;
  private readonly sampler = new FieldSampler();

  constructor(scale: number) {
    this.sampler.scale = scale;
    this.shading = new Shading(scale);
  }

  update(proxy: SurfaceProxy): void {
    const { pose, material: whole, shape } = proxy.body as Body;
    const { shading, sampler } = this;
    const { place } = proxy;
    const mesh = shape.triangles;
    const material = materialAt(whole, mesh, place.triangle);
    const { texture, frictionMap } = material;
    this.material = material;
    shading.shade(mesh, place.triangle, place.point, material);
    if (proxy.isOnOneSurface && this.isSmooth(place, mesh)) {
      for (let axis = 0; axis < 3; axis++) local[axis] = place.side * shading.normal[axis];
    } else {
      // In a crease or a seam, only this face's share of the push is shaded.
      unrotate(local, 0, pose, proxy.normal, 0);
      const share = place.side * Math.max(0, place.side * dot3(local, 0, shading.faceNormal, 0));
      for (let axis = 0; axis < 3; axis++) local[axis] += share * (shading.normal[axis] - shading.faceNormal[axis]);
      normalize3(local);
    }
    rotate(this.normal, 0, pose, local, 0);
    if (material.dentDepth > 0) {
      for (let axis = 0; axis < 3; axis++) this.outwards[axis] = place.side * shading.normal[axis];
      rotate(this.outwards, 0, pose, this.outwards, 0);
    }
    this.height = 0;
    this.frictionFactor = 1;
    if (!texture && !frictionMap) return;

    copy3(sampler.point, 0, place.point, 0);
    copy3(sampler.normal, 0, shading.normal, 0);
    sampler.triangle = place.triangle;
    if (frictionMap) {
      sampler.sample(frictionMap, mesh);
      this.frictionFactor = sampler.value;
    }
    if (!texture) return;
    sampler.sampleSlope(texture, mesh);
    this.height = sampler.value * sampler.scale;
    for (let axis = 0; axis < 3; axis++) local[axis] -= sampler.gradient[axis] * sampler.scale;
    normalize3(local);
    rotate(this.tilted, 0, pose, local, 0);
  }

  private isSmooth(place: SurfacePlace, mesh: SurfaceMesh): boolean {
    if (place.feature === Feature.face) return true;
    if (place.feature === Feature.edge) return this.shading.isSmoothEdge(mesh, place.corner);
    return this.shading.isSmoothVertex(mesh, place.corner);
  }
}
