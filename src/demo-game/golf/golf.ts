import type { Haptics } from "babylon-haptics";
import courseUrl from "../../../assets/course.glb?url";
import golfUrl from "../../../assets/golf.glb?url";
import { element } from "../hud/element.js";
import { say } from "../hud/hint.js";
import { GameStore } from "../stage/gameStore.js";
import { loadModels } from "../stage/models.js";
import { enablePhysics } from "../stage/physics.js";
import { startShell } from "../stage/shell.js";
import { createStage, type StageOptions } from "../stage/stage.js";
import { addLake, SKY } from "./course/lake.js";
import { createLooks } from "./course/looks.js";
import { GolfRound } from "./play/golfRound.js";
import { SAVED_ROUND } from "./play/savedRound.js";
import { AimGuide } from "./ui/aimGuide.js";
import { AimInput } from "./ui/aimInput.js";
import { FollowCamera } from "./ui/followCamera.js";
import { hintFor } from "./ui/hints.js";
import { Panel } from "./ui/panel.js";

const STAGE: StageOptions = {
  isRightHanded: true,
  camera: {
    beta: 1.14,
    radius: 1.6,
    fov: 0.85,
    minZ: 0.05,
    maxZ: 40,
    lowerRadiusLimit: 0.4,
    upperRadiusLimit: 4,
    upperBetaLimit: 1.35,
    panningSensibility: 0,
  },
  shadowExtent: 2.6,
  background: SKY,
  surroundings: { sky: "#9cc4e8", horizon: "#c4d6dc", ground: "#5c7a54" },
};
/** Newtons a metre. A club must get up to speed within a short backswing. A device's rating caps it. */
const STIFFNESS = 1500;
/** Seconds. A longer frame counts as this long. */
const LONGEST_FRAME = 0.25;
/** Metres a second. The ball's change of speed is heard from the first, and is loudest at the second. */
const KNOCK = { faintest: 0.25, loudest: 4 };

export async function startGolf(): Promise<void> {
  const canvas = element<HTMLCanvasElement>("view");
  const stage = createStage(canvas, STAGE);
  const { scene, camera } = stage;
  stage.sun.direction.set(0.55, -1, -0.35);
  camera.inputs.removeByType("ArcRotateCameraKeyboardMoveInput");
  const [equipment, models] = await Promise.all([
    loadModels(stage, golfUrl),
    loadModels(stage, courseUrl),
    enablePhysics(scene),
  ]);
  const looks = createLooks(stage);
  const round = new GolfRound(stage, models, looks, equipment);
  addLake(scene, looks.water);
  const follower = new FollowCamera(camera, round);
  const input = new AimInput(canvas, camera, follower, round);
  const [panel, guide] = [new Panel(round, input), new AimGuide(scene)];
  const store = new GameStore(SAVED_ROUND, (message) => panel.notify(message));
  const saved = store.load();
  if (saved) round.resume(saved);
  round.onChange = (): void => {
    store.save(round.saved);
    follower.isTurning ||= round.phase === "placed";
    panel.refresh();
  };

  const onEnable = (haptics: Haptics): void => round.watch(haptics);
  const shell = await startShell(scene, {
    haptics: { pointer: false, keyboard: false, stiffness: STIFFNESS },
    onEnable,
  });
  round.ball.onKnock = (change): void => {
    if (change > KNOCK.faintest) shell.sound.knock(Math.min(1, change / KNOCK.loudest));
  };
  let hint = "";
  scene.onAfterRenderObservable.add(() => {
    const dt = Math.min(LONGEST_FRAME, scene.getEngine().getDeltaTime() / 1000);
    if (round.isScripted !== shell.isMouse) {
      round.isScripted = shell.isMouse;
      panel.refresh();
    }
    shell.cursorView.showsTool = !round.isScripted;
    // A device's club faces the way that the camera looks.
    if (!round.isScripted && round.phase === "address" && !follower.isTurning) round.aim.yaw = follower.yaw;
    round.update(dt);
    input.update();
    round.isViewMoving = follower.update(dt);
    guide.update(round);
    // Only when it changes, so that an error stays on the line meanwhile.
    const next = hintFor(round, input);
    if (next !== hint) say(next);
    hint = next;
  });
  panel.refresh();
  // For trying the game from the browser's console.
  Object.assign(window, { golf: round });
}
