import { messageOf } from "../../math/validation.js";
import type { DriverHost } from "../host.js";

/** The link is native USB, so the rate is ignored. 1,200 would reset the board. */
const BAUD_RATE = 115_200;

/** An open serial port, the same over serialport and Web Serial. */
export interface SerialLink {
  onData: (data: Uint8Array) => void;
  failure: string | undefined;
  write(data: Uint8Array): Promise<unknown>;
  close(): Promise<void>;
}

type NodeSerial = typeof import("serialport");

export async function listSerial(host: DriverHost): Promise<string[]> {
  const ports = await host.require<NodeSerial>("serialport").SerialPort.list();
  return ports
    .filter(({ vendorId }) => vendorId)
    .map(({ path, manufacturer }) => `${path}${manufacturer ? ` (${manufacturer})` : ""}`);
}

export async function openNodeSerial(path: string, host: DriverHost): Promise<SerialLink> {
  const port = new (host.require<NodeSerial>("serialport").SerialPort)({ path, baudRate: BAUD_RATE, autoOpen: false });
  const call = (action: (done: (error?: Error | null) => void) => void): Promise<void> =>
    new Promise((resolve, reject) => action((error) => (error ? reject(error) : resolve())));
  await call((done) => port.open(done)).catch((error) => {
    const advice = /denied/i.test(messageOf(error)) ? '. On Linux, join the "dialout" group and log in again' : "";
    throw new Error(`${path} cannot be opened (${messageOf(error)})${advice}`);
  });
  const link: SerialLink = {
    onData: () => {},
    failure: undefined,
    write: (data) => call((done) => port.write(data, done)),
    close: async () => {
      if (!port.isOpen) return;
      await call((done) => port.drain(done)).finally(() => call((done) => port.close(done)));
    },
  };
  port.on("data", (data) => link.onData(data));
  for (const event of ["error", "close"]) port.on(event, () => Object.assign(link, { failure: "it was unplugged" }));
  return link;
}

/** One of the ports that the user has granted to the page. */
export async function openWebSerial(index: number): Promise<SerialLink> {
  if (!navigator.serial) throw new Error("this browser has no Web Serial; use Chrome or Edge, or the bridge");
  const port = (await navigator.serial.getPorts())[index];
  if (!port) throw new Error("no serial port has been granted; call requestHapticDevice from a click first");
  await port.open({ baudRate: BAUD_RATE });
  const reader = (port.readable as ReadableStream<Uint8Array>).getReader();
  const writer = (port.writable as WritableStream<Uint8Array>).getWriter();
  const link: SerialLink = {
    onData: () => {},
    failure: undefined,
    write: (data) => writer.write(data),
    close: async () => {
      await Promise.allSettled([writer.close(), reader.cancel()]);
      reader.releaseLock();
      await port.close();
    },
  };
  const receive = async (): Promise<void> => {
    for (let next = await reader.read(); !next.done; next = await reader.read()) link.onData(next.value);
  };
  void Promise.allSettled([receive()]).then(() => Object.assign(link, { failure: "it was unplugged" }));
  return link;
}
