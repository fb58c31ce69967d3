import { spawnSync } from "node:child_process";
import { once } from "node:events";
import { pathToFileURL } from "node:url";
import { enableHaptics, HapticProxy } from "babylon-haptics";
import fc from "fast-check";
import { describe, expect, onTestFinished, test } from "vitest";
import { WebSocket, WebSocketServer } from "ws";
import { readPageMessage } from "../../src/plugin/bridge/server/pageMessages.js";
import { resolveMaterial } from "../../src/plugin/materials/material.js";
import { createPose } from "../../src/plugin/math/pose.js";
import { listDevices } from "../../src/plugin/node/deviceList.js";
import { startBridge } from "../../src/plugin/node/index.js";
import { MaterialSender } from "../../src/plugin/runtime/transport/materialWire.js";
import { BRIDGE_PROTOCOL, decode, encode } from "../../src/plugin/runtime/transport/wire.js";
import { Desk } from "../emulators/desk.js";
import { DualSenseEmulator } from "../emulators/hidDevices.js";
import { nodeHid } from "../emulators/transports.js";
import { program, startBridgeCommand } from "../support/commandLine.js";
import { inCorner, leadTo } from "../support/deviceScenes.js";
import { emulate, SERIAL } from "../support/devices.js";
import { at, createCube, createScene, eventually, play } from "../support/scenes.js";
import { distance, norm } from "../support/simulate.js";
import { expectSoftBlock } from "../support/softBlock.js";

async function bridgeFor(options) {
  const bridge = await startBridge({ device: "simulated", port: 0, ...options });
  onTestFinished(() => bridge.close());
  return bridge;
}

/** Resolves to the handshake's status, or to the socket once the device is ready. */
function knock(url, options = { origin: "http://localhost:5173" }, protocol = BRIDGE_PROTOCOL) {
  const socket = new WebSocket(url, protocol, options).on("error", () => {});
  onTestFinished(() => socket.terminate());
  return new Promise((resolve) => {
    socket.on("unexpected-response", (_, response) => resolve(response.statusCode));
    socket.once("message", () => resolve(socket));
  });
}

async function pressing(isRightHanded = false) {
  const { desk, options } = await emulate("joystick");
  const bridge = await bridgeFor(options);
  const parts = await inCorner({ device: bridge.url }, isRightHanded, 0.05);
  await leadTo(parts.scene, desk, [0.014, 0, -0.016]);
  await eventually(parts.scene, () => distance(desk.force, [-0.4, 0, 0.6])).toBeLessThan(0.03);
  return { ...parts, desk, bridge, socket: parts.haptics.loop.loops[0].socket };
}

describe("through the bridge", () => {
  test.each([false, true])(
    "a page feels its scene, with textures and a held object (right-handed: %s)",
    async (isRightHanded) => {
      const { scene, haptics, cursor, desk, toScene } = await pressing(isRightHanded);
      await eventually(scene, () => distance(cursor.force.asArray(), toScene(desk.force))).toBeLessThan(0.004);
      await leadTo(scene, desk, [0, 0, 0]);
      const image = { width: 1, height: 1, data: [1] };
      const cube = new HapticProxy(createCube(scene, "cube", 0.01, at(0, 0, 0)), {
        graspable: true,
        material: { texture: { image, height: 0.002 } },
      });
      await haptics.whenReadyAsync();
      cursor.grasp(cube);
      await haptics.whenReadyAsync();
      await leadTo(scene, desk, [0.012, 0, 0]);
      await eventually(scene, () => [desk.force[0], cube.node.position.x]).toEqual([
        expect.closeTo(-0.91, 1),
        expect.closeTo(0.003, 3),
      ]);
      await haptics.dispose();
      await expect.poll(() => [norm(desk.force), desk.isOpen]).toEqual([0, 0]);
    },
  );

  test("a soft block is felt, drawn dented, and drawn whole again", async () => {
    await expectSoftBlock({ device: (await bridgeFor({})).url });
  });

  test("a page that stops answering gets zero, and its force back when it answers", async () => {
    const { scene, desk, socket } = await pressing();
    socket.pause();
    await expect.poll(() => norm(desk.force)).toBe(0);
    socket.resume();
    await eventually(scene, () => norm(desk.force)).toBeGreaterThan(0.6);
  });

  test("a mesh that is refreshed under the handle goes on pushing it", async () => {
    const { scene, haptics, desk } = await pressing();
    const [wall] = scene.meshes;
    wall.setVerticesData(
      "position",
      wall.getVerticesData("position").map((value) => 1.02 * value),
    );
    HapticProxy.Get(wall).refresh();
    await haptics.whenReadyAsync();
    await eventually(scene, () => desk.force[0]).toBeCloseTo(-0.6, 1);
  });

  test.each([
    ["is cut", ({ socket }) => socket.terminate(), /connection was lost/],
    ["is closed", ({ bridge }) => bridge.close(), /the bridge was closed/],
    ["gets nonsense", ({ socket }) => socket.send(encode({ type: "dropBody", id: -1 })), /id must be a whole number/],
  ])("a connection that %s leaves zero, and the page is told", async (_, cause, message) => {
    const parts = await pressing();
    await cause(parts);
    await expect
      .poll(() => [norm(parts.desk.force), parts.desk.isOpen, parts.haptics.deviceState])
      .toEqual([0, 0, "stopped"]);
    expect(parts.errors).toEqual([expect.stringMatching(message)]);
  });

  test("a device that is not there is explained to the page, without the token", async () => {
    const { url } = await bridgeFor({ device: { type: "dhd", library: "./no-such-library.so" } });
    await expect(enableHaptics(createScene(), { device: url })).rejects.toThrow(/no-such-library\.so does not load/);
    const refusal = await enableHaptics(createScene(), { device: `${url}0` }).catch((error) => error.message);
    expect([/could not be reached .*401/.test(refusal), refusal.includes("token=")]).toEqual([true, false]);
  });
});

