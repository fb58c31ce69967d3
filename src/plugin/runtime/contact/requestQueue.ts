import { Header, REQUEST_LENGTH, requestLength } from "../../collision/contactRecords.js";
import { copyRange } from "../../math/vector.js";
import { type RecordRing, RingReader } from "../transport/recordRing.js";

/**
 * The newest unanswered request of each client. Dynamic bodies take turns, and so do tools, which have every
 * other turn since they are what the hands feel.
 */
export class RequestQueue {
  private readonly reader: RingReader;
  /** In the order in which their clients began to wait. */
  private readonly waiting: Float64Array[] = [];
  private readonly spare: Float64Array[] = [];
  private readonly incoming = new Float64Array(REQUEST_LENGTH);
  private wasTool = false;

  constructor(readonly ring: RecordRing) {
    this.reader = new RingReader(ring);
  }

  /** The request to answer now. It is good until the next call. */
  next(): Float64Array | undefined {
    const { reader, incoming, waiting } = this;
    for (let left = this.ring.capacity; left > 0 && reader.take(incoming); left--) {
      let slot = 0;
      while (slot < waiting.length && waiting[slot][Header.tool] !== incoming[Header.tool]) slot++;
      waiting[slot] ??= this.spare.pop() ?? new Float64Array(REQUEST_LENGTH);
      copyRange(waiting[slot], 0, incoming, 0, requestLength(incoming));
    }
    if (waiting.length === 0) return undefined;
    const turn = waiting.findIndex((request) => request[Header.tool] > 0 !== this.wasTool);
    const [request] = waiting.splice(Math.max(0, turn), 1);
    this.wasTool = request[Header.tool] > 0;
    this.spare.push(request);
    return request;
  }

  /** Blocks until a request is written, for at most this many milliseconds. */
  wait(milliseconds: number): void {
    this.ring.waitForWrite(this.reader.next, milliseconds);
  }
}
