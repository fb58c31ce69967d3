import { Header, MAX_REPORTED_PLANES, Plane } from "../collision/contactRecords.js";
import type { Clock } from "../math/clock.js";
import { UNSET } from "../math/unset.js";
import type { Body } from "./body.js";
import type { BodySet } from "./bodySet.js";
import { ContactForecast, type ContactLink, type QueryClient } from "./contactForecast.js";
import { ContactLaw, ContactPlanes } from "./contactPlanes.js";
import type { Coupling } from "./coupling.js";
import type { RigidBody } from "./rigidBody.js";

const MAX_TIP_PLANES = 8;
export const MAX_PLANES = MAX_REPORTED_PLANES + MAX_TIP_PLANES;

/** What a mover needs from its simulation. */
export interface Surroundings {
  readonly bodies: BodySet;
  readonly viewpoint: Float64Array;
}

/** The part that a coupled tool and a dynamic body have in common: a rigid body, held by contact planes. */
export class Mover {
  readonly forecast: ContactForecast;
  readonly planes: ContactPlanes<Body>;
  readonly law = new ContactLaw();
  /** The most force that it brings to a contact. */
  load = UNSET;
  /** Seconds since a tool, or anything else that keeps it awake, was in its island. */
  idle = UNSET;
  /** World units for each metre at the hand that last touched its island, or 0 if none has. */
  handScale = UNSET;
  /** Whether it has gathered its planes in this tick, and is yet to be stepped. */
  isGathered = false;
  /** Its island in this tick, as a list. The first keeps the count. */
  first: Mover = this;
  next: Mover | undefined = undefined;
  members = 1;

  private readonly bodies: BodySet;

  /** A tool has a coupling. */
  constructor(
    readonly rigid: RigidBody,
    readonly client: QueryClient,
    readonly coupling: Coupling | undefined,
    link: ContactLink,
    { bodies, viewpoint }: Surroundings,
  ) {
    this.bodies = bodies;
    this.forecast = new ContactForecast(client, rigid, link, viewpoint);
    this.planes = new ContactPlanes(MAX_PLANES, client.scale);
    this.handScale = 0;
  }

  /** For another hand on a tool. */
  addCoupling(added: Coupling): void {
    const first = this.coupling as Coupling;
    added.next = first.next;
    first.next = added;
    first.isShared = added.isShared = true;
    this.load += 2 * added.linear.limit;
  }

  removeCoupling(removed: Coupling): void {
    const first = this.coupling as Coupling;
    for (let link: Coupling | undefined = first; link; link = link.next)
      if (link.next === removed) link.next = removed.next;
    first.isShared = first.next !== undefined;
    this.load -= 2 * removed.linear.limit;
  }

  /** Asks for contacts, and takes this tick's planes from the latest answer. It starts as an island of its own. */
  gather(clock: Clock): void {
    const { planes, forecast } = this;
    const { report } = forecast;
    this.first = this;
    this.next = undefined;
    this.members = 1;
    this.isGathered = true;
    forecast.update(clock);
    planes.begin();
    for (let i = 0, count = report[Header.count] | 0; i < count; i++) {
      const at = Header.length + i * Plane.stride;
      const owner = this.bodies.get(report[at + Plane.body] | 0);
      if (owner !== undefined && owner.placement === report[at + Plane.placement] && !owner.isAbsent)
        planes.add(report, at, owner);
      // Clustering may have let this plane stand for another body's, so the rest cannot be moved by.
      else forecast.region.close();
    }
  }
}
