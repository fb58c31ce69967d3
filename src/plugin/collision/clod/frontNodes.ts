import type { PatchRef } from "./patchTree.js";

export const NONE = -1;

export const Link = { toolRef: 0, bodyRef: 1, firstChild: 2, sibling: 3, witness: 4, stride: 5 } as const;

export const Value = {
  /** The direction from the body's patch to the tool's when they were last apart. */
  axis: 0,
  /** No triangles under this node were closer than this when it was last visited. */
  gap: 3,
  /** They cannot meet before the odometer reads this. */
  expiry: 4,
  /** The pair's weighted surface deviation. */
  error: 5,
  support: 6,
  /** How far the pair is drawn back from its hulls while it blends with another level. */
  recess: 7,
  /** `axis` is good enough to measure along until the odometer reads this. */
  axisExpiry: 8,
  /** Where the body's patch was nearest when `axis` was found. */
  place: 9,
  /** A near pair that does not touch is not measured again until the odometer reads this. */
  restExpiry: 12,
  /** Its least gap, beyond the skin, during the expected motion; and 1 if it is a surface, not a coarse bound. */
  room: 13,
  isSurface: 14,
  stride: 15,
} as const;

/** Storage for a tree of patch pairs. Adding a node may replace both arrays. */
export class FrontNodes {
  links = new Int32Array(64 * Link.stride);
  values = new Float64Array(64 * Value.stride);
  private used = 0;
  private free = NONE;

  add(toolRef: PatchRef, bodyRef: PatchRef, sibling: number): number {
    let node = this.free;
    if (node !== NONE) this.free = this.links[node * Link.stride + Link.sibling];
    else node = this.extend();
    const at = node * Link.stride;
    this.links[at + Link.toolRef] = toolRef;
    this.links[at + Link.bodyRef] = bodyRef;
    this.links[at + Link.firstChild] = NONE;
    this.links[at + Link.sibling] = sibling;
    this.links[at + Link.witness] = 0;
    this.values[node * Value.stride + Value.expiry] = Number.NEGATIVE_INFINITY;
    this.values[node * Value.stride + Value.axisExpiry] = Number.NEGATIVE_INFINITY;
    this.values[node * Value.stride + Value.restExpiry] = Number.NEGATIVE_INFINITY;
    return node;
  }

  dropChildren(node: number): void {
    const { links } = this;
    let child = links[node * Link.stride + Link.firstChild];
    links[node * Link.stride + Link.firstChild] = NONE;
    while (child !== NONE) {
      const next = links[child * Link.stride + Link.sibling];
      this.dropChildren(child);
      links[child * Link.stride + Link.sibling] = this.free;
      this.free = child;
      child = next;
    }
  }

  private extend(): number {
    if (this.used * Link.stride === this.links.length) {
      const { links, values } = this;
      this.links = new Int32Array(2 * links.length);
      this.values = new Float64Array(2 * values.length);
      this.links.set(links);
      this.values.set(values);
    }
    return this.used++;
  }
}
