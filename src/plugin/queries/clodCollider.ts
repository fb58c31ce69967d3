import { ClodPair } from "../collision/clod/clodPair.js";
import type { DetailSettings } from "../collision/clod/errorMetrics.js";
import { slewTolerance } from "../collision/clod/errorMetrics.js";
import type { ContactPoints } from "../collision/contactPoints.js";
import { Header, NearBody } from "../collision/contactRecords.js";
import { FieldPair } from "../collision/field/fieldPair.js";
import type { FieldShape } from "../collision/field/fieldProbe.js";
import { HandOver } from "../collision/field/handOver.js";
import { LocalMinima } from "../collision/lmd/localMinima.js";
import type { MinimumSprings } from "../collision/lmd/minimumSprings.js";
import type { MovingGeometry } from "../collision/movingGeometry.js";
import type { TexturedPair } from "../collision/texture/texturedPair.js";
import type { SurfaceMaterial } from "../materials/material.js";
import { materialNear } from "../materials/materialParts.js";
import type { Pose } from "../math/pose.js";
import { composePoses, copyPose, createPose, relativePose, toParent, unrotate, writePose } from "../math/pose.js";
import { SHALLOW_OVERLAP } from "../math/tolerances.js";
import { distance3, normalize3, subtract3, vec3 } from "../math/vector.js";
import type { Shape } from "../shapes/shape.js";
import type { BodyLevel } from "./bodyLevel.js";
import { chooseLevel } from "./bodyLevel.js";
import type { Collider, QueryTerms, Touchable } from "./collider.js";
import { setRelativeMotion, sweep } from "./relativeMotion.js";
import type { ShapePair } from "./sideKeeping.js";
import { findEscape } from "./sideKeeping.js";

/** Cutoffs. Minima are found from farther than their springs reach, so that they are known before those begin to push. */
const MINIMA_RANGE = 1.4;
/** In each query this many of the field's contacts are followed down to minima: the most pressing, and the rest by turns. */
const HINTS = 8;

/** Between two meshes with fewer triangles than this, the CLODs are the triangles themselves, and as quick as a field. */
const FEWEST_FITTED_TRIANGLES = 48;

const bodyPose = createPose();
const relative = createPose();
const start = createPose();
const place = vec3();

/** A tool or a dynamic body, as its colliders need it. */
export interface ColliderClient {
  readonly geometry: MovingGeometry;
  readonly detail: DetailSettings;
  /** Its latest bake, unless it is a line. */
  shape: Shape | undefined;
  /** Whether it turns to the field as soon as anything is near. */
  readonly prefersField: boolean;
  /** Whether its tolerance is never coarsened. */
  readonly isExact: boolean;
  /** With `"lmd"` contact. */
  readonly assembly?: { readonly shape: Shape; readonly springs: MinimumSprings };
  /** What finds the fine detail that it feels on a body of this material, if it feels any. */
  textureOn(body: Touchable, points: ContactPoints): TexturedPair | undefined;
}

/** Contact by levels of detail, with any texture between the two and any springs at their minima of distance. */
export class ClodCollider implements Collider {
  /** These three are set by the first query. */
  clod!: ClodPair;
  private level: BodyLevel | undefined = undefined;
  private shape!: Shape;
  texture: TexturedPair | undefined = undefined;
  tests = 0;
  bodyMoves = false;
  private revision: number | undefined = undefined;
  private placement = -1;
  private hinted = 0;
  /** The material that `texture` was made for. */
  private material: SurfaceMaterial | undefined = undefined;
  private minima: LocalMinima | undefined = undefined;

  /** `predecessor` is for the same body, from before the client changed shape. */
  constructor(
    private readonly id: number,
    private readonly client: ColliderClient,
    private predecessor: ClodCollider | undefined,
  ) {}

