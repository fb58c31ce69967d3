import { EventEmitter, once } from "node:events";
import { WebSocketServer } from "ws";

/** Milliseconds without a command before the device goes idle. */
const IDLE = 100;
/** Metres, on the service's axes. */
export const MIDDLE_FROM_BASE = [0.03, -0.1, 0.2];

/** The Inverse Service, 3.5, on a free port. Its frame is X right, Y away, Z up. */
export async function startInverseService(desk) {
  const server = new WebSocketServer({ host: "127.0.0.1", port: 0 });
  await once(server, "listening");
  return serve(desk, server, `ws://127.0.0.1:${server.address().port}`);
}

/** The same behind a stand-in for the ws package, for tests in simulated time. Messages arrive on the next tick. */
export function steppedInverseService(desk) {
  const server = Object.assign(new EventEmitter(), { clients: [], close: () => {} });
  const mail = [];
  class WebSocket extends EventTarget {
    OPEN = 1;
    readyState = 1;
    end = Object.assign(new EventEmitter(), { OPEN: 1, send: (data) => mail.push(() => this.onmessage({ data })) });
    constructor() {
      super();
      mail.push(() => this.dispatchEvent(new Event("open")) && server.emit("connection", this.end));
    }
    send = (text) => this.end.emit("message", text);
    close = () => this.dispatchEvent(new Event("close"));
  }
  const tick = () => {
    for (const deliver of mail.splice(0)) deliver();
  };
  return {
    service: serve(desk, server, "ws://stepped.invalid"),
    tick,
    modules: { ws: { WebSocket } },
    isImmediate: true,
  };
}

function serve(desk, server, url) {
  const service = {
    url,
    orientation: { x: 0, y: 0, z: 0, w: 1 },
    corrupt: (text) => text,
    /** Set these to emulate a service that does not take a preset, and one too old to have any. */
    keepsPreset: false,
    hasPresets: true,
  };
  const state = (preset, isFull) => {
    const origin = preset.endsWith("_centered") ? [0, 0, 0] : MIDDLE_FROM_BASE;
    const [x, y, z] = [desk.position[0], -desk.position[2], desk.position[1]].map(
      (value, axis) => value + origin[axis],
    );
    const config = { type: "inverse3", ...(service.hasPresets && { preset, basis: { permutation: "XYZ" } }) };
    const entry = {
      device_id: "04A1",
      state: { cursor_position: { x, y, z } },
      status: { calibrated: true },
      ...(isFull && { config }),
    };
    const grip = {
      device_id: "1500",
      state: {
        orientation: service.orientation,
        buttons: { a: Boolean(desk.buttons & 1), b: Boolean(desk.buttons & 2) },
      },
    };
    return service.corrupt(JSON.stringify({ inverse3: desk.isUnplugged ? [] : [entry], wireless_verse_grip: [grip] }));
  };
  let idle;
  server.on("connection", (socket) => {
    let isInUse = false;
    let preset = "defaults";
    socket.send(state(preset, true));
    socket.on("message", (text) => {
      const {
        inverse3: [{ commands, configure }],
        session,
      } = JSON.parse(text);
      isInUse ||= Boolean(
        session?.configure?.profile.name &&
          (configure?.preset?.preset.endsWith("_centered") || !service.hasPresets || service.keepsPreset) &&
          configure.basis.permutation === "XYZ",
      );
      const { x, y, z } = commands.set_cursor_force.vector;
      desk.force.set(isInUse ? [x, z, 0 - y] : [0, 0, 0]);
      clearTimeout(idle);
      // A last command that is not zero must show, so the emulator idles only while it is connected.
      if (socket.readyState === socket.OPEN)
        idle = setTimeout(() => socket.readyState === socket.OPEN && desk.force.fill(0), IDLE);
      if (!desk.isSilent) socket.send(state(preset, session?.force_render_full_state !== undefined));
      // The answer was made before the preset took effect.
      if (service.hasPresets && !service.keepsPreset) preset = configure?.preset?.preset ?? preset;
    });
  });
  service.close = () => {
    clearTimeout(idle);
    for (const client of server.clients) client.terminate();
    server.close();
  };
  return service;
}
