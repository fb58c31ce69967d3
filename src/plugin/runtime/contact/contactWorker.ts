import { Link } from "../../collision/clod/frontNodes.js";
import { Near } from "../../collision/clod/nearPairs.js";
import { Header, REPORT_LENGTH, reportLength } from "../../collision/contactRecords.js";
import type { DynamicSpec } from "../../dynamics/dynamicSpec.js";
import type { SurfaceMaterial } from "../../materials/material.js";
import { ContactQuery } from "../../queries/contactQuery.js";
import { Shape } from "../../shapes/shape.js";
import { Inbox } from "../transport/inbox.js";
import { MaterialReceiver } from "../transport/materialWire.js";
import { messageSink, type Port, soon, webPort } from "../transport/port.js";
import { type Command, type Reply, RINGS, type Transport } from "../transport/protocol.js";
import { RecordRing, type RecordSink } from "../transport/recordRing.js";
import { countAsGarbage } from "../transport/sharedGarbage.js";
import { RequestQueue } from "./requestQueue.js";
import { warmUpContacts } from "./warmUp.js";

/** Milliseconds between looks at the inbox while no requests come. */
const IDLE_WAIT = 20;
/** A query with fewer tests than this is too short to time. */
const TIMED_TESTS = 200;

interface KnownBody {
  shape: Shape;
  material: SurfaceMaterial;
  revision: number;
  dynamics?: DynamicSpec;
}

function needsContacts(command: Command): boolean {
  if (command.type === "shape") return new Shape(command.buffer).patches !== undefined;
  return command.type === "tool" && command.spec.kind !== "point";
}

/** Answers the servo worker's newest requests, as often as it can. */
export class ContactWorker {
  private readonly inbox: Inbox;
  private readonly requests: RequestQueue;
  private readonly reports: RecordSink;
  private readonly report = new Float64Array(REPORT_LENGTH);
  private readonly shapes = new Map<number, Shape>();
  private readonly materials = new MaterialReceiver();
  private readonly bodies = new Map<number, KnownBody>();
  /** By client. */
  private readonly queries = new Map<number, ContactQuery>();
  private readonly bodyOf = (id: number): KnownBody | undefined => this.bodies.get(id);
  private tool = 0;

  constructor(
    private readonly port: Port,
    private readonly transport: Transport,
    /** Whether the engine has compiled the contact query already. */
    private isWarm = false,
  ) {
    const { memory, peer } = transport;
    this.inbox = new Inbox(memory?.contactBell);
    this.requests = new RequestQueue(new RecordRing(RINGS.requests, memory?.requests));
    this.reports = memory ? new RecordRing(RINGS.reports, memory.reports) : messageSink(webPort(peer));
  }

  listen(): void {
    this.port.listen((command: Command) => this.obey(command));
  }

  start(): void {
    const { peer } = this.transport;
    const { ring } = this.requests;
    this.listen();
    if (peer) {
      // Answering from the event loop lets newer requests replace those that queued behind a slow query.
      const answerSoon = soon(() => this.answer() && answerSoon());
      webPort(peer).listen((request: Float64Array) => {
        ring.write(request, request.length);
        answerSoon();
      });
      return;
    }
    const resume = soon(() => {
      do {
        if (!this.answer()) this.requests.wait(this.inbox.mayHaveMail ? 0 : IDLE_WAIT);
      } while (!this.inbox.mayHaveMail);
      resume();
    });
    resume();
  }

  /** Returns false if no request was waiting. */
  answer(): boolean {
    const request = this.requests.next();
    const contacts = request && this.queries.get(request[Header.tool]);
    if (request && contacts) this.answerWith(contacts, request);
    return request !== undefined;
  }

  private answerWith(contacts: ContactQuery, request: Float64Array): void {
    const { report } = this;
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
    else if (command.type === "dropShape") {
      countAsGarbage(shapes.get(command.id)?.buffer);
      shapes.delete(command.id);
    } else if (command.type === "reshape") this.reshape(command.id, shapes.get(command.shape) as Shape);
    else if (command.type === "body") {
      bodies.set(command.id, {
        shape: shapes.get(command.shape) as Shape,
        material: materials.unpack(command.material),
        revision: 0,
      });
    } else if (command.type === "material") {
      const body = bodies.get(command.id);
      if (body) body.material = materials.unpack(command.material);
    } else if (command.type === "grid" || command.type === "dropGrid") materials.obey(command);
    else if (command.type === "dropBody") {
      bodies.delete(command.id);
      this.queries.delete(-command.id);
    } else if (command.type === "dynamics") {
      const body = bodies.get(command.id);
      if (body) body.dynamics = command.spec;
      this.describeDynamics(command.id);
    } else if (command.type === "ping") this.reply({ type: "pong", id: command.id });
    else if (command.type === "listPatches")
      this.reply({ type: "patches", tool: this.tool, pairs: this.listPatches() });
    else if (command.type === "tool") {
      const spec = { ...command.spec, material: command.material && materials.unpack(command.material) };
      const shape = shapes.get(command.shape ?? -1);
      const former = this.queries.get(this.tool);
      const contacts = spec.kind === "point" ? undefined : ContactQuery.ofTool(spec, shape, this.bodyOf);
      if (former && command.isReshaped) contacts?.succeed(former);
      this.queries.delete(this.tool);
      this.tool = spec.id;
      if (contacts) this.queries.set(spec.id, contacts);
    }
  }

  private reshape(id: number, shape: Shape): void {
    const body = this.bodies.get(id);
    if (!body) return;
    const former = this.queries.get(-id);
    body.shape = shape;
    body.revision++;
    this.describeDynamics(id);
    if (former) this.queries.get(-id)?.succeed(former);
  }

  private describeDynamics(id: number): void {
    const body = this.bodies.get(id);
    if (body?.dynamics) this.queries.set(-id, ContactQuery.ofBody(body.dynamics, body.shape, this.bodyOf));
    else this.queries.delete(-id);
  }

  /** A later stage of the same bake replaces the earlier one in every body. */
  private setShape(id: number, shape: Shape): void {
    const former = this.shapes.get(id);
    this.shapes.set(id, shape);
    if (!former) return;
    countAsGarbage(former.buffer);
    for (const body of this.bodies.values()) if (body.shape === former) body.shape = shape;
  }

  private listPatches(): Int32Array {
    const listed: number[] = [];
    for (const [body, { clod }] of this.queries.get(this.tool)?.pairs ?? []) {
      const { near, nodes } = clod.front;
      for (let i = 0; i < near.count && !clod.isGhost; i++) {
        const at = near.values[i * Near.stride + Near.node] * Link.stride;
        listed.push(body, nodes.links[at + Link.toolRef], nodes.links[at + Link.bodyRef]);
      }
    }
    return Int32Array.from(listed);
  }

  private reply(reply: Reply): void {
    this.port.send(reply);
  }
}
