import { UNSET } from "../math/unset.js";
import { copy3, distance3, dot3, vec3 } from "../math/vector.js";

/** Numbers for each contact. Vectors are on the world's axes, but for `local`, which is the point in the body's frame. */
export const Contact = { body: 0, point: 1, local: 4, normal: 7, force: 10, stride: 13 } as const;
export const MAX_CONTACTS = 16;

/** Contacts with one body whose normals are within 10° are one, if they are near each other too. */
const SAME_NORMAL = Math.cos(Math.PI / 18);

/** A tool's contacts, as its user is told of them. Set `point`, `normal` and `force`, then call `add`. */
export class ContactList {
  readonly values = new Float64Array(MAX_CONTACTS * Contact.stride);
  count = 0;
  readonly point = vec3();
  readonly normal = vec3();
  readonly force = vec3();
  /** Points within this distance are near each other. */
  spacing = UNSET;

  /** `body` is a body's id, or minus a tool's. When the list is full, the force goes to the nearest contact. */
  add(body: number): void {
    const { values, point, normal, force } = this;
    const isFull = this.count === MAX_CONTACTS;
    let nearest = -1;
    let least = isFull ? Number.POSITIVE_INFINITY : this.spacing;
    for (let at = 0; at < this.count * Contact.stride; at += Contact.stride) {
      const isAlike = values[at + Contact.body] === body && dot3(values, at + Contact.normal, normal, 0) > SAME_NORMAL;
      const distance = distance3(values, at + Contact.point, point, 0);
      if (!(isAlike || isFull) || distance > least) continue;
      least = distance;
      nearest = at;
    }
    if (nearest >= 0) {
      for (let axis = 0; axis < 3; axis++) values[nearest + Contact.force + axis] += force[axis];
    } else if (!isFull) {
      const at = this.count++ * Contact.stride;
      values[at + Contact.body] = body;
      copy3(values, at + Contact.point, point, 0);
      copy3(values, at + Contact.normal, normal, 0);
      copy3(values, at + Contact.force, force, 0);
    }
  }

  /** Adds one of another list's contacts under another id. A sign of -1 gives it as the other side feels it. */
  addFrom({ values }: ContactList, contact: number, body: number, sign: 1 | -1): void {
    const at = contact * Contact.stride;
    for (let axis = 0; axis < 3; axis++) {
      this.point[axis] = values[at + Contact.point + axis];
      this.normal[axis] = sign * values[at + Contact.normal + axis];
      this.force[axis] = sign * values[at + Contact.force + axis];
    }
    this.add(body);
  }

  /**
   * Makes the forces sum to `force`. The hand feels contacts through a spring and a limit, so their own sum differs
   * from that while the tool accelerates. The difference is shared in proportion to their sizes.
   */
  balance(): void {
    const { values, force } = this;
    const end = this.count * Contact.stride;
    let total = 0;
    for (let at = Contact.force; at < end; at += Contact.stride) {
      total += Math.sqrt(dot3(values, at, values, at)) + 1e-12;
      for (let axis = 0; axis < 3; axis++) force[axis] -= values[at + axis];
    }
    for (let at = Contact.force; at < end; at += Contact.stride) {
      const share = (Math.sqrt(dot3(values, at, values, at)) + 1e-12) / total;
      for (let axis = 0; axis < 3; axis++) values[at + axis] += share * force[axis];
    }
  }
}
