import { Plane } from "../../collision/contactRecords.js";
import { NO_BOXES } from "../../collision/haptic-box/boxLayout.js";
import { BoxSampler } from "../../collision/haptic-box/boxSampler.js";
import type { Body } from "../../dynamics/body.js";
import type { ContactPlanes } from "../../dynamics/contactPlanes.js";
import { isInsideSolid, Ray } from "../../geometry/ray.js";
import type { Field } from "../../materials/field.js";
import { FieldSampler } from "../../materials/fieldSampler.js";
import type { SurfaceMaterial } from "../../materials/material.js";
import { materialAt } from "../../materials/materialParts.js";
import { Shading } from "../../materials/shading.js";
import { createPose, relativePose, rotate, toLocal, toParent, unrotate } from "../../math/pose.js";
import { POINT_SKIN, TILTED_HEIGHTS } from "../../math/tolerances.js";
import { UNSET } from "../../math/unset.js";
import { copy3, dot3, normalize3, subtract3, vec3 } from "../../math/vector.js";
import { Tip } from "../toolSpec.js";
import type { ToolState } from "../toolState.js";

/** A line that leans meets the base this many heights beyond where it meets a texture, at most. */
const RELIEF_REACH = 4;

/** Metres at the hand. A tip that rests on a surface has sunk into it by less than this. */
const SUNK = 2e-5;

const ray = new Ray();
const inBody = createPose();
const shield = new Ray();
const [hit, start, heading] = [vec3(), vec3(), vec3()];
const plane = new Float64Array(Plane.stride);

/** The contacts of a line's ends, found on every tick by a ray along the line. */
export class TipContacts {
  /** How far beyond a tip to look. */
  lookahead = UNSET;
  private readonly sampler = new BoxSampler();
  private readonly shading: Shading;
  private readonly relief = new FieldSampler();
  /** Of the texture that is nearest under a tip. `tilt` is from the surface's normal to the texture's, on the world's axes. */
  private reliefBody: Body | undefined = undefined;
  private reliefGap = UNSET;
  private height = UNSET;
  private readonly reliefNormal = vec3();
  private readonly tilt = vec3();

  constructor(
    private readonly tool: ToolState,
    private readonly tips: Float64Array,
  ) {
    this.relief.scale = tool.spec.scale;
    this.shading = new Shading(tool.spec.scale);
  }

  addTo(planes: ContactPlanes<Body>): void {
    const { tool, tips } = this;
    tool.boxBody = 0;
    this.reliefBody = undefined;
    this.reliefGap = Number.POSITIVE_INFINITY;
    for (let i = 0; i < tool.near.count; i++) {
      const body = tool.near.bodies[i] as Body;
      relativePose(inBody, body.pose, tool.pose);
      if (!tool.hasMet(body) && !this.meet(body)) continue;
      for (let at = 0; at < tips.length; at += Tip.stride) {
        this.aim(at);
        ray.distance += this.lookahead + RELIEF_REACH * body.material.greatestRelief * tool.spec.scale;
        if (!this.cast(body) || (tool.near.count > 1 && this.isBuried(body, at))) continue;
        for (let axis = 0; axis < 3; axis++) {
          plane[Plane.point + axis] =
            tips[at + Tip.origin + axis] + tips[at + Tip.length] * tips[at + Tip.direction + axis];
        }
        for (let axis = 0; axis < 3; axis++) hit[axis] = ray.origin[axis] + ray.distance * ray.direction[axis];
        const material = materialAt(body.material, body.shape.triangles, ray.triangle);
        const { texture } = material;
        this.shade(body, material);
        plane[Plane.offset] = dot3(hit, 0, plane, Plane.normal) + POINT_SKIN * tool.spec.scale;
        if (texture) this.raise(body, texture, at);
        plane[Plane.isSurface] = 1;
        plane[Plane.share] = 1;
        planes.add(plane, 0, body);
      }
    }
  }

  /** Gives the plane the smooth normal at the hit. On a facet's own, a pressed line would jump sideways at each edge. */
  private shade(body: Body, material: SurfaceMaterial): void {
    const { shading } = this;
    shading.shade(body.shape.triangles, ray.triangle, hit, material);
    const side = dot3(shading.faceNormal, 0, ray.normal, 0) > 0 ? 1 : -1;
    const isFacing = side * dot3(shading.normal, 0, ray.direction, 0) < 0;
    for (let axis = 0; axis < 3; axis++)
      plane[Plane.normal + axis] = isFacing ? side * shading.normal[axis] : ray.normal[axis];
  }

