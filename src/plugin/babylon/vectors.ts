/** A copy of some options in which each `Vector3` is `[x, y, z]`. Other objects of a class are left as they are. */
export function withArrays(value: unknown): unknown {
  if (typeof value !== "object" || value === null) return value;
  if ("x" in value && "y" in value && "z" in value) return [value.x, value.y, value.z];
  // A long list is an image's data.
  if (Array.isArray(value)) return value.length <= 3 ? value.map(withArrays) : value;
  if (Object.getPrototypeOf(value) !== Object.prototype) return value;
  return Object.fromEntries(Object.entries(value).map(([key, entry]) => [key, withArrays(entry)]));
}
