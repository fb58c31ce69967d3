import { Link } from "../contact/clod/frontNodes.js";
import { Header, REPORT_LENGTH, REQUEST_LENGTH, reportLength } from "../contact/contactRecords.js";
import type { SurfaceMaterial } from "../materials/material.js";
import { Shape } from "../world/shape.js";
import { ToolContacts } from "../world/toolContacts.js";
import { Inbox } from "./inbox.js";
import { MaterialReceiver } from "./materialWire.js";
import { messageSink, type Port, soon, webPort } from "./port.js";
import { type Command, type Reply, RINGS, type Transport } from "./protocol.js";
import { RecordRing, type RecordSink, RingReader } from "./recordRing.js";
import { warmUpContacts } from "./warmUp.js";

/** Milliseconds between looks at the inbox while no requests come. */
const IDLE_WAIT = 20;
/** A query with fewer tests than this is too short to time. */
const TIMED_TESTS = 200;

interface KnownBody {
  shape: Shape;
  material: SurfaceMaterial;
}

function needsContacts(command: Command): boolean {
  if (command.type === "shape") return new Shape(command.buffer).patches !== undefined;
  return command.type === "tool" && command.spec.kind !== "point";
}

/** Answers the servo worker's newest request, as often as it can. */
export class ContactWorker {
  private readonly inbox: Inbox;
  private readonly requests: RingReader;
  private readonly reports: RecordSink;
  private readonly request = new Float64Array(REQUEST_LENGTH);
  private readonly report = new Float64Array(REPORT_LENGTH);
  private readonly shapes = new Map<number, Shape>();
  private readonly materials = new MaterialReceiver();
  private readonly bodies = new Map<number, KnownBody>();
  private contacts: ToolContacts | undefined;
  private tool = 0;
  private isWarm = false;

  constructor(
    private readonly port: Port,
    private readonly transport: Transport,
  ) {
    const { memory, peer } = transport;
    this.inbox = new Inbox(memory?.contactBell);
    this.requests = new RingReader(new RecordRing(RINGS.requests, memory?.requests));
    this.reports = memory ? new RecordRing(RINGS.reports, memory.reports) : messageSink(webPort(peer));
  }

  start(): void {
    const { peer } = this.transport;
    const { ring } = this.requests;
    this.port.listen((command: Command) => this.obey(command));
    if (peer) {
      // Answering from the event loop lets newer requests replace those that queued behind a slow query.
      const answerSoon = soon(() => this.answer());
      webPort(peer).listen((request: Float64Array) => {
        ring.write(request, request.length);
        answerSoon();
      });
      return;
    }
    const resume = soon(() => {
      do {
        ring.waitForWrite(this.requests.next, this.inbox.mayHaveMail ? 0 : IDLE_WAIT);
        this.answer();
      } while (!this.inbox.mayHaveMail);
      resume();
    });
    resume();
  }

  private answer(): void {
    const { contacts, request, report } = this;
    if (!this.requests.takeNewest(request) || !contacts || request[Header.tool] !== this.tool) return;
    const start = performance.now();
    contacts.answer(request, report);
    this.reports.write(report, reportLength(report));
    if (contacts.tests < TIMED_TESTS) return;
    contacts.testTime += 0.05 * ((performance.now() - start) / 1000 / contacts.tests - contacts.testTime);
  }

  private obey(command: Command): void {
    const { shapes, bodies, materials } = this;
    this.inbox.handled++;
    if (!this.isWarm && needsContacts(command)) {
      this.isWarm = true;
      warmUpContacts();
    }
    if (command.type === "shape") this.setShape(command.id, new Shape(command.buffer));
    else if (command.type === "dropShape") shapes.delete(command.id);
    else if (command.type === "body") {
      bodies.set(command.id, {
        shape: shapes.get(command.shape) as Shape,
        material: materials.unpack(command.material),
      });
    } else if (command.type === "material") {
      const body = bodies.get(command.id);
      if (body) body.material = materials.unpack(command.material);
    } else if (command.type === "grid" || command.type === "dropGrid") materials.obey(command);
    else if (command.type === "dropBody") bodies.delete(command.id);
    else if (command.type === "ping") this.reply({ type: "pong", id: command.id });
    else if (command.type === "listPatches")
      this.reply({ type: "patches", tool: this.tool, pairs: this.listPatches() });
    else if (command.type === "tool") {
      const spec = { ...command.spec, material: command.material && materials.unpack(command.material) };
      const shape = shapes.get(command.shape ?? -1);
      this.tool = spec.id;
      this.contacts = spec.kind === "point" ? undefined : new ToolContacts(spec, shape, (id) => bodies.get(id));
    }
  }

  /** A later stage of the same bake replaces the earlier one in every body. */
  private setShape(id: number, shape: Shape): void {
    const former = this.shapes.get(id);
    this.shapes.set(id, shape);
    for (const body of this.bodies.values()) if (body.shape === former) body.shape = shape;
  }

  private listPatches(): Int32Array {
    const listed: number[] = [];
    for (const [body, { clod }] of this.contacts?.pairs ?? []) {
      const { near, nearCount, nodes } = clod.front;
      for (const node of clod.isGhost ? [] : near.slice(0, nearCount)) {
        const at = (node < 0 ? ~node : node) * Link.stride;
        listed.push(body, nodes.links[at + Link.toolRef], nodes.links[at + Link.bodyRef]);
      }
    }
    return Int32Array.from(listed);
  }

  private reply(reply: Reply): void {
    this.port.send(reply);
  }
}
