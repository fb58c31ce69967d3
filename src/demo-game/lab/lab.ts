import { HapticProxy, type Haptics } from "babylon-haptics";
import { CursorView } from "../hud/cursorView.js";
import { DevicePicker } from "../hud/devicePicker.js";
import { element } from "../hud/element.js";
import { Readouts } from "../hud/readouts.js";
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
  const picker = new DevicePicker();
  const cursorView = new CursorView(scene);
  const readouts = new Readouts();
  const say = (text: string): void => {
    element("hint").textContent = text;
  };
  const enable = async (): Promise<Haptics> => {
    tool.disabled = true;
    say(HINTS.baking);
    const enabled = await picker.enable(scene, { tool: tool.value as "point" | "line" });
    cursorView.watch(enabled);
    readouts.watch(enabled);
    enabled.onGraspObservable.add(() => say(HINTS.holding));
    enabled.onReleaseObservable.add(() => say(HINTS.free));
    enabled.onErrorObservable.add((error) => say(error.message));
    void enabled.whenReadyAsync().then(() => {
      say(HINTS.free);
      tool.disabled = false;
    });
    return enabled;
  };

  let haptics = await enable();
  const restart = async (): Promise<void> => {
    await haptics.dispose();
    haptics = await enable();
  };
  tool.addEventListener("change", restart);
  picker.onChoice = restart;
  element("reset").addEventListener("click", () => {
    haptics.cursor.release();
    putSpoonBack(spoon);
  });
  scene.onBeforeCameraRenderObservable.add(() => {
    haptics.overlays.patches = element<HTMLInputElement>("patches").checked;
    haptics.overlays.boxes = element<HTMLInputElement>("boxes").checked;
    cursorView.update(haptics, tool.value === "line");
    readouts.update(haptics);
  });
  scene.getEngine().runRenderLoop(() => scene.render());
  // For trying the plugin from the browser's console.
  Object.defineProperties(window, { scene: { value: scene }, haptics: { get: (): Haptics => haptics } });
}
