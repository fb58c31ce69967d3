import type { Node } from "@babylonjs/core/node.js";
import type { PhysicsBody } from "@babylonjs/core/Physics/v2/physicsBody.js";
import { resolveMaterial } from "../../materials/material.js";
import { createPose } from "../../math/pose.js";
import type { LibraryEntry, ShapeUser } from "../../runtime/bake/shapeLibrary.js";
import { writeInput } from "../../runtime/client/loop.js";
import { InputKind } from "../../runtime/transport/protocol.js";
import type { BodyHost } from "../proxy/proxyBody.js";
import { proxyAbove, proxyOn } from "../proxy/proxyNodes.js";
import { collisionMesh } from "./collisionMesh.js";
import { contactMaterialOf, isSolid, Motion, physicsPose } from "./physicsBody.js";

type SceneryHost = Pick<BodyHost, "loop" | "library" | "newId">;

function hasProxy(node: Node): boolean {
  return (proxyOn(node) ?? proxyAbove(node))?.isEnabled === true;
}

/** One physics body's collision shape, as a body in the loops that no tool feels. */
class SceneryPiece implements ShapeUser {
  readonly shape: PhysicsBody["shape"];
  isAnimated = false;
  private readonly entry: LibraryEntry;
  private id = 0;
  private hasFailed = false;
  private pose = createPose();

  constructor(
    private readonly body: PhysicsBody,
    private readonly host: SceneryHost,
  ) {
    this.shape = body.shape;
    this.entry = host.library.acquire(collisionMesh(body), this);
  }

  get isBaked(): boolean {
    return this.hasFailed || this.entry.shape?.patches !== undefined;
  }

  update(): void {
    const { loop } = this.host;
    if (!this.entry.shape || this.body.isDisposed) return;
    const pose = physicsPose(this.body.transformNode);
    if (!pose.every(Number.isFinite)) return;
    if (this.id === 0) {
      const material = loop.materials.pack(
        resolveMaterial("A physics body", { ...contactMaterialOf(this.body), sides: "none" }),
      );
      this.id = this.host.newId();
      loop.send({ type: "body", id: this.id, shape: this.entry.id, pose, material, isScenery: true });
    } else if (pose.some((value, i) => value !== this.pose[i])) writeInput(loop, InputKind.body, pose, this.id);
    this.pose = pose;
  }

  dispose(): void {
    if (this.id !== 0) this.host.loop.send({ type: "dropBody", id: this.id });
    this.host.library.release(this.entry, this);
  }

  onBaked(): void {
    this.update();
  }

  onProgress(): void {}

  /** A shape with no triangles holds nothing up in the physics engine either. */
  onFailure(): void {
    this.hasFailed = true;
  }
}

/** The static and animated physics bodies that have no proxy. A borrowed body would otherwise fall through them. */
export class Scenery {
  private readonly pieces = new Map<PhysicsBody, SceneryPiece>();

  constructor(private readonly host: SceneryHost) {}

  get isBaked(): boolean {
    return [...this.pieces.values()].every((piece) => piece.isBaked);
  }

  /** Finds the pieces among all of an engine's bodies. */
  survey(bodies: readonly PhysicsBody[]): void {
    const { pieces } = this;
    const wanted = new Set(
      bodies.filter(
        (body) => !hasProxy(body.transformNode) && isSolid(body) && body.getMotionType() !== Motion.dynamic,
      ),
    );
    for (const [body, piece] of pieces) {
      if (wanted.has(body) && piece.shape === body.shape) continue;
      piece.dispose();
      pieces.delete(body);
    }
    for (const body of wanted) {
      const piece = pieces.get(body) ?? new SceneryPiece(body, this.host);
      pieces.set(body, piece);
      piece.isAnimated = body.getMotionType() === Motion.animated;
      piece.update();
    }
  }

  followAnimated(): void {
    for (const piece of this.pieces.values()) if (piece.isAnimated) piece.update();
  }
}
