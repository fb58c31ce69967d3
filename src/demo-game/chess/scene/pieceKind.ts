import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import { PhysicsShapeConvexHull } from "@babylonjs/core/Physics/v2/physicsShape.js";
import type { PieceSymbol } from "chess.js";

/** Kilograms, as in a weighted tournament set. */
const MASSES: Record<PieceSymbol, number> = { p: 0.025, n: 0.045, b: 0.04, r: 0.045, q: 0.06, k: 0.07 };
/** Metres of height for each radius of the outline. */
const SLICE = 0.005;
/** A collision group that nothing else is in or meets. */
const GHOSTS = 1 << 30;

/** What the pieces of one type share. */
export class PieceKind {
  readonly mass: number;
  readonly height: number;
  readonly radius: number;
  readonly solid: PhysicsShapeConvexHull;
  /** Collides with nothing. It is another shape, since changing a shape's masks leaves its contacts in place. */
  readonly ghost: PhysicsShapeConvexHull;
  /** From the base up: how far the piece reaches from its axis. */
  private readonly radii: number[] = [];

  constructor(
    type: PieceSymbol,
    readonly model: Mesh,
  ) {
    const coarse = model.getLODLevels()[0]?.mesh ?? model;
    const positions = model.getVerticesData("position") ?? [];
    for (let at = 0; at < positions.length; at += 3) {
      const slice = Math.max(0, Math.floor(positions[at + 1] / SLICE));
      this.radii[slice] = Math.max(this.radii[slice] ?? 0, Math.hypot(positions[at], positions[at + 2]));
    }
    // A straight stretch has no vertices.
    for (let slice = 1; slice < this.radii.length; slice++) this.radii[slice] ??= this.radii[slice - 1];
    this.mass = MASSES[type];
    this.height = model.getBoundingInfo().boundingBox.maximum.y;
    this.radius = Math.max(...this.radii);
    [this.solid, this.ghost] = [0, 1].map(() => new PhysicsShapeConvexHull(coarse, model.getScene()));
    this.solid.material = { friction: 0.7, restitution: 0.2 };
    this.ghost.filterMembershipMask = this.ghost.filterCollideMask = GHOSTS;
    this.solid.filterMembershipMask = this.solid.filterCollideMask = ~GHOSTS;
  }

  get footRadius(): number {
    return this.radii[0];
  }

  /** The height of the highest part that reaches `distance` from the axis, or 0. */
  heightAt(distance: number): number {
    return SLICE * (1 + this.radii.findLastIndex((radius) => radius > distance));
  }

  /** How far along a ray, in the piece's own frame, it comes within `margin` of the outline. */
  hit(origin: Vector3, direction: Vector3, margin: number): number {
    const middle = new Vector3(0, this.height / 2, 0);
    const nearest = Vector3.Dot(middle.subtract(origin), direction);
    const point = new Vector3();
    for (let along = nearest - this.height; along < nearest + this.height; along += SLICE / 2) {
      direction.scaleToRef(along, point).addInPlace(origin);
      if (Math.hypot(point.x, point.z) < this.radii[Math.floor(point.y / SLICE)] + margin) return along;
    }
    return Number.POSITIVE_INFINITY;
  }
}
