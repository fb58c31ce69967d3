/**
 * The first value of a field that is written before it is read. It is no default: any fraction would do. V8 gives an
 * object another layout when a field that began as a whole number takes a fraction, and tick code must see only one.
 */
export const UNSET = 0.5;
