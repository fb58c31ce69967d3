import { readFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { FreeCamera } from "@babylonjs/core/Cameras/freeCamera.js";
import { NullEngine } from "@babylonjs/core/Engines/nullEngine.js";
import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { Scene } from "@babylonjs/core/scene.js";
import { enableHaptics } from "babylon-haptics";
import { DEFAULT_POSITION } from "chess.js";
import { Carrier } from "../../src/demo-game/chess/play/carrier.js";
import { layOut } from "../../src/demo-game/chess/rules/layout.js";
import { ChessSet } from "../../src/demo-game/chess/scene/chessSet.js";
import { loadModels } from "../../src/demo-game/stage/models.js";
import { createGolf } from "../support/golf.js";
import { enableHavok } from "../support/physics.js";
import { percentile } from "../support/simulate.js";
import { judged, mean, percent, table } from "./report.js";
import { emptyLoopRate } from "./servo.js";

const [WARM_SECONDS, SECONDS] = [10, 15];
const workspaceOf = (radius) => ({ center: Vector3.Zero(), radius });

/** The knight is dragged on the board, and every few seconds through the pawns. */
async function chess(scene) {
  await enableHavok(scene);
  const stage = { scene, isPlain: true, castShadow: () => {} };
  const models = await loadModels(stage, readFileSync("assets/chess.glb"));
  const set = new ChessSet(stage, models, layOut(DEFAULT_POSITION, []));
  const haptics = await enableHaptics(scene, { workspace: workspaceOf(0.25) });
  await haptics.whenReadyAsync();
  const knight = Object.assign(set.pieceOn("g1"), { isHeld: true });
  const carrier = new Carrier(set, knight, haptics.cursor);
  const eachFrame = (time) => {
    carrier.lowering = time > 1 ? 1 : 0;
    carrier.goal.set(0.13 * Math.sin(1.3 * time), 0, 0.12 * Math.cos(time + 1));
    carrier.update(1 / 60);
    set.update(1 / 60);
  };
  return { haptics, eachFrame };
}

/** Putts and chips at the windmill, with the club scraped on the green before each. */
async function golf(scene) {
  const { round, haptics } = await createGolf(scene, { workspace: workspaceOf(0.65) });
  let [addressed, shots] = [0, 0];
  const eachFrame = (time) => {
    if (round.phase === "finished" || round.course.index !== 2) round.startHole(2);
    if (round.phase !== "address") addressed = time;
    const since = time - addressed;
    round.hand.offset = since > 0.3 && since < 1.3 ? new Vector3(0.05 * Math.sin(6 * since), -0.012, 0) : undefined;
    if (since < 1.6 || round.hand.isSwinging) return;
    round.chooseClub(shots++ % 2 ? "wedge" : "putter");
    round.aim.power = 0.25;
    round.hand.swing();
  };
  return { haptics, eachFrame };
}

async function measure(game, program) {
  const scene = Object.assign(new Scene(new NullEngine()), { useRightHandedSystem: true });
  new FreeCamera("camera", new Vector3(0, 1, 1), scene);
  const { haptics, eachFrame } = await game(scene);
  let spent = 0;
  // All that the plugin does in a frame: its exchange with the workers, and its part in each step of Havok.
  for (const [owner, name] of [
    [haptics, "exchange"],
    [haptics.bodies.physics, "steerLoans"],
  ]) {
    const work = owner[name].bind(owner);
    owner[name] = (...values) => {
      const start = performance.now();
      work(...values);
      spent += performance.now() - start;
    };
  }
  const start = performance.now();
  const run = async (seconds) => {
    const frames = [];
    for (const end = performance.now() + 1000 * seconds; performance.now() < end; await sleep(14)) {
      eachFrame((performance.now() - start) / 1000);
      spent = 0;
      scene.render();
      frames.push(spent);
    }
    return frames;
  };
  await run(WARM_SECONDS);
  const times = [];
  haptics.onForceObservable.add(({ time }) => times.push(time));
  const [frames, seconds] = [[], []];
  for (let second = 0; second < SECONDS; second++) {
    frames.push(...(await run(1)));
    seconds.push(haptics.stats.tickMicroseconds);
  }
  // The statistics are of one second, and a game has busy ones and quiet ones.
  const [p50, p99] = ["p50", "p99"].map((field) =>
    percentile(
      seconds.map((own) => own[field]),
      0.5,
    ),
  );
  const rate = (times.length - 1) / (times.at(-1) - times[0]);
  // What the scheduler alone takes from a loop while the game's other threads run.
  const [besideRate] = await Promise.all([emptyLoopRate(program), run(12)]);
  await haptics.dispose();
  scene.dispose();
  return { frames, p50, p99, rate, besideRate };
}

export async function benchGames(program) {
  const rows = [];
  for (const [name, game] of Object.entries({ chess, golf })) {
    const { rate, besideRate, frames, p50, p99 } = await measure(game, program);
    const emptyRate = await emptyLoopRate(program);
    rows.push({
      Game: name,
      "Servo / empty loop (Hz)": `${rate.toFixed(0)} / ${emptyRate.toFixed(0)}`,
      "Ticks kept": judged(`${name} ticks`, percent(rate / emptyRate), rate / emptyRate >= 0.97),
      "An empty loop beside the game": percent(besideRate / emptyRate),
      "Tick, p50 / p99 (µs)": judged(`${name} tick`, `${p50.toFixed(0)} / ${p99.toFixed(0)}`, p50 < 60),
      "Plugin in a frame, mean (ms)": judged(`${name} frame`, mean(frames).toFixed(2), mean(frames) < 1),
      "p99 (ms)": percentile(frames, 0.99).toFixed(2),
    });
  }
  table(
    `The games under NullEngine, over ${SECONDS} s (target: 97% of ticks, a median tick of 60 µs, 1 ms a frame)`,
    rows,
  );
}
