import { Header, REPORT_LENGTH, reportLength, requestLength } from "../../collision/contactRecords.js";
import type { ContactLink } from "../../dynamics/contactForecast.js";
import { copyRange } from "../../math/vector.js";
import { messageSink, webPort } from "../transport/port.js";
import { RINGS, type Transport } from "../transport/protocol.js";
import { RecordRing, type RecordSink } from "../transport/recordRing.js";

/** The servo worker's link to the contact worker, for every tool and dynamic body. It never waits for an answer. */
export class RemoteLink implements ContactLink {
  private readonly sharedRequests: RecordRing | undefined;
  private readonly requests: RecordSink;
  private readonly reports: RecordRing;
  private readonly incoming = new Float64Array(REPORT_LENGTH);

  constructor({ memory, peer }: Transport) {
    const reports = new RecordRing(RINGS.reports, memory?.reports);
    this.reports = reports;
    if (memory) {
      this.requests = this.sharedRequests = new RecordRing(RINGS.requests, memory.requests);
      return;
    }
    const port = webPort(peer);
    port.listen((report: Float64Array) => reports.write(report, report.length));
    this.requests = messageSink(port);
  }

  exchange(request: Float64Array, report: Float64Array): boolean {
    const { incoming } = this;
    this.requests.write(request, requestLength(request));
    this.sharedRequests?.wakeReader();
    if (!this.reports.readNewestLike(incoming, request, Header.placement)) return false;
    if (incoming[Header.time] <= report[Header.time]) return false;
    copyRange(report, 0, incoming, 0, reportLength(incoming));

    return true;
  }
}
