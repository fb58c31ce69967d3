import type { Node } from "@babylonjs/core/node.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { storedOn } from "../saving/nodeHooks.js";
import { HapticProxy } from "./hapticProxy.js";

/** Nodes of each list that are looked at in a frame in which the scene has gained none. More than this take turns. */
const NODES_PER_FRAME = 256;

/** Gives loaded nodes their saved proxies. A loader may write a node's settings some frames after it adds the node. */
export class ProxyRestorer {
  private readonly lastNodes: (Node | undefined)[] = [];
  private turn = 0;

  constructor(private readonly scene: Scene) {}

  update(isThorough: boolean): void {
    const lists = [this.scene.meshes, this.scene.transformNodes];
    const hasNewNodes = lists.some((nodes, i) => nodes.at(-1) !== this.lastNodes[i]);
    this.lastNodes.splice(0, 2, ...lists.map((nodes) => nodes.at(-1)));
    this.turn += NODES_PER_FRAME;
    if (isThorough || hasNewNodes) {
      restoreProxies(this.scene);
      return;
    }
    for (const nodes of lists) {
      for (let i = 0; i < Math.min(NODES_PER_FRAME, nodes.length); i++) {
        const node = nodes[(this.turn + i) % nodes.length];
        if (storedOn(node) !== undefined) HapticProxy.Get(node);
      }
    }
  }
}

export function restoreProxies({ meshes, transformNodes }: Scene): void {
  for (const nodes of [meshes, transformNodes])
    for (const node of nodes) if (storedOn(node) !== undefined) HapticProxy.Get(node);
}
