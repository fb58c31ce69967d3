import type { CollisionFilter } from "../collision/filter.js";
import type { Rows } from "./rows.js";

/** For a proxy or a cursor. Both are shown as whole numbers, whose bits are the groups. */
export function addFilterRows(rows: Rows, owner: CollisionFilter, prefix = ""): void {
  rows.bits(`${prefix}Group`, owner.group, (group) => Object.assign(owner, { group }));
  rows.bits(`${prefix}Mask`, owner.mask, (mask) => Object.assign(owner, { mask }));
}
