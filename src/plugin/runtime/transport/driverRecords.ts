import { messageSink, webPort } from "./port.js";
import type { DriverTransport } from "./protocol.js";
import type { RecordSink } from "./recordRing.js";
import { RecordRing, RingReader } from "./recordRing.js";

/** What the servo worker and a driver's own thread say to each other. */

/** From the driver, for each new reading, fault, loss or return. */
export const DriverReading = {
  pose: 0,
  buttons: 7,
  opening: 8,
  isNew: 9,
  /** Running counts of the times that the device has been lost, and has come back. */
  losses: 10,
  returns: 11,
  /** The length of a fault, or of the cause of a loss. Its characters follow. */
  textLength: 12,
  text: 13,
  length: 13 + 300,
} as const;

/** To the driver, once a tick. */
export const DriverCommand = { force: 0, torque: 3, grip: 6, length: 7 } as const;

export const DRIVER_RINGS = {
  readings: { recordLength: DriverReading.length, capacity: 64 },
  commands: { recordLength: DriverCommand.length, capacity: 64 },
} as const;

type RingName = keyof typeof DRIVER_RINGS;

/** One end of the way between the two threads. */
export function openDriverRings(
  transport: DriverTransport,
  incoming: RingName,
  outgoing: RingName,
): [RingReader, RecordSink] {
  if (!transport.peer) {
    const [reads, writes] = [incoming, outgoing].map((name) => new RecordRing(DRIVER_RINGS[name], transport[name]));
    return [new RingReader(reads), writes];
  }
  const ring = new RecordRing(DRIVER_RINGS[incoming]);
  const port = webPort(transport.peer);
  port.listen((record: Float64Array) => ring.write(record, record.length));
  return [new RingReader(ring), messageSink(port)];
}