test("a page of the first release is sent only what it knows", async () => {
  const socket = new WebSocket((await bridgeFor({})).url, BRIDGE_PROTOCOL, { origin: "http://localhost" });
  onTestFinished(() => socket.terminate());
  const { type, device } = decode((await once(socket, "message"))[0]);
  expect([type, Object.keys(device.limits).filter((name) => /angular|opening|grip/i.test(name))]).toEqual([
    "ready",
    [],
  ]);
});

test("a bridge that accepts and then says nothing is given up", async () => {
  const server = new WebSocketServer({ host: "127.0.0.1", port: 0 });
  onTestFinished(() => void server.close());
  await once(server, "listening");
  const device = `ws://127.0.0.1:${server.address().port}/?token=0`;
  await expect(enableHaptics(createScene(), { device })).rejects.toThrow(/did not start: it has stopped answering/);
});

test("the handshake checks the origin and the token, and lets in one page at a time", async () => {
  const { url } = await bridgeFor({ origins: ["https://lab.example/page"] });
  expect(url).toMatch(/^ws:\/\/127\.0\.0\.1:\d+\/\?token=[0-9a-f]{32}$/);
  for (const origin of [
    undefined,
    "null",
    "https://other.example",
    "http://localhost.other.example",
    "http://lab.example",
    "file://localhost",
  ]) {
    expect(await knock(url, { origin })).toBe(403);
  }
  for (const wrong of [url.split("?")[0], `${url}0`, url.slice(0, -1)]) expect(await knock(wrong)).toBe(401);
  expect(await knock(url, undefined, "babylon-haptics.0")).toBe(400);
  const first = await knock(url, { origin: "https://lab.example" });
  expect(await knock(url)).toBe(409);
  first.close();
  await expect.poll(async () => (await knock(url)) instanceof WebSocket).toBe(true);
});

const material = new MaterialSender(() => {}).pack(resolveMaterial("test", {}));
const MESH = {
  type: "mesh",
  id: 1,
  positions: Float64Array.of(0, 0, 0, 1, 0, 0, 0, 1, 0),
  indices: Uint32Array.of(0, 1, 2),
  uvs: new Float32Array(0),
};
const BODY = { type: "body", id: 1, shape: 1, pose: createPose(), material };
const INPUTS = { type: "inputs", records: Float64Array.of(0, 0, 1, 2, 3, 0, 0, 0, 1, 1, 0, 0) };

test.each([
  ["a body with no shape", [BODY], /there is no shape 1/],
  ["a body twice", [MESH, BODY, BODY], /body 1 is there already/],
  ["a bad mesh", [{ ...MESH, indices: Uint32Array.of(0, 1, 9) }], /index 9, which is out of range/],
  ["a negative hardness", [MESH, { ...BODY, material: { ...material, hardness: -1 } }], /material\.hardness must be/],
  ["a pose that is NaN", [{ type: "inputs", records: INPUTS.records.with(2, Number.NaN) }], /records must be/],
  [
    "a spring that repels",
    [{ type: "effect", id: 1, spec: { type: 1, target: 1, values: new Float64Array(14).with(6, -1) } }],
    /no negative size/,
  ],
  ["a choice of device", [{ type: "open", library: "x" }], /type must be one of/],
  ["a flood", Array(70_000).fill({ type: "dropBody", id: 1 }), /over 5000 messages a second/],
])("%s ends the session with its cause, and the bridge goes on", async (_, messages, cause) => {
  const { url } = await bridgeFor({});
  const socket = await knock(url);
  const failure = new Promise((resolve) =>
    socket.on("message", (data) => decode(data).type === "failed" && resolve(decode(data).message)),
  );
  const encoded = new Map([...new Set(messages)].map((message) => [message, encode(message)]));
  for (const message of messages) socket.send(encoded.get(message));
  expect(await failure).toMatch(cause);
  await expect.poll(async () => (await knock(url)) instanceof WebSocket).toBe(true);
});

