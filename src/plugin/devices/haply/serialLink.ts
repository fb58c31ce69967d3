import processSource from "virtual:serial-process";
import type { DriverHost } from "../host.js";
import type { SerialReply, SerialRequest } from "./serialProcess.js";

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

/**
 * The port is opened in a process of its own: serialport's binding uses the main thread's event loop, and aborts Node
 * from a worker. That process writes `slack` if this one falls silent or dies, which is the board's only watchdog.
 */
export async function openNodeSerial(path: string, slack: Uint8Array, host: DriverHost): Promise<SerialLink> {
  const serialport = host.resolve("serialport");
  const child = host
    .require<typeof import("node:child_process")>("node:child_process")
    .spawn(process.execPath, ["-e", processSource], {
      stdio: ["ignore", "ignore", "ignore", "ipc"],
      serialization: "advanced",
      // So that Ctrl+C, or the end of this process on Windows, does not end it before it has written.
      detached: true,
      windowsHide: true,
      env: { ...process.env, ELECTRON_RUN_AS_NODE: "1" },
    });
  const waiting: { resolve(): void; reject(error: Error): void }[] = [];
  const call = (request: SerialRequest): Promise<void> =>
    new Promise((resolve, reject) => {
      if (!child.connected) throw new Error(link.failure ?? "the serial port is closed");
      waiting.push({ resolve, reject });
      child.send(request);
    });
  const link: SerialLink = {
    onData: () => {},
    failure: undefined,
    write: (data) => call({ type: "write", data }),
    close: () => call({ type: "close" }).finally(() => child.connected && child.disconnect()),
  };
  const end = (): void => {
    link.failure ??= "the process that had the serial port has ended";
    for (const { reject } of waiting.splice(0)) reject(new Error(link.failure));
  };
  child.on("error", end).on("disconnect", end);
  child.on("message", (reply: SerialReply) => {
    if (reply.type === "data") link.onData(reply.data);
    else if (reply.type === "lost") link.failure = "it was unplugged";
    else if (reply.error === undefined) waiting.shift()?.resolve();
    else waiting.shift()?.reject(new Error(reply.error));
  });
  await call({ type: "open", serialport, path, baudRate: BAUD_RATE, slack }).catch(({ message }) => {
    if (child.connected) child.disconnect();
    const advice = /denied/i.test(message) ? '. On Linux, join the "dialout" group and log in again' : "";
    throw new Error(`${path} cannot be opened (${message})${advice}`);
  });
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
