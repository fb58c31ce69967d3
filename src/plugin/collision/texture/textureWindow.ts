import type { TriangleTree } from "../../geometry/triangleTree.js";
import { type Pose, rotate, toLocal, toParent, unrotate } from "../../math/pose.js";
import { copy3, dot3, tangentBasis, vec3 } from "../../math/vector.js";
import { type GapField, Terms, TILE, WINDOW, WINDOW_STRIDE } from "./gapField.js";
import { HeightTile } from "./heightTile.js";

/** One side's fine detail. */
export interface FineSurface {
  readonly mesh: TriangleTree;
  /** Adds the heights of its texture, if it has one, to a tile that has been baked from `mesh`. */
  emboss(tile: HeightTile): void;
}

/** A tile is baked again when the contact's normal has turned from its axis by 20 degrees. */
const ALIGNED = Math.cos(Math.PI / 9);
/** The window follows its contact once that is this many samples from its middle. */
const DRIFT = WINDOW / 4;

const local = vec3();
const outwards = vec3();
const across = vec3();
const spare = vec3();

/** Both sides' detail round one contact. The tiles are kept for as long as the contact stays in them. */
export class TextureWindow {
  readonly tool = new HeightTile(WINDOW, WINDOW_STRIDE);
  readonly body = new HeightTile(TILE, TILE);
  /** Its middle, in the tool's frame. */
  readonly centre = vec3();
  private isBaked = false;

  /** Call it before first use, and to make it forget its tiles. */
  open(spacing: number): void {
    this.tool.spacing = this.body.spacing = spacing;
    this.isBaked = false;
  }

  /**
   * Fills the field for a contact at `onTool` and `onBody`, with `normal` from the body to the tool.
   * Those, and the tool's `pose`, are in the body's frame.
   */
  measure(
    field: GapField,
    surfaces: { readonly tool: FineSurface; readonly body: FineSurface },
    pose: Pose,
    onTool: Float64Array,
    onBody: Float64Array,
    normal: Float64Array,
  ): void {
    const { tool, body } = this;
    toLocal(local, 0, pose, onTool, 0);
    unrotate(outwards, 0, pose, normal, 0);
    for (let axis = 0; axis < 3; axis++) {
      outwards[axis] = -outwards[axis];
      spare[axis] = (local[axis] - this.centre[axis]) / tool.spacing;
    }
    if (!this.isBaked || dot3(outwards, 0, tool.w, 0) < ALIGNED || dot3(spare, 0, spare, 0) > DRIFT * DRIFT) {
      copy3(this.centre, 0, local, 0);
      tangentBasis(across, spare, outwards);
      tool.bake(surfaces.tool.mesh, local, outwards, across);
      surfaces.tool.emboss(tool);
    }
    if (!this.isBaked || dot3(normal, 0, body.w, 0) < ALIGNED || !this.fits(field, pose)) {
      toParent(local, 0, pose, this.centre, 0);
      const height = dot3(local, 0, normal, 0) - dot3(onBody, 0, normal, 0);
      for (let axis = 0; axis < 3; axis++) local[axis] -= height * normal[axis];
      rotate(across, 0, pose, tool.u, 0);
      body.bake(surfaces.body.mesh, local, normal, across);
      surfaces.body.emboss(body);
      this.fits(field, pose);
    }
    this.isBaked = true;
    field.measure(tool.heights, body.heights);
  }

  /** Writes the field's terms, and returns whether the window's corners are over the body's tile. */
  private fits({ terms }: GapField, pose: Pose): boolean {
    const { tool, body } = this;
    toParent(local, 0, pose, tool.origin, 0);
    body.project(local, 0, local, 0);
    for (let axis = 0; axis < 3; axis++) terms[Terms.origin + axis] = local[axis];
    for (let i = 0; i < 3; i++) {
      rotate(spare, 0, pose, i === 0 ? tool.u : i === 1 ? tool.v : tool.w, 0);
      body.turn(terms, Terms.u + 3 * i, spare);
    }
    for (let axis = 0; axis < 2; axis++) {
      const [u, v] = [WINDOW * terms[Terms.u + axis], WINDOW * terms[Terms.v + axis]];
      if (local[axis] + Math.min(0, u) + Math.min(0, v) < 0) return false;
      if (local[axis] + Math.max(0, u) + Math.max(0, v) > TILE - 1) return false;
    }
    return true;
  }
}
