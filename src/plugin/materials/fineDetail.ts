import type { HeightTile } from "../collision/texture/heightTile.js";
import type { FineSurface } from "../collision/texture/textureWindow.js";
import { unitNormal } from "../geometry/mesh.js";
import type { SurfaceMesh } from "../geometry/surfaceMesh.js";
import { dot3 } from "../math/vector.js";
import { FieldSampler } from "./fieldSampler.js";
import type { SurfaceMaterial } from "./material.js";

/** Samples from one bump to the next. */
const SAMPLES_PER_FEATURE = 10;
/** An image is measured at about this many of the mesh's triangles. */
const MEASURED_TRIANGLES = 15;
/** A surface that leans from a tile's plane rises more along its axis, but is taken to rise at most twice as much. */
const LEAST_COSINE = 0.5;

/** A mesh and its texture, as a held object feels them. */
export class FineDetail implements FineSurface {
  private readonly sampler = new FieldSampler();

  constructor(
    readonly mesh: SurfaceMesh,
    private readonly material: SurfaceMaterial | undefined,
    scale: number,
  ) {
    this.sampler.scale = scale;
  }

  /** How far apart, in world units, samples can be and still show its detail. */
  get spacing(): number {
    const { sampler, mesh, material } = this;
    const texture = material?.texture;
    const feature = texture ? texture.featureSize : material?.meshDetail;
    if (feature) return (feature * sampler.scale) / SAMPLES_PER_FEATURE;
    if (!texture) return Number.POSITIVE_INFINITY;
    const pixels = Array.from({ length: MEASURED_TRIANGLES }, (_, i) => {
      sampler.triangle = Math.floor((i * mesh.indices.length) / 3 / MEASURED_TRIANGLES);
      sampler.measureTexel(texture, mesh);
      return 2 * sampler.texel;
    });
    return pixels.sort((a, b) => a - b)[MEASURED_TRIANGLES >> 1];
  }

  emboss(tile: HeightTile): void {
    const { sampler, mesh } = this;
    const { heights, triangles } = tile;
    const texture = this.material?.texture;
    let gain = 0;
    sampler.triangle = -1;
    for (let i = 0; texture && i < heights.length; i++) {
      if (Number.isNaN(heights[i])) continue;
      if (triangles[i] !== sampler.triangle) {
        sampler.triangle = triangles[i];
        unitNormal(sampler.normal, mesh, triangles[i]);
        gain = sampler.scale / tile.spacing / Math.max(LEAST_COSINE, Math.abs(dot3(sampler.normal, 0, tile.w, 0)));
      }
      tile.locate(sampler.point, i);
      sampler.sample(texture, mesh);
      heights[i] += gain * sampler.value;
    }
  }
}
