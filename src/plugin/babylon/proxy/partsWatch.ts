import type { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import type { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import type { Node } from "@babylonjs/core/node.js";
import { meshesFeltWith } from "./proxyNodes.js";

function placementOf(node: Node): number[] {
  const { position, rotation, rotationQuaternion, scaling } = node as Partial<TransformNode>;
  return [position, scaling, rotationQuaternion ?? rotation].flatMap((part) => part?.asArray() ?? []);
}

/** Notices when the meshes that a body was made of are no longer what is drawn. Edits of vertices are not seen. */
export class PartsWatch {
  private contents = "";
  private placements = new Map<Node, number[]>();

  constructor(private readonly node: Node) {}

  /** Takes things as they are now for the body's. */
  accept(): void {
    [this.contents, this.placements] = this.read();
  }

  /** The nodes that have moved within the body. Undefined if nothing has changed, and empty if only something else has. */
  changes(): Node[] | undefined {
    const [contents, placements] = this.read();
    const moved: Node[] = [];
    for (const [node, now] of placements) {
      if (this.placements.get(node)?.some((value, i) => !Object.is(value, now[i]))) moved.push(node);
    }
    return moved.length > 0 || contents !== this.contents ? moved : undefined;
  }

  private read(): [contents: string, placements: Map<Node, number[]>] {
    const placements = new Map<Node, number[]>();
    let contents = "";
    for (const mesh of meshesFeltWith(this.node)) {
      const copies = mesh.hasThinInstances ? (mesh as Mesh).thinInstanceCount : 0;
      contents += `${mesh.uniqueId},${mesh.getTotalVertices()},${mesh.getTotalIndices()},${copies}`;
      for (let node: Node = mesh; node !== this.node && !placements.has(node); node = node.parent as Node) {
        contents += `<${node.parent?.uniqueId}`;
        placements.set(node, placementOf(node));
      }
      contents += ";";
    }
    return [contents, placements];
  }
}
