import { ClodPair } from "../collision/clod/clodPair.js";
import { budgetCoarsening, type DetailSettings, slewTolerance } from "../collision/clod/errorMetrics.js";
import type { PatchTree } from "../collision/clod/patchTree.js";
import { ContactPoints } from "../collision/contactPoints.js";
import { Header, NearBody } from "../collision/contactRecords.js";
import { LocalMinima } from "../collision/lmd/localMinima.js";
import { MinimumSprings } from "../collision/lmd/minimumSprings.js";
import type { TexturedPair } from "../collision/texture/texturedPair.js";
import { ContactClustering } from "../dynamics/clustering.js";
import { type DynamicSpec, dynamicGeometry } from "../dynamics/dynamicSpec.js";
import type { SurfaceMaterial } from "../materials/material.js";
import { composePoses, copyPose, createPose, readPose, relativePose, toParent, writePose } from "../math/pose.js";
import { DYNAMIC_CONTACT_TOLERANCE } from "../math/tolerances.js";
import { copyRange, distance3, vec3 } from "../math/vector.js";
import type { Shape } from "../shapes/shape.js";
import { type ToolGeometry, type ToolSpec, toolGeometry } from "../tools/toolSpec.js";
import { isMetAsSphere, sphereOf, toSphereFrame } from "./ballLevel.js";
import { MarginNarrowing } from "./marginNarrowing.js";
import { type Touchable, texturedPair } from "./pairTexture.js";
import { setRelativeMotion, sweep } from "./relativeMotion.js";
import { findEscape } from "./sideKeeping.js";

/** One body that is near the tool. */
export interface NearPair {
  readonly clod: ClodPair;
  readonly shape: Shape;
  /** The body's, as `shape` was taken from it. */
  readonly revision: number | undefined;
  /** The body's, as `texture` was made for it. */
  material: SurfaceMaterial | undefined;
  texture: TexturedPair | undefined;
  minima: LocalMinima | undefined;
  placement: number;
  /** The number of the last query that listed it. */
  query: number;
}

/** Seconds for one test of a pair of patches, until a host that has a clock says otherwise. */
const NOMINAL_TEST_TIME = 5e-7;

/** Cutoffs. Minima are found from farther than their springs reach, so that they are known before those begin to push. */
const MINIMA_RANGE = 1.4;

/** A tool that a moving body has held behind a still surface for this many queries stays with that surface. */
const CRUSHED_QUERIES = 5;

const toolPose = createPose();
const bodyPose = createPose();
const relative = createPose();
const start = createPose();
const centre = vec3();

/** How fine a client's contacts must be, and what finds the fine detail that it feels on a body. */
interface Fineness {
  readonly detail: DetailSettings;
  readonly isExact: boolean;
  textureOn(body: Touchable, points: ContactPoints): TexturedPair | undefined;
}

type BodyLookup = (id: number) => Touchable | undefined;

function readBodyFrame({ clod, shape }: NearPair, request: Float64Array, at: number): void {
  readPose(bodyPose, request, at + NearBody.pose);
  if (clod.writer.isOnSphere) toSphereFrame(bodyPose, shape);
}

/** The contact query of one tool or dynamic body: it turns a request into a report. */
export class ContactQuery {
  readonly pairs = new Map<number, NearPair>();
  readonly points = new ContactPoints();
  /** Pairs of patches measured by the last query, and the seconds that one takes. */
  tests = 0;
  testTime = NOMINAL_TEST_TIME;
  private readonly clustering: ContactClustering;
  private placement = 0;
  private queries = 0;
  /** Queries in a row that took the tool back from behind a still surface. */
  private rewound = 0;
  private lastTime = 0;
  private elapsed = 0;
  private coarsening = 1;
  private margin = 0.5;
  /** The query of the same client before it changed shape. It is kept until the first answer. */
  private predecessor: ContactQuery | undefined;

  private constructor(
    private readonly geometry: ToolGeometry,
    private readonly fineness: Fineness,
    private readonly bodyOf: BodyLookup,
    private readonly narrowing?: MarginNarrowing,
    /** With `"lmd"` contact. */
    private readonly assembly?: { readonly shape: Shape; readonly springs: MinimumSprings },
  ) {
    this.clustering = new ContactClustering(geometry.sphere[3], geometry.skin);
  }