  findContacts(body: Touchable, at: number, terms: QueryTerms, report: Float64Array): void {
    const { request } = terms;
    const isSameShape = this.level !== undefined && this.revision === body.revision;
    const level = chooseLevel(request, at, body.shape, isSameShape ? this.level : undefined);
    const placement = request[at + NearBody.placement] | 0;
    const outdated = isSameShape ? undefined : (this.level ? this : this.predecessor)?.lastPlace(placement);
    this.predecessor = undefined;
    // Another level starts where the last left off, which is known to be on the right side of the surface.
    if (isSameShape && level !== this.level && placement === this.placement) {
      this.level?.readFrame(bodyPose, request, at, this.shape);
      composePoses(start, bodyPose, this.clod.query.safePose);
    } else copyPose(start, terms.pose);
    if (!isSameShape || level !== this.level) this.restart(body, level, terms.points);
    const { clod } = this;
    const { query } = clod;
    if (level.isMesh) this.followMaterial(body, terms.points);
    if (level.isMesh) this.prepareField(body.shape, terms);
    level.readFrame(bodyPose, request, at, this.shape);
    query.tests = 0;
    const bodyMoves = this.setTerms(level, terms, at);
    this.bodyMoves = bodyMoves;
    if (this.placement !== placement) {
      this.placement = clod.writer.placement = placement;
      relativePose(relative, bodyPose, start);
      if (!outdated || !level.isMesh) clod.place(relative);
      else
        clod.placeOutside(
          outdated.pose,
          findEscape(outdated, { tool: this.client.geometry, body: this.shape }, outdated.pose),
        );
    }
    if (terms.isCrushed) clod.letPass();
    relativePose(relative, bodyPose, terms.pose);
    if (this.texture) this.texture.findContacts(clod, relative, bodyMoves);
    else clod.findContacts(relative, bodyMoves);
    if (clod.needsRewind && report[Header.rewinds] === request[Header.rewinds]) {
      report[Header.rewinds]++;
      composePoses(relative, bodyPose, query.safePose);
      writePose(report, Header.pose, relative);
    }
    if (!clod.isGhost && level.isMesh) this.findSprings();
    if (clod.isGhost && body.dynamics && request[Header.tool] < 0) this.part(request);
    this.tests = query.tests;
    if (!clod.isGhost)
      report[Header.clearance] = Math.min(report[Header.clearance], clod.clearance - query.skin - query.relief);
  }

  /** The two shapes, and a pose at which they were apart, if that still tells which side of the body the client is on. */
  private lastPlace(placement: number): (ShapePair & { pose: Pose }) | undefined {
    if (!this.level?.isMesh || this.placement !== placement || this.clod.isGhost) return undefined;
    return { tool: this.client.geometry, body: this.shape, pose: this.clod.query.safePose };
  }

  private restart({ shape, revision }: Touchable, level: BodyLevel, points: ContactPoints): void {
    const { geometry } = this.client;
    this.clod = new ClodPair(geometry, level.geometryOf(shape), points);
    this.clod.writer.isOnSphere = !level.isMesh;
    this.clod.writer.body = this.id;
    this.clod.query.skin = geometry.skin;
    this.level = level;
    this.shape = shape;
    this.revision = revision;
    this.placement = -1;
    this.material = this.texture = this.minima = undefined;
  }

  /** Either shape's field may have been baked since the last query. */
  private prepareField(body: Shape, terms: QueryTerms): void {
    const { clod, client } = this;
    const { shape: tool, geometry } = client;
    if (
      !clod.handOver &&
      geometry.fieldGap > 0 &&
      tool?.field &&
      body.field &&
      Math.max(tool.triangleCount, body.triangleCount) >= FEWEST_FITTED_TRIANGLES
    ) {
      const makePair = (): FieldPair => new FieldPair(tool as FieldShape, body as FieldShape, clod.query, clod.writer);
      clod.handOver = new HandOver(makePair, clod.query, geometry.fieldGap, client.prefersField);
    }
    if (!clod.handOver) return;
    clod.handOver.work = terms.work;
    clod.handOver.elapsed = terms.elapsed;
  }

