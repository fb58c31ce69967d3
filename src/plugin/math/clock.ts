/**
 * The time of the tick being computed, in seconds. Tick code is handed this object, not the numbers:
 * V8 allocates a box for each double that crosses a call it did not inline.
 */
export class Clock {
  now = 0;
  dt = 0.001;
}
