import * as v from "valibot";
import type { Clock } from "../../math/clock.js";
import { createPose, multiplyRotations, ROTATION, refreshPose } from "../../math/pose.js";
import { messageOf, oneOf, rotation, text, vector } from "../../math/validation.js";
import type { DeviceLimits, DeviceReading, HapticDriver } from "../device.js";
import type { DriverHost, DriverKind, Settings } from "../host.js";
import { closeSocket, openSocket } from "../socket.js";

const DEFAULT_URL = "ws://localhost:10001";
const settings = {
  url: v.optional(text, DEFAULT_URL),
  id: v.optional(text),
  /** Version 3.1 of the service wants "values". */
  forceField: v.optional(oneOf(["vector", "values"]), "vector"),
  preset: v.optional(oneOf(["arm_front_centered", "led_front_centered"]), "arm_front_centered"),
  /** For a service that has no presets: the middle of the workspace, in metres on its own axes. No preset is then set. */
  center: v.optional(vector),
  wiredButton: v.optional(text, "button"),
  /** What the grip reports when it is held level and pointing away. */
  gripRest: v.optional(rotation, [0, 0, 0, 1]),
};
type Inverse3Settings = Settings<typeof settings>;

const GRIP_KINDS = ["verse_grip", "wireless_verse_grip", "custom_verse_grip"];
/** Milliseconds. */
const INVENTORY_TIMEOUT = 2000;
/** Seconds. After an answer is lost, no more would be asked for. */
const LONGEST_SILENCE = 1;
/** Answers in which the service may still give its former frame, after it has been asked for ours. */
const SETTLING_ANSWERS = 20;
const BASIS = "XYZ";

type Entry = {
  device_id?: string;
  config?: { type?: string; preset?: string | { preset?: string }; basis?: { permutation?: string } };
  state?: Record<string, unknown>;
  status?: Record<string, unknown>;
};
type Message = Record<string, Entry[] | undefined>;

const entriesOf = (message: Message, kind: string): Entry[] => (Array.isArray(message?.[kind]) ? message[kind] : []);

/** Throws an error that names the path of the first field that is not a number. */
function numbers(state: Entry["state"], field: string, keys: string): number[] {
  return [...keys].map((key) => {
    const value = (state?.[field] as Record<string, unknown> | undefined)?.[key];
    if (typeof value === "number" && Number.isFinite(value)) return value;
    throw new Error(`state.${field}.${key} is ${value === undefined ? "missing" : JSON.stringify(value).slice(0, 40)}`);
  });
}

/** An Inverse3 or Minverse, and any VerseGrip. The service answers each message once, so one is in flight at a time. */
class Inverse3Driver implements HapticDriver {
  readonly name: string;
  readonly limits: DeviceLimits;
  private readonly id: string;
  private readonly rest;
  private readonly grip = createPose();
  private received: string | undefined;
  private awaited = 0;
  private silence = 0;
  private isIntroduced = false;
  /** Whether positions are known to be measured from the middle of the workspace, on the axes that were asked for. */
  private isFrameConfirmed = false;
  private unconfirmedAnswers = 0;
  private wasPushing = false;
  private probes: Record<string, unknown> = {};

  constructor(
    private readonly socket: WebSocket,
    entry: Entry,
    private readonly settings: Inverse3Settings,
  ) {
    const isSmall = entry.config?.type === "minverse";
    this.id = String(entry.device_id);
    this.name = `${isSmall ? "Minverse" : "Inverse3"} ${this.id}`;
    this.limits = {
      maxForce: isSmall ? 2 : 5,
      maxStiffness: 1000,
      maxDamping: 5,
      workspaceRadius: isSmall ? 0.04 : 0.08,
      latency: 0.002,
    };
    this.rest = createPose(undefined, settings.gripRest);
    socket.onmessage = ({ data }): void => {
      this.received = String(data);
      this.awaited = Math.max(0, this.awaited - 1);
    };
  }

  read(reading: DeviceReading, clock: Clock): boolean {
    const { received, socket } = this;
    if (socket.readyState !== socket.OPEN) throw new Error("the Inverse Service closed the connection");
    this.silence = received === undefined ? this.silence + clock.dt : 0;
    if (this.silence > LONGEST_SILENCE) throw new Error("the Inverse Service has stopped answering");
    if (received === undefined) return false;
    this.received = undefined;
    let message: Message;
    try {
      message = JSON.parse(received);
    } catch {
      const culprit = /"\w+":\s*(-?\d+,\d+|-?nan|-?inf\w*)/i.exec(received)?.[0];
      reading.fault = `the service sent text that is not JSON${culprit ? `, at ${culprit}` : ""}`;
      return false;
    }
    const entry = entriesOf(message, "inverse3").find((other) => other?.device_id === this.id);
    if (!entry) throw new Error("the Inverse Service no longer lists it");
    try {
      const problem = ["calibrated", "power_supply"].find((status) => entry.status?.[status] === false);
      if (problem) throw new Error(`status.${problem} is false`);
      // Its Y is away from the user, and its Z up.
      const [x, y, z] = numbers(entry.state, "cursor_position", "xyz");
      const [x0, y0, z0] = Array.from(this.settings.center ?? [0, 0, 0]);
      reading.position.set([x - x0, z - z0, y0 - y]);
      const doubt = this.isFrameConfirmed ? undefined : this.doubtOfFrame(entry, reading.position);
      if (doubt && ++this.unconfirmedAnswers <= SETTLING_ANSWERS) return false;
      if (doubt) throw new Error(doubt);
      this.isFrameConfirmed = true;
      this.readGrip(reading, message);
    } catch (error) {
      reading.fault = messageOf(error);
    }
    return true;
  }

