import { mkdir, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { startBridge } from "../bridge/server/bridge.js";
import { type DeviceOptions, DRIVERS } from "../devices/drivers.js";
import { createHost } from "../devices/host.js";
import { messageOf, numberFrom, oneOf, parse, printable } from "../math/validation.js";
import { BAKE_TOOLS } from "../shapes/shape.js";
import { bakeModel } from "./bakeModel.js";
import { checkInTerminal } from "./checkCommand.js";
import { listDevices } from "./deviceList.js";
import { replayFile } from "./replayFile.js";

const TYPES = Object.keys(DRIVERS).filter((type) => type !== "custom");
const USAGE = `Usage:
  babylon-haptics devices [--device TYPE [--set NAME=VALUE]...]
      Lists the devices that it finds, and says what the others lack.
  babylon-haptics check --device TYPE [--set NAME=VALUE]... [--time-limit SECONDS]
      Run it first on any device. You move the handle each way, and it pushes with at most 0.5 N on each axis.
      It ends with the settings to use, and a report. It exits with 0 if the device passes, 1 on an error, and otherwise 2.
  babylon-haptics bridge [--device TYPE [--set NAME=VALUE]...]... [--port N] [--host ADDRESS] [--origin ORIGIN]... [--token TEXT] [--record FOLDER]
      Runs the force loop beside the device, for a page. Without --device it is the simulated one.
      Several devices share one world; each --set is for the --device before it.
  babylon-haptics bake MODEL [--out FILE] [--tools point,rigid,line] [--each] [--right-handed] [--scale N]
      Bakes a .glb, .gltf, .obj, .stl or .babylon file: the proxies saved in it, or else all of it, or with --each every mesh.
      Give the handedness and the scale that your scene will have.
  babylon-haptics replay RECORDING [--csv FILE] [--hand N]
      Works out a recorded run's forces again. It exits with 2 if they differ. --hand picks one of several devices, from 1.

TYPE is one of: simulated, ${TYPES.join(", ")}; and for check and bridge, custom.
A VALUE is read as JSON if it is that, as in --set fullScaleForce=8 --set limits.maxForce=2`;

const DEVICE_FLAGS = { device: { type: "string" }, set: { type: "string", multiple: true } } as const;

function readSettings(pairs: string[] = []): Record<string, unknown> {
  const settings: Record<string, unknown> = {};
  for (const pair of pairs) {
    const [, group, name, text] = /^(?:(limits|options)\.)?([a-zA-Z]+)=(.*)$/s.exec(pair) ?? [];
    if (!name) throw new RangeError(`--set needs NAME=VALUE, but has ${JSON.stringify(pair)}`);
    let value: unknown = text;
    try {
      // An id such as 1204 is text, though it looks like a number.
      if (!["id", "name", "path"].includes(name)) value = JSON.parse(text);
    } catch {}
    Object.assign(settings, group ? { [group]: { ...(settings[group] as object), [name]: value } } : { [name]: value });
  }
  return settings;
}

async function devices(args: string[]): Promise<void> {
  const { device, set } = parseArgs({ args, options: DEVICE_FLAGS }).values;
  if (device !== undefined && device !== "simulated" && !TYPES.includes(device)) {
    throw new RangeError(`--device must be one of simulated, ${TYPES.join(", ")}`);
  }
  if (set && !device) throw new RangeError("--set needs --device");
  const settings = Object.fromEntries(
    TYPES.filter((type) => type === (device ?? type)).map((type) => [type, readSettings(set)]),
  );
  console.log((await listDevices(await createHost(import.meta.url), settings)).join("\n"));
}

async function check(args: string[]): Promise<void> {
  const {
    device,
    set,
    "time-limit": limit,
  } = parseArgs({ args, options: { ...DEVICE_FLAGS, "time-limit": { type: "string" } } }).values;
  if (!device || !Object.hasOwn(DRIVERS, device))
    throw new RangeError(
      `check needs --device, one of ${TYPES.join(", ")} or custom. "babylon-haptics devices" lists what is there`,
    );
  const timeLimit =
    limit === undefined ? undefined : parse("check", numberFrom(1, 3600), Number(limit) || limit, "--time-limit");
  process.exitCode = await checkInTerminal({ ...readSettings(set), type: device } as DeviceOptions, timeLimit);
}

async function save(folder: string, file: Uint8Array): Promise<void> {
  const path = join(folder, `${new Date().toISOString().replaceAll(":", "-")}.bhrec`);
  await writeFile(path, file, { flag: "wx" });
  console.log(`The run is saved as ${path}`);
}

async function replay(args: string[]): Promise<void> {
  const { values, positionals } = parseArgs({
    args,
    options: { csv: { type: "string" }, hand: { type: "string" } },
    allowPositionals: true,
  });
  if (positionals.length !== 1) throw new RangeError("replay needs one recording");
  const { summary, isSame } = await replayFile(
    positionals[0],
    values.csv,
    values.hand === undefined ? undefined : Number(values.hand),
  );
  console.log(summary);
  if (!isSame) process.exitCode = 2;
}

async function bake(args: string[]): Promise<void> {
  const [text, flag] = [{ type: "string" }, { type: "boolean", default: false }] as const;
  const options = { out: text, tools: text, scale: text, each: flag, "right-handed": flag };
  const { values, positionals } = parseArgs({ args, options, allowPositionals: true });
  if (positionals.length !== 1) throw new RangeError("bake needs one model");
  const [model] = positionals;
  const summary = await bakeModel({
    model,
    out: values.out ?? `${model.replace(/\.[^./\\]*$/, "")}.bhbake`,
    tools: values.tools
      ?.split(",")
      .map((name) => parse("bake", oneOf([...BAKE_TOOLS, "sphere", "gripper"]), name.trim(), "each of --tools")),
    scale: parse("bake", numberFrom(1e-9, 1e9), Number(values.scale ?? 1) || values.scale, "--scale"),
    isEach: values.each,
    isRightHanded: values["right-handed"],
  });
  console.log(summary);
}

async function bridge(args: string[]): Promise<void> {
  const text = { type: "string" } as const;
  const options = {
    ...DEVICE_FLAGS,
    device: { ...text, multiple: true },
    port: text,
    host: text,
    token: text,
    record: text,
    origin: { ...text, multiple: true },
  } as const;
  const { values, tokens } = parseArgs({ args, options, tokens: true });
  const { device: types = ["simulated"], port, host, token, origin, record } = values;
  // A --set before the first --device is that device's.
  const pairs: string[][] = types.map(() => []);
  let devicesSoFar = 0;
  for (const given of tokens) {
    if (given.kind === "option" && given.name === "device") devicesSoFar++;
    if (given.kind === "option" && given.name === "set")
      pairs[Math.max(0, devicesSoFar - 1)].push(given.value as string);
  }
  if (port !== undefined && !/^\d+$/.test(port))
    throw new RangeError(`--port must be a whole number, but is ${JSON.stringify(port)}`);
  if (record !== undefined) await mkdir(record, { recursive: true });
  const { url } = await startBridge({
    device: types.map((type, i) => ({ ...readSettings(pairs[i]), type }) as DeviceOptions),
    port: port === undefined ? undefined : Number(port),
    host,
    token,
    origins: origin,
    onRecording: record === undefined ? undefined : (file): Promise<void> => save(record, file),
    log: (line) => console.log(printable(line)),
  });
  console.log(
    `The bridge is listening, for the ${types.join(" and ")} device${types.length > 1 ? "s" : ""}. Ctrl+C stops the force and ends it. In the page:`,
  );
  console.log(`enableHaptics(scene, { device: "${url}" })`);
}

const COMMANDS: Record<string, (args: string[]) => Promise<void>> = { devices, check, bridge, bake, replay };
const [command, ...args] = process.argv.slice(2);
if ([command, ...args].some((word) => word === "--help" || word === "-h")) console.log(USAGE);
else {
  const run = Object.hasOwn(COMMANDS, command ?? "")
    ? COMMANDS[command](args)
    : Promise.reject(new Error(`it needs a command.\n\n${USAGE}`));
  run.catch((error) => {
    console.error(`babylon-haptics: ${messageOf(error)}`);
    process.exitCode = 1;
  });
}
