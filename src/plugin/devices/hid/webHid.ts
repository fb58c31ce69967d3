import { messageOf } from "../../math/validation.js";
import { exponentOf } from "./descriptor.js";
import type { HidEntry, HidPort } from "./hidPort.js";
import { type Report, ReportBuilder, usageOf, usageRange } from "./reports.js";

const bytesOf = ({ buffer, byteOffset, byteLength }: DataView): Uint8Array =>
  new Uint8Array(buffer, byteOffset, byteLength);

class WebHidPort implements HidPort {
  onInput: (id: number, data: Uint8Array) => void = () => {};
  failure: string | undefined;
  private readonly listening = new AbortController();

  constructor(private readonly device: HIDDevice) {
    const { signal } = this.listening;
    const receive = (event: Event): void => {
      const { reportId, data } = event as HIDInputReportEvent;
      this.onInput(reportId, bytesOf(data));
    };
    const unplug = (event: Event): void => {
      if ((event as HIDConnectionEvent).device === device) this.failure = "it was unplugged";
    };
    device.addEventListener("inputreport", receive, { signal });
    navigator.hid.addEventListener("disconnect", unplug, { signal });
  }

  send(id: number, data: Uint8Array<ArrayBuffer>): Promise<unknown> {
    return this.device.sendReport(id, data);
  }

  sendFeature(id: number, data: Uint8Array<ArrayBuffer>): Promise<unknown> {
    return this.device.sendFeatureReport(id, data);
  }

  /** Some systems leave the id in front, and some do not. */
  async receiveFeature(id: number, length: number, used = length): Promise<Uint8Array> {
    const data = bytesOf(await this.device.receiveFeatureReport(id));
    return data.length > used && data[0] === id ? data.subarray(1) : data;
  }

  close(): Promise<void> {
    this.listening.abort();
    return this.device.close();
  }
}

/** A top-level collection lists all the items below it, in order. On Windows it has no children anyway. */
function reportsOf(collections: readonly HIDCollectionInfo[]): Report[] {
  const builder = new ReportBuilder();
  for (const collection of collections) {
    for (const kind of ["input", "output", "feature"] as const) {
      for (const { reportId = 0, items = [] } of collection[`${kind}Reports`] ?? []) {
        for (const item of items) {
          const [bitSize, min, max] = [item.reportSize ?? 0, item.logicalMinimum ?? 0, item.logicalMaximum ?? 0];
          const usages = item.isRange
            ? usageRange(item.usageMinimum ?? 0, item.usageMaximum ?? 0)
            : (item.usages ?? []);
          // On Windows, Chromium reads an array's maximum as its minimum, and 0 as its maximum. It also merges the
          // usages after a sort that does not keep their order.
          const isGarbled = item.isArray === true && min > 0 && max === 0;
          builder.add(kind, reportId, {
            bitSize,
            count: item.reportCount ?? 0,
            usages,
            isConstant: item.isConstant ?? false,
            isArray: item.isArray ?? false,
            ...(isGarbled
              ? { min: 1, max: min, isUnordered: true }
              : { min, max: max < min ? max + 2 ** bitSize : max }),
            unitExponent: exponentOf(item.unitExponent ?? 0),
          });
        }
      }
    }
  }
  return builder.reports;
}

/** Only the devices that the user has granted to the page. */
export async function listWebHid(): Promise<HidEntry[]> {
  if (!navigator.hid)
    throw new Error("this browser has no WebHID in workers; use Chrome or Edge 131 or later, or the bridge");
  return (await navigator.hid.getDevices()).map((device) => ({
    name: device.productName,
    vendorId: device.vendorId,
    productId: device.productId,
    usages: device.collections.map(({ usagePage = 0, usage = 0 }) => usageOf(usagePage, usage)),
    describe: (): Report[] => reportsOf(device.collections),
    open: async (): Promise<HidPort> => {
      await device.open().catch((error) => {
        throw new Error(`${device.productName} cannot be opened (${messageOf(error)}). On Linux it needs a udev rule`);
      });
      return new WebHidPort(device);
    },
  }));
}
