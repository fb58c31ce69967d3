import type { Node } from "@babylonjs/core/node.js";
import { physicsBodyOf } from "../physics/physicsBody.js";
import type { BodySchedule } from "./bodySchedule.js";
import type { HapticProxy } from "./hapticProxy.js";
import { type BodyHost, ProxyBody } from "./proxyBody.js";
import { proxyAbove, proxyOn } from "./proxyNodes.js";
import type { ProxyRegistry } from "./proxyRegistry.js";

/** For one proxy. Beyond this, a part that moves has the rest baked again. */
const MOST_PARTS = 64;

/** What is held, simulated or soft must be one body, or it would run into its own parts. */
function maySplit(proxy: HapticProxy): boolean {
  return (
    proxy.attachedNode !== null &&
    !proxy.graspable &&
    !proxy.isInstrument &&
    !proxy.volume &&
    !physicsBodyOf(proxy.node)
  );
}

/** Nodes that move within a proxy, such as a model's wheels. Each is a body of its own, so that it is baked only once. */
export class MovingParts {
  private readonly bodies = new Map<Node, ProxyBody>();

  constructor(
    private readonly registry: ProxyRegistry,
    private readonly host: BodyHost,
    private readonly schedule: BodySchedule,
  ) {}

  of(proxy: HapticProxy): ProxyBody[] {
    return [...this.bodies.values()].filter((body) => body.proxy === proxy);
  }

  add(proxy: HapticProxy, nodes: readonly Node[]): void {
    if (!maySplit(proxy)) return;
    for (const node of nodes.slice(0, MOST_PARTS - this.of(proxy).length)) {
      this.registry.movingParts.add(node);
      const body = Object.assign(new ProxyBody(proxy, this.host, node), { needsGeometry: true });
      this.bodies.set(node, body);
      this.schedule.add(body);
    }
  }

  /** Gives up the nodes that can no longer be parts. Returns whether there were any. */
  prune(): boolean {
    const { size } = this.bodies;
    for (const [node, body] of this.bodies) {
      if (maySplit(body.proxy) && !node.isDisposed() && !proxyOn(node) && proxyAbove(node) === body.proxy) continue;
      this.bodies.delete(node);
      this.registry.movingParts.delete(node);
      body.setGeometry(undefined);
      this.schedule.remove(body);
    }
    return this.bodies.size < size;
  }

  dispose(): void {
    this.bodies.clear();
    this.registry.movingParts.clear();
  }
}
