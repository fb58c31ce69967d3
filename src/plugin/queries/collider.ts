import type { ContactPoints } from "../collision/contactPoints.js";
import type { DynamicSpec } from "../dynamics/dynamicSpec.js";
import type { SurfaceMaterial } from "../materials/material.js";
import type { Pose } from "../math/pose.js";
import type { Shape } from "../shapes/shape.js";

/** What the contact query needs of a body. */
export interface Touchable {
  readonly shape: Shape;
  readonly material: SurfaceMaterial;
  /** Counts the times that it was given other triangles. A later stage of the same bake is no change. */
  readonly revision?: number;
  /** Set if it has a mass. */
  readonly dynamics?: DynamicSpec;
}

/** What is the same for every body in one query. */
export interface QueryTerms {
  readonly request: Float64Array;
  /** The client's pose, and the centre of its bounding sphere. */
  readonly pose: Pose;
  readonly centre: Float64Array;
  /** Where contacts are put. */
  readonly points: ContactPoints;
  /** Seconds since the last query. */
  elapsed: number;
  /** How far the client may stray from its expected motion. */
  margin: number;
  /** The factor on every tolerance by which the query keeps within its budget of time. */
  coarsening: number;
  /** The work that a pair in a close fit may take, in tests of a point against a triangle. */
  work: number;
  /** Whether a moving body has pressed the client behind a still surface for too long, and must be let pass. */
  isCrushed: boolean;
}

/** Gives the planes that keep one tool or dynamic body out of one body, from query to query. */
export interface Collider {
  /** The work that the last query took, in tests of about equal cost. */
  readonly tests: number;
  /** `at` is where the body is in the request. It may lower the report's clearance, and ask for the client to be taken back. */
  findContacts(body: Touchable, at: number, terms: QueryTerms, report: Float64Array): void;
}
