import { budgetCoarsening } from "../collision/clod/errorMetrics.js";
import { ContactPoints } from "../collision/contactPoints.js";
import { Header, NearBody } from "../collision/contactRecords.js";
import { PATCH_TEST_WORK, QUERY_WORK } from "../collision/field/handOver.js";
import { MinimumSprings } from "../collision/lmd/minimumSprings.js";
import { ContactClustering } from "../dynamics/clustering.js";
import type { DynamicSpec } from "../dynamics/dynamicSpec.js";
import { dynamicGeometry } from "../dynamics/dynamicSpec.js";
import { createPose, readPose, toParent } from "../math/pose.js";
import { DYNAMIC_CONTACT_TOLERANCE } from "../math/tolerances.js";
import { UNSET } from "../math/unset.js";
import { copyRange, vec3 } from "../math/vector.js";
import type { Shape } from "../shapes/shape.js";
import type { ToolSpec } from "../tools/toolSpec.js";
import { toolGeometry } from "../tools/toolSpec.js";
import type { ColliderClient } from "./clodCollider.js";
import { ClodCollider } from "./clodCollider.js";
import type { QueryTerms, Touchable } from "./collider.js";
import { MarginNarrowing } from "./marginNarrowing.js";
import { texturedPair } from "./pairTexture.js";

/** Seconds for one test of a pair of patches, until a host that has a clock says otherwise. */
const NOMINAL_TEST_TIME = 5e-7;
/** A tool that a moving body has held behind a still surface for this many queries stays with that surface. */
const CRUSHED_QUERIES = 5;

/** The work of a query is shared among at most this many close fits. Any more add to it. */
const MOST_SHARES = 4;
/** Seconds. A report that must last longer than this is given more work in proportion, up to the second number of times. */
const [USUAL_HORIZON, LONGEST_LASTING] = [0.003, 4];

type BodyLookup = (id: number) => Touchable | undefined;

/** The contact query of one tool or dynamic body. It turns a request into a report, with a collider for each near body. */
export class ContactQuery implements QueryTerms {
  /** By the body's id. */
  readonly pairs = new Map<number, ClodCollider>();
  readonly points = new ContactPoints();
  request: Float64Array = new Float64Array(0);
  readonly pose = createPose();
  readonly centre = vec3();
  elapsed = UNSET;
  margin = UNSET;
  coarsening = 1;
  work = QUERY_WORK;
  isCrushed = false;
  /** Pairs of patches measured by the last query, and the seconds that one takes. */
  tests = 0;
  testTime = NOMINAL_TEST_TIME;
  private readonly clustering: ContactClustering;
  private placement = 0;
  /** Queries in a row that took the tool back from behind a still surface. */
  private rewound = 0;
  private lastTime = 0;
  /** Pairs that kept the field busy in the last query. They share the work. */
  private fitted = 0;
  /** Whether the field answered the last query for a still body. */
  private isConfined = false;
  /** The query of the same client before it changed shape. It is kept until the first answer. */
  private predecessor: ContactQuery | undefined;

  private constructor(
    private readonly client: ColliderClient,
    private readonly bodyOf: BodyLookup,
    private readonly narrowing?: MarginNarrowing,
  ) {
    this.clustering = new ContactClustering(client.geometry.sphere[3], client.geometry.skin);
  }

  static ofTool(spec: ToolSpec, shape: Shape | undefined, bodyOf: BodyLookup): ContactQuery {
    const assembly =
      shape && spec.contact === "lmd" ? { shape, springs: new MinimumSprings(shape.radius, spec.cutoff) } : undefined;
    const geometry = toolGeometry(spec, shape);
    const client: ColliderClient = {
      geometry,
      detail: spec.detail,
      shape,
      prefersField: spec.contact === "field",
      isExact: spec.contact === "exact" || spec.contact === "field" || assembly !== undefined,
      assembly,
      textureOn: (body, points) => (assembly ? undefined : texturedPair(spec, shape, body, points)),
    };
    return new ContactQuery(client, bodyOf, new MarginNarrowing(spec.scale, geometry.sphere[3]));
  }

