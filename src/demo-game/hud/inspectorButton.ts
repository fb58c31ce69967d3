import type { Scene } from "@babylonjs/core/scene.js";
import type { HapticInspector } from "babylon-haptics/inspector";
import { element } from "./element.js";
import { say } from "./hint.js";

/** The Inspector is several megabytes, so it is fetched at the first press. */
export function addInspectorButton(scene: Scene): void {
  const button = element<HTMLButtonElement>("inspect");
  let inspector: HapticInspector | undefined;
  const toggle = async (): Promise<void> => {
    if (inspector && !inspector.isDisposed) return inspector.dispose();
    const { showHapticInspector } = await import("babylon-haptics/inspector");
    inspector = await showHapticInspector(scene, {
      disableTeachingMoments: true,
      themeMode: "dark",
      layoutMode: "inline",
    });
  };
  button.onclick = async (): Promise<void> => {
    button.disabled = true;
    await toggle().catch((error: Error) => say(`The Inspector could not open: ${error.message}`));
    button.disabled = false;
    button.ariaPressed = String(inspector?.isDisposed === false);
  };
}
