import { readFileSync } from "node:fs";
import { enableHaptics } from "babylon-haptics";
import { createLooks } from "../../src/demo-game/golf/course/looks.js";
import { GolfRound } from "../../src/demo-game/golf/play/golfRound.js";
import { loadModels } from "../../src/demo-game/stage/models.js";
import { enableHavok } from "./physics.js";

/** The golf game in a right-handed scene without a page, with its fine models baked. */
export async function createGolf(scene, options = {}) {
  const stage = { scene, isPlain: true, castShadow: () => {} };
  await enableHavok(scene);
  const [equipment, models] = await Promise.all(
    ["golf", "course"].map((name) => loadModels(stage, new Uint8Array(readFileSync(`assets/${name}.glb`)))),
  );
  const round = new GolfRound(stage, models, createLooks(stage), equipment);
  const haptics = await enableHaptics(scene, { pointer: false, keyboard: false, stiffness: 1500, ...options });
  round.watch(haptics);
  scene.onAfterRenderObservable.add(() => round.update(scene.getEngine().getDeltaTime() / 1000));
  await haptics.whenReadyAsync();
  await haptics.whenReadyAsync();
  return { round, haptics };
}
