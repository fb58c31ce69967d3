import * as v from "valibot";
import { fields, parse } from "../math/validation.js";

/** Bits. Two things collide if each one's group has a bit that the other's mask has, as in Box2D and Havok. */
export interface CollisionFilter {
  group: number;
  mask: number;
}

export const DEFAULT_GROUP = 1;
export const ALL_GROUPS = 0xffffffff;

/** `~2` is negative in JavaScript, so both readings of 32 bits are taken. */
export const groupBits = v.pipe(
  v.custom<number>(
    (value) => Number.isInteger(value) && (value as number) >= -(2 ** 31) && (value as number) <= ALL_GROUPS,
    "must be a whole number of 32 bits",
  ),
  v.transform((bits) => bits >>> 0),
);

export const filterEntries = { group: v.optional(groupBits, DEFAULT_GROUP), mask: v.optional(groupBits, ALL_GROUPS) };

export function collide(a: CollisionFilter, b: CollisionFilter): boolean {
  return (a.group & b.mask) !== 0 && (b.group & a.mask) !== 0;
}

/** Throws an error that starts with `where` and names the field. */
export function changedFilter(
  where: string,
  { group, mask }: CollisionFilter,
  changes: Partial<CollisionFilter>,
): CollisionFilter {
  return parse(where, fields({ group: groupBits, mask: groupBits }), { group, mask, ...changes });
}
