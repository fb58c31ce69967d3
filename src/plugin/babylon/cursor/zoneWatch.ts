import { isInsideSolid } from "../../geometry/ray.js";
import { toLocal } from "../../math/pose.js";
import { distance3, vec3 } from "../../math/vector.js";
import { Sample } from "../../runtime/transport/protocol.js";
import type { HapticEvents } from "../events.js";
import type { HapticProxy } from "../proxy/hapticProxy.js";
import type { ProxyBodies } from "../proxy/proxyBodies.js";
import type { ProxyBody } from "../proxy/proxyBody.js";
import type { Cursor } from "./cursor.js";

const local = vec3();

function contains({ id, shape, frame }: ProxyBody, sample: Float64Array): boolean {
  if (id === 0 || !shape) return false;
  toLocal(local, 0, frame.pose, sample, Sample.grip);
  return distance3(local, 0, shape.sphere, 0) < shape.radius && isInsideSolid(shape.triangles, local);
}

/** Tells when a cursor goes into and out of the proxies that stop no tool. Every tick is looked at, so a thin zone is not missed between frames. */
export class ZoneWatch {
  private candidates: ProxyBody[] = [];

  constructor(
    private readonly cursor: Cursor,
    private readonly bodies: ProxyBodies,
    private readonly events: HapticEvents,
  ) {}

  /** Call it before each frame's samples. */
  begin(): void {
    const { bodies, cursor } = this;
    this.candidates = [...bodies.zones].flatMap((proxy) => bodies.bodiesOf(proxy)).filter((body) => cursor.feels(body));
  }

  follow(sample: Float64Array): void {
    if (this.candidates.length + this.cursor.zones.length === 0) return;
    this.set([...new Set(this.candidates.filter((body) => contains(body, sample)).map(({ proxy }) => proxy))]);
  }

  set(zones: HapticProxy[]): void {
    const { cursor, events } = this;
    const former = cursor.zones;
    cursor.zones = zones;
    for (const zone of former)
      if (!zones.includes(zone)) events.onZoneExitObservable.notifyObservers(zone, undefined, cursor);
    for (const zone of zones)
      if (!former.includes(zone)) events.onZoneEnterObservable.notifyObservers(zone, undefined, cursor);
  }
}