test("a mutated message is refused, or has only finite numbers outside its mesh", () => {
  const numbersIn = (value) =>
    typeof value === "object" && value
      ? Object.values(value).flatMap(numbersIn)
      : typeof value === "number"
        ? [value]
        : [];
  const edits = fc.array(
    fc.tuple(fc.nat(), fc.oneof(fc.nat(255), fc.constantFrom(...Buffer.from('-0123456789e".\xff\x7f', "latin1")))),
    { maxLength: 3 },
  );
  const outcomes = { read: 0, refused: 0 };
  const property = fc.property(fc.constantFrom(MESH, BODY, INPUTS), edits, (message, changes) => {
    const bytes = encode(message);
    for (const [place, byte] of changes) bytes[place % bytes.length] = byte;
    let read;
    try {
      read = readPageMessage(bytes, 1);
    } catch (error) {
      outcomes.refused++;
      return error instanceof RangeError || error instanceof SyntaxError;
    }
    outcomes.read++;
    return read.type === "mesh" || numbersIn(read).every(Number.isFinite);
  });
  fc.assert(property, { seed: 9, numRuns: 5000 });
  expect(Math.min(outcomes.read, outcomes.refused)).toBeGreaterThan(500);
});

describe("the command", () => {
  const run = (...args) => spawnSync(process.execPath, [program, ...args], { encoding: "utf8" });

  /** In a process of its own, with the handle pushed by 0.25 N. */
  async function bridged(kind) {
    const { desk, options } = await emulate(kind);
    const { child, url } = await startBridgeCommand({ ...options.device, "limits.maxForce": 0.25 });
    const parts = await inCorner({ device: url }, false, kind === "2diy" ? 0.04 : 0.08);
    await leadTo(parts.scene, desk, [0.014, 0, 0]);
    await eventually(parts.scene, () => desk.force[0]).toBeCloseTo(-0.25, kind === "2diy" ? 2 : 3);
    return { ...parts, desk, child };
  }

  test("a bridge that is killed is not said to have taken the force off", async () => {
    const { child, errors } = await bridged("inverse3");
    child.kill("SIGKILL");
    await expect.poll(() => errors.at(-1)).toMatch(/may be keeping its last force.*connection was lost/);
  });

  test.runIf(SERIAL.length > 0).each(["SIGKILL", "SIGSTOP"])("%s to the bridge leaves a 2DIY slack", async (signal) => {
    const { child, desk } = await bridged("2diy");
    child.kill(signal);
    await expect.poll(() => norm(desk.force)).toBe(0);
  });

  test("a page that is busy for 300 ms at a time keeps its force", async () => {
    const custom = pathToFileURL("test/emulators/customDriver.mjs").href;
    const driver = `import open from "${custom}"; export default () => open({ buffer: new ArrayBuffer(96) })`;
    const module = `data:text/javascript,${encodeURIComponent(driver)}`;
    const { url } = await startBridgeCommand({ type: "custom", module });
    const { scene, haptics } = await inCorner({ device: url }, false, 0.1);
    haptics.addEffect({ type: "constant", force: [0, 0.5, 0] });
    await eventually(scene, () => haptics.cursor.force.y).toBeCloseTo(0.5, 3);
    const forces = [];
    haptics.onForceObservable.add(({ force }) => forces.push(force.y));
    for (let stall = 0; stall < 5; stall++) {
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 300);
      await play(scene, 50);
    }
    // Cutting it for each stall would leave it whole on a tenth of the ticks. A busy machine may cut it for a moment.
    expect(forces.filter((force) => force > 0.49).length / forces.length).toBeGreaterThan(0.7);
    expect(forces.length).toBeGreaterThan(500);
  });

  test("bridge prints its address, and SIGINT leaves zero at the device", async () => {
    const { child, desk } = await bridged("inverse3");
    child.kill("SIGINT");
    expect([(await once(child, "exit"))[1], norm(desk.force)]).toEqual(["SIGINT", 0]);
  });

  test("devices lists the simulated one, and says what another lacks", () => {
    const { stdout, status } = run("devices", "--device", "dhd", "--set", "library=./no-such-library.so");
    expect([status, stdout]).toEqual([
      0,
      expect.stringMatching(/^simulated +found.*\ndhd +unavailable: .*install the Force Dimension SDK/),
    ]);
  });

  test.each([
    [[], /needs a command/],
    [["bridge", "--port", "http"], /--port must be a whole number/],
    [["bridge", "--port", "0", "--device", "2diy"], /device\.model is required/],
    [["bridge", "--port", "0", "--origin", "*"], /must be an origin/],
    [["devices", "--wat"], /--wat/],
  ])("%j fails with its cause", (args, message) => {
    expect(run(...args)).toMatchObject({ status: 1, stderr: expect.stringMatching(message) });
  });
});

test("the list of devices names what it finds, and keeps a device's name from controlling the terminal", async () => {
  const pad = new DualSenseEmulator(new Desk());
  pad.info.product = "Pad\x1b[2J";
  const { modules } = nodeHid(pad);
  const require = (name) => modules[name] ?? JSON.parse(`{ "${name}`);
  const lines = await listDevices({ isNode: true, require }, { dualsense: {}, spacemouse: {}, "2diy": {} });
  expect(lines.slice(1)).toEqual([
    "dualsense    found: Pad [2J",
    "spacemouse   none found",
    expect.stringMatching(/^2diy +unavailable: /),
  ]);
});