  write(force: Float64Array): void {
    const isPushing = force[0] !== 0 || force[1] !== 0 || force[2] !== 0;
    // A zero does not wait its turn.
    if (this.awaited > 0 && (isPushing || !this.wasPushing)) return;
    const { forceField, preset, center } = this.settings;
    const commands = { set_cursor_force: { [forceField]: { x: force[0], y: -force[2] + 0, z: force[1] } } };
    const configure = this.isFrameConfirmed
      ? undefined
      : { preset: center ? undefined : { preset }, basis: { permutation: BASIS } };
    const profile = this.isIntroduced ? undefined : { profile: { name: "babylon-haptics:plugin" } };
    // An answer has the device's configuration only if it is asked for.
    const session = this.isFrameConfirmed ? undefined : { configure: profile, force_render_full_state: {} };
    this.socket.send(
      JSON.stringify({ inverse3: [{ device_id: this.id, commands, configure }], ...this.probes, session }),
    );
    this.isIntroduced = true;
    this.wasPushing = isPushing;
    this.awaited++;
  }

  close(): Promise<void> {
    return closeSocket(this.socket);
  }

  /** Why the frame cannot be trusted yet, if it cannot. */
  private doubtOfFrame({ config }: Entry, position: Float64Array): string | undefined {
    const { preset, center } = this.settings;
    const given = typeof config?.preset === "object" ? config.preset?.preset : config?.preset;
    const basis = config?.basis?.permutation ?? BASIS;
    if (basis !== BASIS) return `the service keeps its axes at ${JSON.stringify(basis)}, and not "${BASIS}"`;
    if (center || given === preset) return undefined;
    if (given !== undefined)
      return `the service keeps the preset ${JSON.stringify(given)}, and not "${preset}"; set center`;
    // Without the preset the origin is in the device's base, where the handle cannot come.
    return Math.hypot(...position) < this.limits.workspaceRadius
      ? undefined
      : "the service does not confirm its preset; move the handle to the middle of its workspace, or set center";
  }

  private readGrip(reading: DeviceReading, message: Message): void {
    const { grip } = this;
    const kind = GRIP_KINDS.find((name) => entriesOf(message, name).length > 0);
    const entry = kind && entriesOf(message, kind)[0];
    this.probes = entry ? { [kind]: [{ device_id: entry.device_id, commands: { probe_orientation: {} } }] } : {};
    reading.buttons = 0;
    if (!entry || entry.status?.ready === false || entry.status?.awake === false) return;
    grip.set(numbers(entry.state, "orientation", "xyzw"), ROTATION);
    refreshPose(grip);
    multiplyRotations(grip, grip, 1, this.rest, -1);
    reading.rotation.set([grip[3], grip[5], -grip[4], grip[6]]);
    const { a, b, c } = (entry.state?.buttons ?? {}) as Record<string, unknown>;
    reading.buttons = (a || entry.state?.[this.settings.wiredButton] === true ? 1 : 0) | (b ? 2 : 0) | (c ? 4 : 0);
  }
}

/** Connects, and waits for the list of devices that the service opens with. */
async function connect(url: string, host: DriverHost): Promise<[WebSocket, Entry[]]> {
  let first: Promise<string> = Promise.resolve("");
  let timer: ReturnType<typeof setTimeout> | undefined;
  const listen = (opening: WebSocket): void => {
    first = new Promise((resolve) => {
      opening.onmessage = ({ data }): void => resolve(String(data));
    });
  };
  const socket = await openSocket(url, host, listen).catch((error) => {
    throw new Error(`the Inverse Service is not at ${url} (${messageOf(error)}); install Haply Hub and start it`);
  });
  const late = new Promise<string>((resolve) => {
    timer = setTimeout(() => resolve(""), INVENTORY_TIMEOUT);
  });
  try {
    return [socket, entriesOf(JSON.parse(await Promise.race([first, late])), "inverse3")];
  } catch {
    await closeSocket(socket);
    throw new Error(`what answers at ${url} sent no list of devices, so it is not the Inverse Service, 3.1 or later`);
  } finally {
    clearTimeout(timer);
  }
}

export const inverse3: DriverKind<typeof settings> = {
  settings,
  find: async ({ url = DEFAULT_URL }, host) => {
    const [socket, entries] = await connect(url, host);
    await closeSocket(socket);
    return entries.map((entry) => `${entry.config?.type ?? "inverse3"} ${entry.device_id}`);
  },
  open: async (given, host) => {
    const [socket, entries] = await connect(given.url, host);
    const entry = entries.find((other) => given.id === undefined || other.device_id === given.id);
    if (entry) return new Inverse3Driver(socket, entry, given);
    await closeSocket(socket);
    throw new Error(
      `the Inverse Service lists no device${given.id ? ` with id ${given.id}` : ""}; is it plugged in and powered?`,
    );
  },
};