  static ofTool(spec: ToolSpec, shape: Shape | undefined, bodyOf: BodyLookup): ContactQuery {
    const assembly =
      shape && spec.contact === "lmd" ? { shape, springs: new MinimumSprings(shape.radius, spec.cutoff) } : undefined;
    const textureOn: Fineness["textureOn"] = (body, points) =>
      assembly ? undefined : texturedPair(spec, shape, body, points);
    const fineness = { detail: spec.detail, isExact: spec.contact === "exact" || assembly !== undefined, textureOn };
    const geometry = toolGeometry(spec, shape);
    return new ContactQuery(geometry, fineness, bodyOf, new MarginNarrowing(spec.scale, geometry.sphere[3]), assembly);
  }

  /** Textures are for the hand: a dynamic body slides on the triangles. */
  static ofBody(spec: DynamicSpec, shape: Shape, bodyOf: BodyLookup): ContactQuery {
    const detail = { tolerance: DYNAMIC_CONTACT_TOLERANCE, velocityTime: 0, viewAngle: 0, timeBudget: 0 };
    const fineness = { detail, isExact: false, textureOn: (): undefined => undefined };
    return new ContactQuery(dynamicGeometry(shape, spec), fineness, bodyOf);
  }

  /** Takes over from the query of the shape that this one replaces, so that the client stays outside what it was outside. */
  succeed(former: ContactQuery): void {
    this.predecessor = former.predecessor ?? former;
  }

  answer(request: Float64Array, report: Float64Array): void {
    const { timeBudget } = this.fineness.detail;
    this.elapsed = request[Header.time] - this.lastTime;
    this.lastTime = request[Header.time];
    if (timeBudget > 0)
      this.coarsening = budgetCoarsening(this.coarsening, (this.tests * this.testTime) / timeBudget, this.elapsed);
    if (request[Header.placement] !== this.placement) this.pairs.clear();
    this.placement = request[Header.placement] | 0;
    this.queries++;
    const former = this.tests;
    this.tests = 0;
    this.points.count = 0;
    const springs = this.assembly?.springs;
    if (springs) springs.elapsed = this.elapsed;
    springs?.begin();
    copyRange(report, 0, request, 0, Header.length);
    this.narrowing?.apply(report, former);
    this.margin = report[Header.margin];
    readPose(toolPose, request, Header.pose);
    toParent(centre, 0, toolPose, this.geometry.sphere, 0);
    const count = request[Header.count] | 0;
    let listed = 0;
    for (let i = 0; i < count; i++)
      if (this.findContacts(request, Header.length + i * NearBody.stride, report)) listed++;
    this.rewound = report[Header.rewinds] > request[Header.rewinds] ? this.rewound + 1 : 0;
    if (this.pairs.size > listed) this.forgetFarPairs();
    this.predecessor = undefined;
    this.clustering.reduce(this.points, report);
    springs?.write(report);
  }

  private findContacts(request: Float64Array, at: number, report: Float64Array): boolean {
    const id = request[at + NearBody.id] | 0;
    const body = this.bodyOf(id);
    // A body whose CLODs are still being baked is not felt yet.
    if (!body?.shape.patches) return false;
    const known = this.pairs.get(id);
    const former = known?.revision === body.revision ? known : undefined;
    const isSphere = isMetAsSphere(request, at, body.shape, former?.clod.writer.isOnSphere ?? false);
    const pair = former?.clod.writer.isOnSphere === isSphere ? former : this.createPair(id, body, isSphere);
    if (pair.material !== body.material && !isSphere) this.setTexture(pair, body);
    const { clod } = pair;
    const { query } = clod;
    // Another level starts where the last left off, which is known to be on the right side of the surface.
    if (former !== pair && former?.placement === request[at + NearBody.placement]) {
      readBodyFrame(former, request, at);
      composePoses(start, bodyPose, former.clod.query.safePose);
    } else copyPose(start, toolPose);
    readBodyFrame(pair, request, at);
    query.tests = 0;
    const bodyMoves = this.setTerms(pair, request, at);
    if (pair.placement !== request[at + NearBody.placement]) {
      pair.placement = clod.writer.placement = request[at + NearBody.placement] | 0;
      relativePose(relative, bodyPose, start);
      this.place(pair, former ? undefined : (known ?? this.predecessor?.pairs.get(id)));
    }
    if (this.rewound > CRUSHED_QUERIES) clod.letPass();
    relativePose(relative, bodyPose, toolPose);
    if (pair.texture) pair.texture.findContacts(clod, relative, bodyMoves);
    else clod.findContacts(relative, bodyMoves);
    if (clod.needsRewind && report[Header.rewinds] === request[Header.rewinds]) {
      report[Header.rewinds]++;
      composePoses(relative, bodyPose, query.safePose);
      writePose(report, Header.pose, relative);
    }
    if (!clod.isGhost && !isSphere) this.findSprings(pair, id);
    pair.query = this.queries;
    this.tests += query.tests;
    if (!clod.isGhost)
      report[Header.clearance] = Math.min(report[Header.clearance], clod.front.clearance - query.skin - query.relief);
    return true;
  }

