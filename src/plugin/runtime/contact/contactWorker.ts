import { Header, REPORT_LENGTH, reportLength } from "../../collision/contactRecords.js";
import type { ContactQuery } from "../../queries/contactQuery.js";
import { Shape } from "../../shapes/shape.js";
import { usesContactQuery } from "../../tools/toolSpec.js";
import { ContactScene } from "../../world/contactScene.js";
import { CommandReceiver } from "../transport/commandReceiver.js";
import { Inbox } from "../transport/inbox.js";
import { messageSink, type Port, soon, webPort } from "../transport/port.js";
import { type Command, type Reply, RINGS, type Transport } from "../transport/protocol.js";
import { RecordRing, type RecordSink } from "../transport/recordRing.js";
import { RequestQueue } from "./requestQueue.js";
import { warmUpContacts } from "./warmUp.js";

/** Milliseconds between looks at the inbox while no requests come. */
const IDLE_WAIT = 20;
/** A query with fewer tests than this is too short to time. */
const TIMED_TESTS = 200;

function needsContacts(command: Command): boolean {
  if (command.type === "shape") return new Shape(command.buffer).patches !== undefined;
  return command.type === "tool" && usesContactQuery(command.spec.kind);
}

/** Answers the servo worker's newest requests, as often as it can. */
export class ContactWorker {
  private readonly inbox: Inbox;
  private readonly requests: RequestQueue;
  private readonly reports: RecordSink;
  private readonly report = new Float64Array(REPORT_LENGTH);
  private readonly receiver = new CommandReceiver();
  private readonly scene = new ContactScene();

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
    const contacts = request && this.scene.queries.get(request[Header.tool]);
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
    this.inbox.handled++;
    if (!this.isWarm && needsContacts(command)) {
      this.isWarm = true;
      warmUpContacts();
    }
    const change = this.receiver.resolve(command);
    const [tool] = this.receiver.tools;
    if (change) this.scene.apply(change);
    else if (command.type === "ping") this.reply({ type: "pong", id: command.id });
    else if (command.type === "listPatches") this.reply({ type: "patches", tool, pairs: this.listPatches(tool) });
  }

  private listPatches(tool: number): Int32Array {
    const pairs = [...(this.scene.queries.get(tool)?.pairs ?? [])];
    return Int32Array.from(pairs.flatMap(([body, { clod }]) => clod.listPatches().flatMap((refs) => [body, ...refs])));
  }

  private reply(reply: Reply): void {
    this.port.send(reply);
  }
}
