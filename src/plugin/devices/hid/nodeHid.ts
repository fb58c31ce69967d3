import type { Device, HIDAsync } from "node-hid";
import { messageOf } from "../../math/validation.js";
import type { DriverHost } from "../host.js";
import type { HidEntry, HidPort } from "./hidPort.js";
import { describeHid } from "./nodeDescriptor.js";
import { type Report, usageOf } from "./reports.js";

type NodeHid = typeof import("node-hid");

/** The asynchronous interface: a synchronous write would block the servo loop for as long as the transfer takes. */
class NodeHidPort implements HidPort {
  onInput: (id: number, data: Uint8Array) => void = () => {};
  failure: string | undefined;

  constructor(
    private readonly device: HIDAsync,
    hasReportIds: boolean,
  ) {
    device.on("error", (error) => {
      this.failure = `it was unplugged (${messageOf(error)})`;
    });
    device.on("data", (data: Uint8Array) =>
      hasReportIds ? this.onInput(data[0], data.subarray(1)) : this.onInput(0, data),
    );
  }

  send(id: number, data: Uint8Array): Promise<unknown> {
    return this.device.write([id, ...data]);
  }

  sendFeature(id: number, data: Uint8Array): Promise<unknown> {
    return this.device.sendFeatureReport([id, ...data]);
  }

  async receiveFeature(id: number, length: number): Promise<Uint8Array> {
    return (await this.device.getFeatureReport(id, length + 1)).subarray(1);
  }

  close(): Promise<void> {
    return this.device.close();
  }
}

function explainRefusal({ vendorId, productId, path }: Device, error: unknown): string {
  const [vendor, product] = [vendorId, productId].map((id) => id.toString(16).padStart(4, "0"));
  const rule = `KERNEL=="hidraw*", ATTRS{idVendor}=="${vendor}", ATTRS{idProduct}=="${product}", MODE="0660", TAG+="uaccess"`;
  const advice =
    process.platform === "linux"
      ? `Put this in /etc/udev/rules.d/70-haptics.rules, run "udevadm control --reload", and plug it in again: ${rule}`
      : "Another program may be holding it, or this one may lack permission";
  return `${path} cannot be opened (${messageOf(error)}). ${advice}`;
}

export async function listNodeHid(host: DriverHost): Promise<HidEntry[]> {
  const hid = host.require<NodeHid>("node-hid");
  const devices = await hid.devicesAsync();
  // An interface is listed once for each of its top-level collections.
  return [...new Set(devices.flatMap(({ path }) => path ?? []))].map((path) => {
    const same = devices.filter((device) => device.path === path);
    const [{ vendorId, productId, product }] = same;
    return {
      name: product || path,
      vendorId,
      productId,
      usages: same.map(({ usagePage = 0, usage = 0 }) => usageOf(usagePage, usage)),
      describe: (): Report[] | undefined => describeHid(host, path),
      open: async (hasReportIds): Promise<HidPort> => {
        const device = await hid.HIDAsync.open(path).catch((error) => {
          throw new Error(explainRefusal(same[0], error));
        });
        return new NodeHidPort(device, hasReportIds);
      },
    };
  });
}
