import { spawnSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { PhysicsShapeType } from "@babylonjs/core/Physics/v2/IPhysicsEnginePlugin.js";
import { PhysicsAggregate } from "@babylonjs/core/Physics/v2/physicsAggregate.js";
import { afterAll, expect, onTestFinished, test } from "vitest";
import { compileForNode } from "../../scripts/bundling.mjs";
import { startBridge } from "../../src/plugin/node/index.js";
import { readRecording, writeRecording } from "../../src/plugin/runtime/recording/recordingFile.js";
import { startBridgeCommand } from "../support/commandLine.js";
import { inCorner, leadTo } from "../support/deviceScenes.js";
import { emulate } from "../support/devices.js";
import { enableHavok } from "../support/physics.js";
import { at, createScene, eventually, floorAndCube, moveAndWait, play } from "../support/scenes.js";

const program = await compileForNode("src/plugin/node/cli.ts");
const folder = mkdtempSync(join(tmpdir(), "haptics-replay-"));
afterAll(() => rmSync(folder, { recursive: true }));
let files = 0;

function replay(bytes, csv = join(folder, `${files}.csv`), flags = []) {
  const path = join(folder, `run ${files++}.bhrec`);
  writeFileSync(path, bytes);
  const result = spawnSync(process.execPath, [program, "replay", path, "--csv", csv, ...flags], { encoding: "utf8" });
  const [header, ...lines] = result.status === 1 ? [""] : readFileSync(csv, "utf8").trim().split("\n");
  const rows = lines.map((line) => Object.fromEntries(line.split(",").map((cell, i) => [header.split(",")[i], cell])));
  return { ...result, rows, csv };
}

test("a run in which a Havok body is pushed replays as recorded", async () => {
  const scene = await enableHavok(createScene());
  const { haptics, cursor, floor, cube } = await floorAndCube({ record: true }, scene);
  cube.node.position.y = 0.02;
  new PhysicsAggregate(floor.node, PhysicsShapeType.BOX, { mass: 0 });
  new PhysicsAggregate(cube.node, PhysicsShapeType.BOX, { mass: 0.05 });
  await haptics.whenReadyAsync();
  await moveAndWait(scene, cursor, at(0.07, 0.01, 0));
  await moveAndWait(scene, cursor, at(0.1, 0.01, 0), { duration: 0.5 });
  await eventually(scene, () => cube.node.position.x).toBeGreaterThan(0.115);
  await haptics.dispose();
  expect(replay(await cursor.takeRecording())).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/as recorded/),
  });
});

test("a bridge takes --device twice, and --hand replays either hand's forces from one recording", async () => {
  const { url } = await startBridgeCommand({ type: "simulated" }, undefined, [
    "--device",
    "simulated",
    "--record",
    join(folder, "kept"),
  ]);
  const { scene, haptics } = await floorAndCube({ device: url });
  for (const [i, cursor] of haptics.cursors.entries()) {
    await moveAndWait(scene, cursor, at(-0.02 * i, 0.01, 0), { lifted: true });
    await moveAndWait(scene, cursor, at(-0.02 * i, -0.002 * (i + 1), 0));
    await eventually(scene, () => cursor.force.y).toBeCloseTo(i + 1, 2);
  }
  await haptics.dispose();
  const kept = () => readdirSync(join(folder, "kept")).filter((name) => name.endsWith(".bhrec"));
  // The file has its name before it has all of its bytes.
  const read = () => readFileSync(join(folder, "kept", kept()[0]));
  await expect.poll(() => readRecording(read()).devices.length).toBe(2);
  const file = read();
  const [first, second, third] = ["1", "2", "3"].map((hand) => replay(file, undefined, ["--hand", hand]));
  expect(first).toMatchObject({ status: 0, stdout: expect.stringMatching(/peak of 1\.00.*hand 1 of 2/s) });
  expect(second).toMatchObject({ status: 0, stdout: expect.stringMatching(/peak of 2\.00.*hand 2 of 2/s) });
  expect(third).toMatchObject({ status: 1, stderr: expect.stringMatching(/--hand must be .* from 1 to 2/) });
});

test("a held object's run replays to the very forces that the page was shown", async () => {
  const { scene, haptics, cursor, cube, floor } = await floorAndCube({ record: true });
  const shown = [];
  haptics.onForceObservable.add(({ force }) => force.y > 0.1 && shown.push(force.y));
  floor.material = "stone";
  haptics.addEffect({ type: "vibration" });
  await moveAndWait(scene, cursor, at(0.1, 0.03, 0));
  cursor.grasp(cube);
  await moveAndWait(scene, cursor, at(0.08, 0.017, 0), { duration: 0.5 });
  await eventually(scene, () => cursor.force.y).toBeGreaterThan(1);
  await haptics.dispose();
  const file = await cursor.takeRecording();
  const { status, stdout, rows, csv } = replay(file);
  expect([status, stdout]).toEqual([0, expect.stringMatching(/are as recorded: the largest difference is 0\.0\./)]);
  const replayed = rows.map((row) => Number(row.replayed_fy_N)).filter((force) => force > 0.1);
  expect(shown.length).toBeGreaterThan(100);
  expect(replayed.join().includes(shown.slice(-100).join())).toBe(true);

  const recording = readRecording(file);
  const without = recording.commands.map((command) =>
    command.type === "effect" ? { type: "dropEffect", id: 9 } : command,
  );
  expect(replay(writeRecording({ ...recording, commands: without }))).toMatchObject({
    status: 2,
    stdout: expect.stringMatching(/differ/),
  });
  for (const [bytes, cause] of [
    [file.slice(0, -9), /cut short or damaged/],
    [Buffer.from("time,force\n"), /not a babylon-haptics recording/],
    [file.with(4, 9), /version 9/],
    [new Uint8Array(0), /not a babylon-haptics recording/],
  ]) {
    expect(replay(bytes)).toMatchObject({ status: 1, stderr: expect.stringMatching(cause) });
  }
  expect(replay(file, csv)).toMatchObject({ status: 1, stderr: expect.stringMatching(/already exists/) });
});

test("a run recorded at the bridge replays with its device's faults", async () => {
  const { desk, options } = await emulate("joystick");
  const recordings = [];
  const bridge = await startBridge({ ...options, port: 0, onRecording: (file) => recordings.push(file) });
  onTestFinished(() => bridge.close());
  const { scene, haptics } = await inCorner({ device: bridge.url }, false, 0.05);
  await leadTo(scene, desk, [0.014, 0, 0]);
  for (const [fault, state] of [
    ["isGarbling", "faulty"],
    ["isSilent", "waiting"],
    ["isUnplugged", "disconnected"],
  ]) {
    for (const isOn of [true, false]) {
      desk[fault] = isOn;
      await eventually(scene, () => haptics.deviceState).toBe(isOn ? state : "ready");
      await play(scene, 100);
    }
  }
  await expect(haptics.cursor.takeRecording()).rejects.toThrow(/--record/);
  await haptics.dispose();
  await expect.poll(() => recordings.length).toBe(1);
  const { status, rows } = replay(recordings[0]);
  expect(status).toBe(0);
  expect(rows.map(({ state }) => state)).toEqual(
    expect.arrayContaining(["ready", "faulty", "waiting", "disconnected"]),
  );
  expect(Math.min(...rows.map((row) => Number(row.sent_fx_N)))).toBeLessThan(-0.35);
});