  /** Textures are for the hand: a dynamic body slides on the triangles. */
  static ofBody(spec: DynamicSpec, shape: Shape, bodyOf: BodyLookup): ContactQuery {
    const detail = { tolerance: DYNAMIC_CONTACT_TOLERANCE, velocityTime: 0, viewAngle: 0, timeBudget: 0 };
    const geometry = dynamicGeometry(shape, spec);
    return new ContactQuery(
      { geometry, detail, shape, prefersField: false, isExact: false, assembly: undefined, textureOn: () => undefined },
      bodyOf,
    );
  }

  /** Takes over from the query of the shape that this one replaces, so that the client stays outside what it was outside. */
  succeed(former: ContactQuery): void {
    this.predecessor = former.predecessor ?? former;
  }

  /** A later stage of the client's own bake may have brought its field. */
  upgrade(former: Shape, shape: Shape): void {
    if (this.client.shape === former) this.client.shape = shape;
  }

  answer(request: Float64Array, report: Float64Array): void {
    const { detail, assembly, geometry } = this.client;
    const { timeBudget } = detail;
    this.request = request;
    this.elapsed = request[Header.time] - this.lastTime;
    this.lastTime = request[Header.time];
    if (timeBudget > 0)
      this.coarsening = budgetCoarsening(this.coarsening, (this.tests * this.testTime) / timeBudget, this.elapsed);
    if (request[Header.placement] !== this.placement) this.pairs.clear();
    this.placement = request[Header.placement] | 0;
    const former = this.tests;
    this.tests = 0;
    this.points.count = 0;
    const springs = assembly?.springs;
    if (springs) springs.elapsed = this.elapsed;
    springs?.begin();
    if (this.isConfined) this.narrowing?.shorten(request);
    this.isConfined = false;
    copyRange(report, 0, request, 0, Header.length);
    this.narrowing?.apply(report, former);
    this.margin = report[Header.margin];
    this.isCrushed = this.rewound > CRUSHED_QUERIES;
    readPose(this.pose, request, Header.pose);
    toParent(this.centre, 0, this.pose, geometry.sphere, 0);
    const count = request[Header.count] | 0;
    let listed = 0;
    const lasting = Math.max(1, Math.min(LONGEST_LASTING, request[Header.horizon] / USUAL_HORIZON));
    this.work = ((lasting * QUERY_WORK) / Math.min(MOST_SHARES, Math.max(1, this.fitted))) | 0;
    this.fitted = 0;
    for (let i = 0; i < count; i++) if (this.findContacts(Header.length + i * NearBody.stride, report)) listed++;
    this.rewound = report[Header.rewinds] > request[Header.rewinds] ? this.rewound + 1 : 0;
    if (this.pairs.size > listed) this.forgetFarPairs();
    this.predecessor = undefined;
    this.clustering.reduce(this.points, report);
    springs?.write(report);
  }

  private findContacts(at: number, report: Float64Array): boolean {
    const id = this.request[at + NearBody.id] | 0;
    const body = this.bodyOf(id);
    // A body whose CLODs are still being baked is not felt yet.
    if (!body?.shape.patches) return false;
    if (!this.pairs.has(id)) this.pairs.set(id, new ClodCollider(id, this.client, this.predecessor?.pairs.get(id)));
    const collider = this.pairs.get(id) as ClodCollider;
    collider.findContacts(body, at, this, report);
    this.tests += collider.tests;
    const { isOnField, handOver } = collider.clod;
    if (!isOnField || !handOver) return true;
    if (collider.tests * PATCH_TEST_WORK > QUERY_WORK / (2 * MOST_SHARES)) this.fitted++;
    // A tool must be free to keep up with a body that moves.
    if (collider.bodyMoves) return true;
    this.narrowing?.confine(report, handOver);
    this.isConfined = true;
    return true;
  }

  private forgetFarPairs(): void {
    const { request } = this;
    const listed = Array.from(
      { length: request[Header.count] },
      (_, i) => request[Header.length + i * NearBody.stride + NearBody.id],
    );
    for (const id of this.pairs.keys()) if (!listed.includes(id) || !this.bodyOf(id)) this.pairs.delete(id);
  }
}
