import { HapticProxy, type Haptics, type HapticsOptions } from "babylon-haptics";
import { element } from "../hud/element.js";
import { say } from "../hud/hint.js";
import { startShell } from "../stage/shell.js";
import { createLabScene, putSpoonBack } from "./labScene.js";

const HINTS = {
  baking: "Baking the models…",
  free: "Drag the spoon against the cup, or press on any surface to feel it.",
  holding: "Lift it over the rim and stir. The wheel moves it away and back; Shift turns it.",
};

export async function startLab(): Promise<void> {
  const { scene, table, cup, spoon } = await createLabScene(element("view"));
  new HapticProxy(table, { material: "wood" });
  new HapticProxy(cup, { material: "ceramic" });
  new HapticProxy(spoon, { material: "metal", graspable: true });

  const tool = element<HTMLSelectElement>("tool");
  const options: HapticsOptions = { tool: "point" };
  const onEnable = (haptics: Haptics): void => {
    tool.disabled = true;
    say(HINTS.baking);
    haptics.onGraspObservable.add(() => say(HINTS.holding));
    haptics.onReleaseObservable.add(() => say(HINTS.free));
    void haptics.whenReadyAsync().then(() => {
      say(HINTS.free);
      tool.disabled = false;
    });
  };
  const shell = await startShell(scene, { haptics: options, onEnable });
  tool.addEventListener("change", () => {
    tool.disabled = true;
    options.tool = tool.value as "point" | "line";
    void shell.restart();
  });
  element("reset").addEventListener("click", () => {
    shell.haptics.cursor.release();
    putSpoonBack(spoon);
  });
  scene.onBeforeCameraRenderObservable.add(() => {
    shell.haptics.overlays.patches = element<HTMLInputElement>("patches").checked;
    shell.haptics.overlays.boxes = element<HTMLInputElement>("boxes").checked;
  });
}
