import type { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import type { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import type { Node } from "@babylonjs/core/node.js";
import { physicsBodyOf } from "../physics/physicsBody.js";
import { isFeltApart } from "./proxyNodes.js";
import { currentWorldMatrix } from "./worldMatrix.js";

/** What one node was like when it was last accepted. */
class NodeState {
  private readonly matrix: Float64Array;
  private matrixFlag: number;
  private readonly isEnabled: boolean;
  private readonly children: readonly Node[];
  private readonly vertices: number;
  private readonly indices: number;
  private readonly copies: number;

  constructor(readonly node: Node) {
    const world = currentWorldMatrix(node);
    const mesh = node as unknown as Partial<Mesh>;
    this.matrix = Float64Array.from(world.m);
    this.matrixFlag = world.updateFlag;
    this.isEnabled = node.isEnabled();
    this.children = node.getChildren();
    this.vertices = mesh.getTotalVertices?.() ?? 0;
    this.indices = mesh.getTotalIndices?.() ?? 0;
    this.copies = mesh.hasThinInstances ? (mesh.thinInstanceCount as number) : 0;
  }

  /** Of the matrix that Babylon last computed. It may compute one again and get the same. */
  get hasMoved(): boolean {
    const { m, updateFlag } = this.node._worldMatrix;
    if (updateFlag === this.matrixFlag) return false;
    for (let i = 0; i < 16; i++) if (m[i] !== this.matrix[i]) return true;
    this.matrixFlag = updateFlag;
    return false;
  }

  get hasChanged(): boolean {
    const { node, children } = this;
    const mesh = node as unknown as Partial<Mesh>;
    // `getChildren` would allocate a list for every node in every frame.
    const now = (node as unknown as { _children: Node[] | null })._children;
    if (!node.isSynchronized()) currentWorldMatrix(node);
    if (this.hasMoved || node.isEnabled() !== this.isEnabled || (now?.length ?? 0) !== children.length) return true;
    for (let i = 0; i < children.length; i++) if (now?.[i] !== children[i]) return true;
    return (
      (mesh.getTotalVertices?.() ?? 0) !== this.vertices ||
      (mesh.getTotalIndices?.() ?? 0) !== this.indices ||
      (mesh.hasThinInstances ? mesh.thinInstanceCount : 0) !== this.copies
    );
  }
}

function nodesFeltWith(node: Node): Node[] {
  return [node, ...node.getChildren().flatMap((child) => (isFeltApart(child) ? [] : nodesFeltWith(child)))];
}

/**
 * Tells cheaply whether anything that a still body depends on has changed. Babylon announces moves and enabling, so
 * those wake the body at once. The rest, such as a new child, is found by asking.
 */
export class BranchWatch {
  private states: NodeState[] = [];
  private observers: { remove(): void }[] = [];
  private motionType: number | undefined;

  constructor(
    private readonly root: Node,
    private readonly wake: () => void,
  ) {}

  get hasChanged(): boolean {
    const { states } = this;
    for (let i = 0; i < states.length; i++) if (states[i].hasChanged) return true;
    return physicsBodyOf(this.root)?.getMotionType() !== this.motionType;
  }

  /** Takes things as they are now, and watches until `stop`. */
  start(): void {
    this.stop();
    this.states = nodesFeltWith(this.root).map((node) => new NodeState(node));
    this.motionType = physicsBodyOf(this.root)?.getMotionType();
    this.observers = this.states.flatMap((state) => {
      const { onEffectiveEnabledStateChangedObservable, onAfterWorldMatrixUpdateObservable } =
        state.node as TransformNode;
      const moves = onAfterWorldMatrixUpdateObservable?.add(() => state.hasMoved && this.wake());
      return [onEffectiveEnabledStateChangedObservable?.add(this.wake), moves].flatMap((observer) => observer ?? []);
    });
  }

  stop(): void {
    // Babylon may be going through these observers, so they are removed in its own deferred way.
    for (const observer of this.observers) (observer as { remove(defer: boolean): void }).remove(true);
    this.observers = [];
    this.states = [];
  }
}
