import type { DriverHost } from "./host.js";

/** Milliseconds. */
const CONNECT_TIMEOUT = 3000;

/** Opens a WebSocket, the same in a browser and in Node. `listen` is called first, so that no early message is lost. */
export function openSocket(
  url: string,
  host: DriverHost,
  listen: (socket: WebSocket) => void,
  protocols?: string[],
): Promise<WebSocket> {
  return new Promise((resolve, reject) => {
    const socket = host.isNode
      ? // The Node client says no Origin by itself, and the bridge requires one.
        (new (host.require<typeof import("ws")>("ws").WebSocket)(url, protocols, {
          origin: "http://localhost",
        }) as unknown as WebSocket)
      : new WebSocket(url, protocols);
    const timer = setTimeout(() => {
      reject(new Error("it did not answer"));
      socket.close();
    }, CONNECT_TIMEOUT);
    socket.binaryType = "arraybuffer";
    listen(socket);
    socket.addEventListener("open", () => {
      clearTimeout(timer);
      resolve(socket);
    });
    socket.addEventListener("error", (event) => {
      clearTimeout(timer);
      reject(new Error((event as ErrorEvent).message || "the connection was refused"));
    });
  });
}

/** Resolves once what was sent has gone, or after a moment. */
export function closeSocket(socket: WebSocket): Promise<void> {
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, socket.readyState === socket.CLOSED ? 0 : 250);
    socket.addEventListener("close", () => {
      clearTimeout(timer);
      resolve();
    });
    socket.close();
  });
}
