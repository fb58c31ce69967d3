/** A later release may add fields without a new version. They are set aside on reading, and put back on writing. */

/** The known fields of an object. A list's items share the list's. */
export interface KnownFields {
  readonly [name: string]: KnownFields | null;
}

export function leaves(...names: string[]): KnownFields {
  return Object.fromEntries(names.map((name) => [name, null]));
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** A copy with only the known fields. */
export function knownPart(value: unknown, known: KnownFields | null): unknown {
  if (known && Array.isArray(value)) return value.map((item) => (isRecord(item) ? knownPart(item, known) : item));
  if (!known || !isRecord(value)) return value;
  const kept = Object.entries(value).filter(([name]) => Object.hasOwn(known, name));
  return Object.fromEntries(kept.map(([name, field]) => [name, knownPart(field, known[name])]));
}

/** A copy with only the unknown fields, the objects that lead to them, and each list item's type. */
export function unknownPart(value: unknown, known: KnownFields): unknown {
  if (Array.isArray(value))
    return value.map((item) => isRecord(item) && { ...(unknownPart(item, known) as object), type: item.type });
  if (!isRecord(value)) return undefined;
  return Object.fromEntries(
    Object.entries(value).flatMap(([name, field]) => {
      if (!Object.hasOwn(known, name)) return [[name, field]];
      return known[name] ? [[name, unknownPart(field, known[name])]] : [];
    }),
  );
}

/** Puts unknown fields back, wherever the object that had them is still there. */
export function withUnknown(value: unknown, unknown: unknown, known: KnownFields | null): unknown {
  if (known && Array.isArray(value) && Array.isArray(unknown)) {
    return value.map((item, i) => (item?.type === unknown[i]?.type ? withUnknown(item, unknown[i], known) : item));
  }
  if (!known || !isRecord(value) || !isRecord(unknown)) return value;
  return Object.fromEntries([
    ...Object.entries(value).map(([name, field]) => [name, withUnknown(field, unknown[name], known[name])]),
    ...Object.entries(unknown).filter(([name]) => !Object.hasOwn(known, name)),
  ]);
}
