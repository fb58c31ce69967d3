import { Header, REPORT_LENGTH, reportLength } from "../collision/contactRecords.js";
import type { ContactLink } from "../dynamics/contactForecast.js";
import { copyRange } from "../math/vector.js";
import type { ContactQuery } from "./contactQuery.js";

/** Runs the contact query inside the tick. Run less often, its reports also come one period late, as a thread's would. */
export class DirectLink implements ContactLink {
  private readonly pending = new Float64Array(REPORT_LENGTH);
  private ticksLeft = 0;

  constructor(
    private readonly queries: ReadonlyMap<number, ContactQuery>,
    private readonly ticksPerQuery: number,
  ) {}

  exchange(request: Float64Array, report: Float64Array): boolean {
    const { pending } = this;
    const contacts = this.queries.get(request[Header.tool] | 0) as ContactQuery;
    if (this.ticksPerQuery === 1) {
      contacts.answer(request, report);
      return true;
    }
    const isFirst = pending[Header.placement] !== request[Header.placement];
    if (this.ticksLeft-- > 0 && !isFirst) return false;
    this.ticksLeft = this.ticksPerQuery - 1;
    if (!isFirst) copyRange(report, 0, pending, 0, reportLength(pending));
    contacts.answer(request, pending);
    if (isFirst) copyRange(report, 0, pending, 0, reportLength(pending));
    return true;
  }
}
