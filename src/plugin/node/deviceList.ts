import { DRIVERS, type DriverType } from "../devices/drivers.js";
import type { DriverHost, DriverKind } from "../devices/host.js";
import { messageOf, printable } from "../math/validation.js";

/** A line for each device found, and for each kind with none, the reason. `settings` are by kind. */
export async function listDevices(host: DriverHost, settings: Partial<Record<DriverType, object>>): Promise<string[]> {
  const line = (type: string, text: string): string => `${type.padEnd(13)}${printable(text)}`;
  const lines = [line("simulated", "found: moved by mouse, touch and keyboard")];
  for (const type of Object.keys(settings) as DriverType[]) {
    try {
      const names = await (DRIVERS[type] as DriverKind).find(settings[type] as never, host);
      lines.push(
        ...(names.length === 0 ? [line(type, "none found")] : names.map((name) => line(type, `found: ${name}`))),
      );
    } catch (error) {
      lines.push(line(type, `unavailable: ${messageOf(error)}`));
    }
  }
  return lines;
}
