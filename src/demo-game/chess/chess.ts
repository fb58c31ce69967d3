import type { Haptics } from "babylon-haptics";
import chessUrl from "../../../assets/chess.glb?url";
import { element } from "../hud/element.js";
import { GameStore } from "../stage/gameStore.js";
import { loadModels } from "../stage/models.js";
import { enablePhysics } from "../stage/physics.js";
import { startShell } from "../stage/shell.js";
import { createStage, type StageOptions } from "../stage/stage.js";
import { Game } from "./game.js";
import { layOut } from "./rules/layout.js";
import { Match } from "./rules/match.js";
import { SAVED_GAME } from "./rules/savedGame.js";
import { WorkerComputer } from "./rules/workerComputer.js";
import { ChessSet } from "./scene/chessSet.js";
import { DARKNESS } from "./scene/surfaces.js";
import { Panel } from "./ui/panel.js";

const STAGE: StageOptions = {
  isRightHanded: true,
  camera: { fov: 0.6, minZ: 0.04, lowerRadiusLimit: 0.2, upperRadiusLimit: 2, upperBetaLimit: 1.4 },
  turnsLights: true,
  shadowExtent: 0.48,
  background: DARKNESS,
  surroundings: { sky: "#a8a49c", horizon: "#6e6a66", ground: "#5a4630" },
};

export async function startChess(): Promise<void> {
  const troubles: string[] = [];
  let report = (message: string): void => void troubles.push(message);
  const store = new GameStore(SAVED_GAME, (message) => report(message));
  const match = new Match(new WorkerComputer(), store.load());
  const panel = new Panel(match);
  report = match.onError = (message): void => panel.notify(message);
  panel.notify(troubles.join(" "));
  match.onChange = (): void => {
    store.save(match);
    panel.refresh();
  };
  panel.refresh();

  const stage = createStage(element("view"), STAGE);
  // Low, for long shadows.
  stage.sun.direction.set(0.6, -1, -0.25);
  stage.scene.imageProcessingConfiguration.contrast = stage.isPlain ? 1 : 1.25;
  const [models] = await Promise.all([loadModels(stage, chessUrl), enablePhysics(stage.scene)]);
  const set = new ChessSet(stage, models, layOut(match.record.start, match.history));
  let game: Game | undefined;
  const onEnable = (haptics: Haptics): void => game?.watch(haptics);
  const shell = await startShell(stage.scene, { haptics: { pointer: false, keyboard: false }, onEnable });
  game = new Game(stage, shell, set, match, panel);
  const save = match.onChange;
  match.onChange = (move): void => {
    save(move);
    game.showPosition(move);
  };
  game.watch(shell.haptics);
  match.start();
}