  /** A pair has one texture: where parts of the body have their own, that of the part which was nearest. */
  private followMaterial({ material: whole, shape }: Touchable, points: ContactPoints): void {
    const { query } = this.clod;
    this.clod.readNearest(place);
    const material = materialNear(whole, shape.triangles, place);
    if (material === this.material) return;
    this.material = material;
    this.texture = this.client.textureOn({ shape, material }, points);
    query.isTextured = this.texture !== undefined;
    query.relief = this.texture?.relief ?? 0;
  }

  /**
   * Two dynamic bodies that are deep in each other have no outside to be kept on, and neither has a hand to draw it out.
   * So they get one plane, across the line between their centres, which eases them apart.
   */
  private part(request: Float64Array): void {
    const { writer, query } = this.clod;
    const { sphere } = this.client.geometry;
    toParent(writer.point, 0, relative, sphere, 0);
    subtract3(writer.normal, writer.point, this.clod.body.sphere);
    for (let axis = 0; axis < 3; axis++) writer.point[axis] -= writer.normal[axis] / 2;
    // Each of the two asks, and where their centres coincide they must still choose opposite ways.
    place.fill(0);
    place[1] = Math.sign(-request[Header.tool] - this.id) * 1e-3 * query.skin;
    unrotate(place, 0, bodyPose, place, 0);
    for (let axis = 0; axis < 3; axis++) writer.normal[axis] += place[axis];
    normalize3(writer.normal);
    copyPose(query.pose, relative);
    writer.lift.fill(0);
    writer.recess = 0;
    writer.isSurface = true;
    writer.gap = -SHALLOW_OVERLAP * sphere[3];
    writer.write();
  }

  /** At the pose that is known to be free: where the surfaces cross, distance has no useful minima. */
  private findSprings(): void {
    if (!this.client.assembly) return;
    const { shape, springs } = this.client.assembly;
    const { query, isOnField, handOver } = this.clod;
    const { safePose, reach } = query;
    const hints = isOnField ? handOver?.pair : undefined;
    this.minima ??= new LocalMinima(shape, this.shape);
    this.minima.range = MINIMA_RANGE * springs.cutoff + Math.min(reach, springs.cutoff);
    this.minima.update(safePose, hints !== undefined);
    for (let i = 0; hints && i < Math.min(HINTS, hints.count); i++) {
      const contact = i === 0 ? hints.count - 1 : (this.hinted + i) % hints.count;
      this.minima.addFrom(hints.triangleOf(contact, 0), hints.triangleOf(contact, 1));
    }
    this.hinted = (this.hinted + HINTS - 1) & 0xffff;
    query.lookout = hints || this.minima.search.isUnderWay ? this.minima.range : 0;
    springs.add(this.minima, this.id, this.placement, bodyPose, safePose, this.shape.triangles);
  }

  /** Sets the query's motion, reach and tolerance. Returns whether the body moves. */
  private setTerms(level: BodyLevel, terms: QueryTerms, at: number): boolean {
    const { clod, shape, texture } = this;
    const { request, centre } = terms;
    const { query } = clod;
    const { detail, isExact, geometry } = this.client;
    const { sphere, largestError } = geometry;
    const bodyMoves = setRelativeMotion(query, request, at, bodyPose, centre, level);
    const motion = sweep[0] + sweep[1] * sphere[3];
    query.margin = terms.margin;
    query.reach = motion + query.margin + query.skin + query.relief;
    const haptic = Math.min(
      largestError,
      Math.max(texture?.tolerance ?? 0, detail.tolerance * Math.min(sphere[3], shape.sphere[3])),
    );
    const velocity = (detail.velocityTime * motion) / request[Header.horizon];
    const view = detail.viewAngle * Math.max(0, distance3(centre, 0, request, Header.viewpoint) - sphere[3]);
    const wanted = isExact ? haptic : terms.coarsening * Math.max(haptic, velocity, view);
    query.tolerance =
      clod.front.near.count > 0 && !clod.isOnField ? slewTolerance(query.tolerance, wanted, terms.elapsed) : wanted;
    return bodyMoves;
  }
}
