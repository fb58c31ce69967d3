import { createHash, randomBytes, timingSafeEqual } from "node:crypto";
import { once } from "node:events";
import { createServer, type IncomingMessage, STATUS_CODES } from "node:http";
import type { AddressInfo } from "node:net";
import * as v from "valibot";
import { WebSocketServer } from "ws";
import type { DeviceOptions } from "../../devices/drivers.js";
import { resolveDeviceList } from "../../devices/drivers.js";
import { fields, messageOf, numberFrom, parse, text } from "../../math/validation.js";
import { createDriverWorker } from "../../runtime/client/driverWorkers.js";
import { guardExit } from "../../runtime/client/exitGuard.js";
import type { WorkerFactory } from "../../runtime/client/workerHandle.js";
import { BRIDGE_PROTOCOL, MAX_MESSAGE_BYTES } from "../../runtime/transport/wire.js";
import { BridgeSession } from "./bridgeSession.js";

export interface BridgeOptions {
  /** Chosen here and never by the page, which could otherwise load any library or raise any limit. The devices of a list share one world. */
  device: DeviceOptions | readonly DeviceOptions[];
  /** Default 8787; 0 picks a free one. */
  port?: number;
  /** Default 127.0.0.1. */
  host?: string;
  /** Pages that may connect beside those on localhost, as in "https://example.org". */
  origins?: string[];
  /** Default: a new random one. */
  token?: string;
  log?: (text: string) => void;
  /** If given, each page's run is recorded, and handed over when it ends. */
  onRecording?: (file: Uint8Array) => unknown;
  createWorker?: WorkerFactory;
}

export interface Bridge {
  /** What a page gives as its `device`. It has the token in it. */
  readonly url: string;
  /** Zeroes the device, and stops listening. */
  close(): Promise<void>;
}

const LOCAL_HOSTS = ["localhost", "127.0.0.1", "[::1]"];
const origin = v.custom<string>(
  (value) => typeof value === "string" && URL.canParse(value) && new URL(value).origin !== "null",
  'must be an origin, such as "https://example.org"',
);
const schema = fields({
  device: v.unknown(),
  port: v.optional(v.pipe(numberFrom(0, 65_535), v.integer("must be a whole number")), 8787),
  host: v.optional(v.pipe(text, v.nonEmpty("must not be empty")), "127.0.0.1"),
  origins: v.optional(v.array(origin, "must be a list"), []),
  token: v.optional(v.pipe(text, v.minLength(16, "needs at least 16 characters")), () =>
    randomBytes(16).toString("hex"),
  ),
  log: v.optional(v.function("must be a function"), () => (): void => {}),
  onRecording: v.optional(v.function("must be a function")),
  createWorker: v.optional(v.custom<WorkerFactory>((value) => typeof value === "function", "must be a function")),
});

const digest = (secret: string): Buffer => createHash("sha256").update(secret).digest();

/** Runs the force loop here, beside the device, for one page at a time. The device is open only while a page is connected. */
export async function startBridge(options: BridgeOptions): Promise<Bridge> {
  const {
    port,
    host,
    origins,
    token,
    log,
    onRecording,
    createWorker = createDriverWorker,
    ...rest
  } = parse("bridge", schema, options);
  const devices = resolveDeviceList("bridge", rest.device);
  for (const { type } of devices)
    if (type === "gamepad" || type === "bridge") throw new RangeError(`bridge: a ${type} is used from the page`);
  const allowed = origins.map((given) => new URL(given).origin);
  const sockets = new WebSocketServer({
    noServer: true,
    maxPayload: MAX_MESSAGE_BYTES,
    handleProtocols: () => BRIDGE_PROTOCOL,
  });
  let session: BridgeSession | undefined;

  const refusal = ({ headers }: IncomingMessage, query: URLSearchParams): [number, string] | undefined => {
    const from = URL.canParse(headers.origin ?? "") ? new URL(headers.origin as string) : undefined;
    if (
      !from ||
      !(allowed.includes(from.origin) || (/^https?:$/.test(from.protocol) && LOCAL_HOSTS.includes(from.hostname)))
    ) {
      return [
        403,
        `its origin, ${JSON.stringify(headers.origin?.slice(0, 200) ?? null)}, is not allowed; see --origin`,
      ];
    }
    if (!timingSafeEqual(digest(query.get("token") ?? ""), digest(token))) return [401, "its token is wrong"];
    if (headers["sec-websocket-protocol"] !== BRIDGE_PROTOCOL) return [400, "it uses another version of the plugin"];
    if (query.has("heartbeat"))
      return query.get("heartbeat") === session?.heartbeatKey ? undefined : [410, "its session has ended"];
    return session && [409, "another page is controlling the device"];
  };

  const server = createServer((_, response) => response.writeHead(426).end());
  server.on("upgrade", (request, socket, head) => {
    const query = new URLSearchParams(request.url?.split("?")[1]);
    const refused = refusal(request, query);
    socket.on("error", () => socket.destroy());
    if (refused) {
      log(`A page was refused: ${refused[1]}.`);
      socket.end(
        `HTTP/1.1 ${refused[0]} ${STATUS_CODES[refused[0]]}\r\nConnection: close\r\nContent-Length: 0\r\n\r\n`,
        () => socket.destroy(),
      );
      return;
    }
    sockets.handleUpgrade(request, socket, head, (client) => {
      if (query.has("heartbeat")) {
        session?.liveness.addHeartbeat(client);
        return;
      }
      session = new BridgeSession(client, query, { devices, createWorker, log, onRecording });
      void session.ended.then(() => {
        session = undefined;
        client.terminate();
      });
    });
  });
  await once(server.listen(port, host), "listening").catch((error) => {
    throw new Error(`bridge: it cannot listen on ${host}, port ${port}: ${messageOf(error)}`);
  });

  const close = async (): Promise<void> => {
    server.close();
    await session?.end("the bridge was closed");
    server.closeAllConnections();
    unguard();
  };
  const unguard = guardExit({ hide: () => {}, stop: close });
  const address = `${host.includes(":") ? `[${host}]` : host}:${(server.address() as AddressInfo).port}`;
  return { url: `ws://${address}/?${new URLSearchParams({ token })}`, close };
}
