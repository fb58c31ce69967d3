import type { LinesMesh } from "@babylonjs/core/Meshes/linesMesh.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { Piece } from "../../collision/haptic-box/boxLayout.js";
import { toLocal } from "../../math/pose.js";
import { distance3, vec3 } from "../../math/vector.js";
import type { Loop } from "../../runtime/client/loop.js";
import { Sample } from "../../runtime/transport/protocol.js";
import type { Cursor } from "../cursor/cursor.js";
import type { ProxyBodies } from "../proxy/proxyBodies.js";
import { OverlayLines } from "./overlayLines.js";

/** Drawings of the data that contacts come from. All are off at first. */
export interface HapticOverlays {
  /** Every haptic box; the one that the line's tip is using is yellow. Turning it on bakes them. */
  boxes: boolean;
  /** The CLOD patches near contact: orange on what is held, green on what it touches. */
  patches: boolean;
  /** A line at each local minimum of distance, with a cross at each end. The least is red. */
  minima: boolean;
}

/** A fine mesh has thousands of boxes. This many of each body's are drawn, the nearest to the cursor. */
const MOST_BOXES = 200;
const BOX = [0.35, 0.6, 1, 1];
const BOX_IN_USE = [1, 0.9, 0.2, 1];
const HELD_PATCH = [1, 0.45, 0.1, 1];
const TOUCHED_PATCH = [0.2, 1, 0.45, 1];
const GAP = [1, 0.9, 0.2, 1];
const LEAST_GAP = [1, 0.15, 0.1, 1];
/** Metres at the hand. */
const MARK = 0.0015;
/** Drawn after the scene, so that patches in a contact are not hidden by it. */
const ON_TOP = 1;

export class Overlays implements HapticOverlays {
  boxes = false;
  patches = false;
  minima = false;
  private mesh: LinesMesh | undefined;
  /** It brings shaders with it, which an app that shows no overlay should not load. */
  private Lines: typeof LinesMesh | undefined;
  private loading: Promise<unknown> | undefined;
  private listed: { tool: number; pairs: Int32Array } = { tool: 0, pairs: new Int32Array(0) };

  constructor(
    private readonly scene: Scene,
    private readonly loop: Loop,
    private readonly bodies: ProxyBodies,
    private readonly cursor: Cursor,
  ) {
    loop.onPatches = (tool, pairs): void => {
      this.listed = { tool, pairs };
    };
  }

  update(sample: Float64Array): void {
    if (!this.boxes && !this.patches && !this.minima) {
      this.dispose();
      return;
    }
    this.loading ??= import("@babylonjs/core/Meshes/linesMesh.js").then((module) => {
      this.Lines = module.LinesMesh;
    });
    const lines = new OverlayLines();
    if (this.boxes) this.drawBoxes(lines, sample);
    if (this.patches) this.drawPatches(lines);
    for (const [i, { onTool, onBody }] of this.minima ? this.cursor.minima.entries() : []) {
      lines.addGap(onTool.asArray(), onBody.asArray(), MARK * this.cursor.workspaceScale, i === 0 ? LEAST_GAP : GAP);
    }
    if (!this.Lines) return;
    this.mesh ??= new this.Lines("haptic overlays", this.scene, null, null, false, true);
    const { mesh } = this;
    mesh.isPickable = false;
    mesh.doNotSerialize = true;
    mesh.renderingGroupId = ON_TOP;
    mesh.setEnabled(lines.positions.length > 0);
    if (lines.positions.length === 0) return;
    mesh.setVerticesData("position", lines.positions);
    mesh.setVerticesData("color", lines.colours);
    mesh.setIndices(Array.from({ length: lines.positions.length / 3 }, (_, i) => i));
  }

  dispose(): void {
    this.mesh?.dispose();
    this.mesh = undefined;
  }

  private drawBoxes(lines: OverlayLines, sample: Float64Array): void {
    this.bodies.library.require("boxes");
    const cursor = vec3();
    for (const { id, shape, frame } of this.bodies.byId.values()) {
      const pieces = shape?.boxes?.pieces ?? new Float64Array(0);
      toLocal(cursor, 0, frame.pose, sample, Sample.grip);
      const boxed = Array.from({ length: pieces.length / Piece.stride }, (_, piece) => piece).filter(
        (piece) => pieces[piece * Piece.stride + Piece.side] > 0,
      );
      const distanceOf = (piece: number): number => distance3(pieces, piece * Piece.stride, cursor, 0);
      for (const piece of boxed.sort((a, b) => distanceOf(a) - distanceOf(b)).slice(0, MOST_BOXES)) {
        const isInUse = sample[Sample.boxBody] === id && sample[Sample.boxPiece] === piece;
        lines.addBox(pieces, piece, frame.pose, isInUse ? BOX_IN_USE : BOX);
      }
    }
  }

  private drawPatches(lines: OverlayLines): void {
    const { held, spec, toolPose } = this.cursor;
    const { tool, pairs } = this.listed;
    this.loop.send({ type: "listPatches" });
    if (tool !== spec.id) return;
    const heldPatches = spec.contact === "line" ? undefined : held?.shape?.patches;
    for (let at = 0; at < pairs.length; at += 3) {
      const body = this.bodies.byId.get(pairs[at]);
      if (heldPatches) lines.addPatch(heldPatches, pairs[at + 1], toolPose, HELD_PATCH);
      if (body?.shape?.patches) lines.addPatch(body.shape.patches, pairs[at + 2], body.frame.pose, TOUCHED_PATCH);
    }
  }
}
