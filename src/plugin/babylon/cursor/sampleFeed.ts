import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { DEVICE_STATES } from "../../devices/deviceLoop.js";
import { Sample } from "../../runtime/transport/protocol.js";
import { type RecordRing, RingReader } from "../../runtime/transport/recordRing.js";
import { type DeviceState, type ForceSample, type HapticEvents, reportError } from "../events.js";
import type { HapticProxy } from "../proxy/hapticProxy.js";
import type { ProxyBodies } from "../proxy/proxyBodies.js";
import type { ContactReader } from "./contactReader.js";
import type { Cursor } from "./cursor.js";
import { ZoneWatch } from "./zoneWatch.js";

/** Seconds apart before a contact has ended. A tool that skips over bumps is still on the same surface. */
const CONTACT_LINGER = 0.03;

/** Reads the servo loop's samples on the page, and turns what changed in them into events. */
export class SampleFeed {
  /** The last one read. */
  readonly sample = new Float64Array(Sample.length);
  /** When each proxy in contact was last touched. */
  readonly touched = new Map<HapticProxy, number>();
  private readonly reader: RingReader;
  private readonly incoming = new Float64Array(Sample.length);
  private readonly forceSample: ForceSample = { time: 0, force: new Vector3(), torque: new Vector3() };
  private readonly zones: ZoneWatch;
  /** When each mesh's sub-mesh, or each other cursor, was last touched. */
  private readonly touchedParts = new Map<string, number>();
  private buttons = 0;
  private hasFaulted = false;
  /** Called after the observers of a button. */
  onButton: (button: number, pressed: boolean) => void = () => {};

  constructor(
    samples: RecordRing,
    private readonly cursor: Cursor,
    private readonly bodies: ProxyBodies,
    private readonly events: HapticEvents,
    readonly contacts: ContactReader,
  ) {
    this.zones = new ZoneWatch(cursor, bodies, events);
    this.reader = new RingReader(samples);
  }

  /** Counts the samples that were overwritten before they could be read. */
  get lost(): number {
    return this.reader.lost;
  }

  /** Reads the samples that are there now. More arrive meanwhile, and slow observers must not chase them for ever. */
  drain(): void {
    const { reader, sample, incoming } = this;
    this.zones.begin();
    for (
      let left = reader.ring.since(reader.next);
      left > 0 && this.cursor.deviceState !== "stopped" && reader.take(incoming);
      left--
    ) {
      sample.set(incoming);
      this.setState(DEVICE_STATES[sample[Sample.state]]);
      if (this.cursor.held?.physics.loan && sample[Sample.tool] === this.cursor.spec.id)
        this.cursor.holding.throwVelocity.add(sample);
      if (sample[Sample.voxelCount] > 0) this.bodies.byId.get(sample[Sample.voxelBody])?.soft.view?.take(sample);
      this.followContacts();
      if (this.events.onContactObservable.hasObservers()) this.followParts();
      this.zones.follow(sample);
      this.followButtons();
      this.publishForce();
    }
    if (sample[Sample.faults] === 0 || this.hasFaulted) return;
    this.hasFaulted = true;
    reportError(this.events, new Error("The haptic simulation gave a force that is not a number, so zero was sent"));
  }

  setState(state: DeviceState): void {
    if (state === this.cursor.deviceState || this.cursor.deviceState === "stopped") return;
    this.cursor.deviceState = state;
    if (state === "stopped") for (const proxy of this.touched.keys()) this.endContact(proxy);
    if (state === "stopped") this.zones.set([]);
    this.events.onDeviceStateObservable.notifyObservers(state, undefined, this.cursor);
  }

  private followContacts(): void {
    const { sample, touched } = this;
    for (let i = 0; i < sample[Sample.touchedCount]; i++) {
      const proxy = this.contacts.bodyOf(sample[Sample.touched + i])?.proxy;
      if (!proxy) continue;
      const isNew = !touched.has(proxy);
      touched.set(proxy, sample[Sample.time]);
      if (isNew) this.events.onContactBeginObservable.notifyObservers(proxy, undefined, this.cursor);
    }
    for (const [proxy, time] of touched) if (sample[Sample.time] - time > CONTACT_LINGER) this.endContact(proxy);
  }

  private followParts(): void {
    const { sample, touchedParts } = this;
    for (const [key, time] of touchedParts) if (sample[Sample.time] - time > CONTACT_LINGER) touchedParts.delete(key);
    for (const contact of this.contacts.read(sample)) {
      const { mesh, subMeshId, thinInstanceIndex, cursor } = contact;
      const key = mesh
        ? `${mesh.uniqueId},${subMeshId},${thinInstanceIndex}`
        : String((cursor as Cursor | null)?.link.index);
      const isNew = !touchedParts.has(key);
      touchedParts.set(key, sample[Sample.time]);
      if (isNew) this.events.onContactObservable.notifyObservers(contact, undefined, this.cursor);
    }
  }

  private endContact(proxy: HapticProxy): void {
    this.touched.delete(proxy);
    this.events.onContactEndObservable.notifyObservers(proxy, undefined, this.cursor);
  }

  private followButtons(): void {
    const buttons = this.sample[Sample.buttons];
    let changed = buttons ^ this.buttons;
    this.buttons = buttons;
    for (let button = 0; changed !== 0; button++, changed >>>= 1) {
      if ((changed & 1) === 0) continue;
      const pressed = ((buttons >> button) & 1) === 1;
      this.events.onButtonObservable.notifyObservers({ button, pressed }, undefined, this.cursor);
      this.onButton(button, pressed);
    }
  }

  private publishForce(): void {
    const { sample, forceSample } = this;
    if (!this.events.onForceObservable.hasObservers()) return;
    forceSample.time = sample[Sample.time];
    Vector3.FromArrayToRef(sample, Sample.force, forceSample.force);
    Vector3.FromArrayToRef(sample, Sample.torque, forceSample.torque);
    this.events.onForceObservable.notifyObservers(forceSample, undefined, this.cursor);
  }
}
