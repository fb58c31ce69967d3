import { copy3, vec3 } from "../math/vector.js";

export const Feature = { face: 0, edge: 1, vertex: 2 } as const;

/** A point on a mesh, in the mesh's frame. */
export class SurfacePlace {
  readonly point = vec3();
  feature: number = Feature.face;
  /** A corner of its triangle: the vertex itself, or where the edge starts. */
  corner = 0;
  /** 1 on the front of the surface, -1 on the back. */
  side = 1;

  get triangle(): number {
    return (this.corner / 3) | 0;
  }

  copy(from: SurfacePlace): void {
    copy3(this.point, 0, from.point, 0);
    this.feature = from.feature;
    this.corner = from.corner;
    this.side = from.side;
  }
}
