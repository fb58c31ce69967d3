import { createHost } from "../devices/host.js";
import { openSocket } from "../devices/socket.js";
import type { StartOf } from "./serve.js";
import type { Reply } from "./transport/protocol.js";
import { BRIDGE_PROTOCOL } from "./transport/wire.js";

/**
 * Opens a second connection to a bridge, which carries only pings. A socket answers those by itself, but the page's
 * own cannot while its thread is busy: in a browser they wait behind the readouts that it has not read.
 */
export async function serveHeartbeat({ url, base }: StartOf<"heartbeat">): Promise<Reply> {
  // A browser may collect a socket that has no listener.
  const keep = (socket: WebSocket): void => socket.addEventListener("message", () => {});
  await openSocket(url, await createHost(base), keep, [BRIDGE_PROTOCOL]);
  return { type: "ready" };
}
