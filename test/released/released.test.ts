/** Each folder here holds files that one release wrote. They are never changed, and every later release must open them. */
import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { HapticProxy } from "babylon-haptics";
import { loadModelAsync } from "babylon-haptics/models";
import { describe, expect, test } from "vitest";
import { replay as replayChess } from "../../src/demo-game/chess/rules/record.js";
import { SAVED_GAME } from "../../src/demo-game/chess/rules/savedGame.js";
import { SAVED_ROUND } from "../../src/demo-game/golf/play/savedRound.js";
import { GameStore } from "../../src/demo-game/stage/gameStore.js";
import { readRecording } from "../../src/plugin/runtime/recording/recordingFile.js";
import { replay } from "../../src/plugin/runtime/recording/replay.js";
import { solverChangesSince } from "../../src/plugin/runtime/recording/solverChanges.js";
import { at, createScene, enabled, press } from "../support/scenes.js";
import { distance, norm } from "../support/simulate.js";

function read(name) {
  const bytes = readFileSync(new URL(`0.1.0/${name}`, import.meta.url));
  return name.endsWith(".gz") ? gunzipSync(bytes) : bytes;
}

async function open(name, options) {
  const stage = await enabled(createScene(), options);
  await loadModelAsync(stage.scene, name, async () => read(name));
  return { ...stage, proxyOf: (node) => HapticProxy.Get(stage.scene.getNodeByName(node)) };
}

describe("of release 0.1.0", () => {
  test.each(["scene.babylon", "scene.glb"])("%s keeps every setting, and feels as it did", async (name) => {
    const stage = await open(name);
    const { proxyOf } = stage;
    await stage.haptics.whenReadyAsync();
    expect(proxyOf("held")).toMatchObject({
      graspable: true,
      mass: 0.2,
      contact: "lmd",
      cutoff: 0.003,
      detail: { tolerance: 0.01, velocityTime: 0, viewAngle: 0.001, timeBudget: 0 },
      material: { preset: "wood", hardness: 0.5, texture: { pattern: "waves", height: 0 }, tap: null },
      effects: [{ type: "constant" }],
    });
    expect(norm(proxyOf("held").effects[0].force)).toBeCloseTo(Math.hypot(0.2, 0.1), 9);
    expect([proxyOf("group").material, proxyOf("child")]).toEqual(["ice", null]);
    expect(proxyOf("soft").volume).toMatchObject({
      voxels: 4000,
      stiffness: 0.4,
      regions: [{ radius: 0.01, pinned: true }],
    });
    // 2 mm at 500 N/m, by each one's hardness. The texture is 2 mm high, and the press starts from its base.
    for (const [x, newtons] of [
      [0, 0.5],
      [0.2, 0.25],
      [-0.2, 1],
      [0.4, 2],
      [-0.4, 0.4],
    ]) {
      expect((await press(stage, at(x, 0, 0))).y).toBeCloseTo(newtons, 1);
    }
    expect(stage.errors).toEqual([]);
  });

  test.each([
    ["all.bhbake.gz", "boxes", []],
    ["point.bhbake", "clods", ["clods"]],
  ])("%s is used, and only what it lacks is baked", async (file, stage, baked) => {
    const { haptics, proxyOf, errors, ...rest } = await open("scene.glb");
    const stages = new Set();
    haptics.onBakeProgressObservable.add(
      (progress) => progress.proxy.bakeState?.origin === "bake" && stages.add(progress.stage),
    );
    expect(await haptics.loadBakedAsync(read(file))).toBe(3);
    await haptics.whenReadyAsync();
    expect([proxyOf("ball").bakeState, [...stages], errors]).toEqual([
      expect.objectContaining({ stage, triangleCount: 576 }),
      baked,
      [],
    ]);
    expect((await press(rest, at(0, 0, 0.3))).length()).toBeCloseTo(1, 1);
  });

  test.each([
    ["mouse.bhrec.gz", 1821, 1.896],
    ["motor.bhrec.gz", 1117, 0.47],
  ])("%s gives every tick, with the recorded forces or the reason for others", (file, count, peak) => {
    const recording = readRecording(read(file));
    const ticks = Array.from(replay(recording), ({ recorded, replayed }) => ({
      recorded: [...recorded],
      replayed: [...replayed],
    }));
    expect([ticks.length, Math.max(...ticks.map(({ recorded }) => norm(recorded.slice(0, 3))))]).toEqual([
      count,
      expect.closeTo(peak, 3),
    ]);
    const errors = ticks.map(({ recorded, replayed }) => distance(recorded, replayed));
    // The point pushes a Havok body in ticks 1645 to 1687 of the mouse's. It now feels that body's friction otherwise.
    const differing = errors.flatMap((error, tick) => (error < 1e-6 ? [] : tick));
    expect([differing[0], differing.at(-1)]).toEqual(file.startsWith("mouse") ? [1645, 1687] : [undefined, undefined]);
    expect(Math.max(...errors)).toBeLessThan(0.01);
    expect(solverChangesSince(recording.solver).join()).toMatch(/friction of a moving body/);
    const torqueError = Math.max(
      ...ticks.map(({ recorded, replayed }) => distance(recorded.slice(3), replayed.slice(3))),
    );
    if (file.startsWith("mouse")) expect(torqueError).toBeLessThan(1e-6);
    else expect(solverChangesSince(recording.solver).join()).toMatch(/torque to a motor/);
  });

  test("a recording that the simulation cannot follow still gives every tick, and says why", () => {
    const recording = readRecording(read("mouse.bhrec.gz"));
    const commands = recording.commands.map((command) =>
      command.type === "shape" ? { ...command, buffer: new ArrayBuffer(400) } : command,
    );
    const ticks = Array.from(replay({ ...recording, commands }), ({ failure, recorded }) => [
      failure,
      norm(recorded.slice(0, 3)),
    ]);
    expect([ticks.length, ticks.at(-1)[0]]).toEqual([1821, expect.stringMatching(/not a baked shape/)]);
    expect(Math.max(...ticks.map(([, newtons]) => newtons))).toBeCloseTo(1.896, 3);
  });

  function loadGame(name, format) {
    const items = JSON.parse(read(`${name}.localStorage`));
    return new GameStore(format, expect.fail, () => ({ getItem: (key) => items[key] ?? null })).load();
  }

  test("a saved chess game goes on from its position", () => {
    const { record, players } = loadGame("chess", SAVED_GAME);
    expect(replayChess(record).fen()).toBe("rQbq1rk1/pp2bppp/4pn2/8/8/8/PPPP1PPP/RNBQKBNR w KQ - 1 6");
    expect([record.tags, players]).toEqual([
      { White: "Ä", Event: 'a "b"' },
      { computer: "b", level: 1 },
    ]);
  });

  test("a saved round of golf has its scores and its lie", () => {
    expect(loadGame("golf", SAVED_ROUND)).toEqual({
      hole: 0,
      strokes: 2,
      scores: [null, 3, 8, null],
      lie: [0.42, -1.8],
    });
  });
});