  /** Starts a pair at `relative`. `outdated` is the pair from before the tool or the body changed shape. */
  private place({ clod, shape, placement }: NearPair, outdated: NearPair | undefined): void {
    const isSameLevel = !clod.writer.isOnSphere && outdated?.clod.writer.isOnSphere === false;
    if (!outdated || outdated.placement !== placement || outdated.clod.isGhost || !isSameLevel) {
      clod.place(relative);
      return;
    }
    const { safePose } = outdated.clod.query;
    const former = { tool: (this.predecessor ?? this).geometry, body: outdated.shape };
    clod.placeOutside(safePose, findEscape(former, { tool: this.geometry, body: shape }, safePose));
  }

  /** At the pose that is known to be free: where the surfaces cross, distance has no useful minima. */
  private findSprings(pair: NearPair, id: number): void {
    if (!this.assembly) return;
    const { shape, springs } = this.assembly;
    const { safePose, reach } = pair.clod.query;
    pair.minima ??= new LocalMinima(shape, pair.shape);
    pair.minima.range = MINIMA_RANGE * springs.cutoff + Math.min(reach, springs.cutoff);
    pair.minima.update(safePose);
    springs.add(pair.minima, id, pair.placement, bodyPose, safePose, pair.shape.triangles);
  }

  private createPair(id: number, { shape, revision }: Touchable, isSphere: boolean): NearPair {
    const { patches, triangles, sphere } = shape;
    const met = isSphere ? sphereOf(shape) : { patches: patches as PatchTree, triangles, sphere };
    const clod = new ClodPair(this.geometry, met, this.points);
    clod.writer.isOnSphere = isSphere;
    clod.writer.body = id;
    clod.query.skin = this.geometry.skin;
    const pair = {
      clod,
      shape,
      revision,
      material: undefined,
      texture: undefined,
      minima: undefined,
      placement: -1,
      query: 0,
    };
    this.pairs.set(id, pair);
    return pair;
  }

  private setTexture(pair: NearPair, body: Touchable): void {
    const { query } = pair.clod;
    pair.material = body.material;
    pair.texture = this.fineness.textureOn(body, this.points);
    query.isTextured = pair.texture !== undefined;
    query.relief = pair.texture?.relief ?? 0;
  }

  /** Sets the query's motion, reach and tolerance. Returns whether the body moves. */
  private setTerms({ clod, shape, texture }: NearPair, request: Float64Array, at: number): boolean {
    const { query } = clod;
    const { detail, isExact } = this.fineness;
    const { sphere, largestError } = this.geometry;
    const bodyMoves = setRelativeMotion(query, request, at, bodyPose, centre, clod.writer.isOnSphere);
    const motion = sweep[0] + sweep[1] * sphere[3];
    query.margin = this.margin;
    query.reach = motion + query.margin + query.skin + query.relief;

    const haptic = Math.min(
      largestError,
      Math.max(texture?.tolerance ?? 0, detail.tolerance * Math.min(sphere[3], shape.sphere[3])),
    );
    const velocity = (detail.velocityTime * motion) / request[Header.horizon];
    const view = detail.viewAngle * Math.max(0, distance3(centre, 0, request, Header.viewpoint) - sphere[3]);
    const wanted = isExact ? haptic : this.coarsening * Math.max(haptic, velocity, view);
    query.tolerance = clod.front.near.count > 0 ? slewTolerance(query.tolerance, wanted, this.elapsed) : wanted;
    return bodyMoves;
  }

  private forgetFarPairs(): void {
    for (const [id, pair] of this.pairs) if (pair.query !== this.queries) this.pairs.delete(id);
  }
}