  /** Lifts the plane to the texture under the tip. Tilted, it would shoot a massless line far down each slope. */
  private raise(body: Body, texture: Field, tip: number): void {
    const { relief, tilt } = this;
    const { point, normal, gradient, scale } = relief;
    const mesh = body.shape.triangles;
    copy3(normal, 0, plane, Plane.normal);
    for (let axis = 0; axis < 3; axis++)
      point[axis] = ray.origin[axis] + this.tips[tip + Tip.length] * ray.direction[axis];
    const gap = dot3(point, 0, normal, 0) - plane[Plane.offset];
    for (let axis = 0; axis < 3; axis++) point[axis] -= gap * normal[axis];
    relief.findTriangle(texture, mesh);
    relief.sampleSlope(texture, mesh);
    plane[Plane.offset] += scale * relief.value;
    if (gap - scale * relief.value > this.reliefGap) return;
    this.reliefGap = gap - scale * relief.value;
    this.reliefBody = body;
    this.height = scale * relief.value;
    for (let axis = 0; axis < 3; axis++) tilt[axis] = normal[axis] - scale * gradient[axis];
    normalize3(tilt);
    subtract3(tilt, tilt, normal);
    rotate(tilt, 0, body.pose, tilt, 0);
    rotate(this.reliefNormal, 0, body.pose, normal, 0);
  }

  /** Turns the way from the device to the tool by the slope of the texture that a tip is on, as for the point. */
  addTexture(stretch: Float64Array): void {
    if (!this.reliefBody || !this.tool.isTouching(this.reliefBody.id)) return;
    const depth = Math.max(0, dot3(stretch, 0, this.reliefNormal, 0));
    const onTexture = Math.min(depth, TILTED_HEIGHTS * this.height * this.tool.hardness);
    for (let axis = 0; axis < 3; axis++) stretch[axis] += onTexture * this.tilt[axis];
  }

  /**
   * Whether the surface that the ray has hit lies inside or behind another body, as the side of a tile does next to
   * its neighbour. The tip would pass over such a surface, so it is no wall.
   */
  private isBuried(struck: Body, tip: number): boolean {
    const { tool, tips } = this;
    toParent(start, 0, tool.pose, tips, tip + Tip.origin);
    rotate(heading, 0, tool.pose, tips, tip + Tip.direction);
    let isShielded = false;
    for (let i = 0; !isShielded && i < tool.near.count; i++) {
      const body = tool.near.bodies[i] as Body;
      if (body === struck || !tool.hasMet(body)) continue;
      toLocal(shield.origin, 0, body.pose, start, 0);
      unrotate(shield.direction, 0, body.pose, heading, 0);
      shield.distance = ray.distance;
      isShielded = shield.cast(body.shape.triangles);
    }
    if (!isShielded) return false;
    // A wall that rises from a floor is hit behind that floor too, but the tip can also reach it directly.
    const reach = Math.min(tips[tip + Tip.length], shield.distance) - SUNK * tool.spec.scale;
    const height = (reach - ray.distance) * dot3(ray.direction, 0, ray.normal, 0);
    for (let axis = 0; axis < 3; axis++) {
      shield.origin[axis] = ray.origin[axis] + reach * ray.direction[axis];
      shield.direction[axis] = -ray.normal[axis];
    }
    shield.distance = 2 * height;
    return !shield.cast(struck.shape.triangles);
  }

  private aim(tip: number): void {
    toParent(ray.origin, 0, inBody, this.tips, tip + Tip.origin);
    rotate(ray.direction, 0, inBody, this.tips, tip + Tip.direction);
    ray.distance = this.tips[tip + Tip.length];
  }

  /** A line that was inside the body must draw its tips right out before it feels it. */
  private meet(body: Body): boolean {
    const { tool } = this;
    const { triangles } = body.shape;
    let isOutside = true;
    for (let at = 0; isOutside && at < this.tips.length; at += Tip.stride) {
      this.aim(at);
      isOutside = !isInsideSolid(triangles, ray.origin) && !(tool.wasInside(body) && ray.cast(triangles));
    }
    tool.markSide(body, isOutside);
    return isOutside;
  }

  private cast(body: Body): boolean {
    const { boxes = NO_BOXES, triangles } = body.shape;
    if (!this.sampler.cast(ray, triangles, boxes)) return false;
    if (this.sampler.piece >= 0) {
      this.tool.boxBody = body.id;
      this.tool.boxPiece = this.sampler.piece;
    }
    ray.orientNormal(triangles);
    return true;
  }
}
