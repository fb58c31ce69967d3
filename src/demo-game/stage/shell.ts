import type { Scene } from "@babylonjs/core/scene.js";
import type { Haptics, HapticsOptions } from "babylon-haptics";
import { ContactSound } from "../hud/contactSound.js";
import { CursorView } from "../hud/cursorView.js";
import { DevicePicker } from "../hud/devicePicker.js";
import { say } from "../hud/hint.js";
import { addInspectorButton } from "../hud/inspectorButton.js";
import { Readouts } from "../hud/readouts.js";

export interface ShellOptions {
  /** For `enableHaptics`, but for the device, which the user picks. They are read again at each restart. */
  readonly haptics?: HapticsOptions;
  /** Called with the first `Haptics`, and with each that replaces it. Observers and effects must be added anew. */
  readonly onEnable?: (haptics: Haptics) => void;
  /** Adds a simulated device after the one that the user picks. */
  readonly hasSecondHand?: boolean;
  /** Plots the upward and rightward forces, not the whole force's size. */
  readonly plotsByAxis?: boolean;
}

/** What every page has round its scene. */
export interface Shell {
  /** Another one after each restart, so do not keep it. */
  readonly haptics: Haptics;
  /** Whether the picker is on the mouse and keyboard. A gamepad moves a simulated handle too, but is not a mouse. */
  readonly isMouse: boolean;
  readonly cursorView: CursorView;
  readonly readouts: Readouts;
  readonly sound: ContactSound;
  /** Ends the haptics and enables them again, as a change of device does. */
  restart(): Promise<void>;
}

/** Enables haptics on the device that the user picks, shows and sounds their force, and starts drawing. */
export async function startShell(scene: Scene, options: ShellOptions = {}): Promise<Shell> {
  const picker = new DevicePicker();
  const [cursorView, readouts, sound] = [new CursorView(scene), new Readouts(options.plotsByAxis), new ContactSound()];
  let haptics: Haptics;
  let [isRestarting, lastError] = [false, ""];
  const enable = async (): Promise<void> => {
    haptics = await picker.enable(scene, options.haptics ?? {}, options.hasSecondHand);
    for (const watcher of [cursorView, readouts, sound]) watcher.watch(haptics);
    haptics.onErrorObservable.add(({ message }) => {
      lastError = message;
      say(message);
    });
    // For trying the plugin from the browser's console.
    Object.assign(window, { scene, haptics });
    options.onEnable?.(haptics);
  };
  const restart = async (): Promise<void> => {
    isRestarting = true;
    await haptics.dispose();
    await enable();
    isRestarting = false;
  };
  await enable();
  picker.onChoice = restart;
  addInspectorButton(scene);
  scene.onBeforeCameraRenderObservable.add(() => {
    cursorView.update(haptics);
    readouts.update(haptics);
    sound.update();
  });
  scene.getEngine().runRenderLoop(() => {
    // The check measures the device's rate, which drawing would lower on a slow machine.
    if (picker.isChecking) return;
    // The pages move the cursor on each frame, and one that has stopped refuses that.
    if (haptics.deviceState !== "stopped") scene.render();
    else if (!isRestarting && !picker.isMouse) void picker.fallBack(lastError);
  });
  return {
    get haptics(): Haptics {
      return haptics;
    },
    get isMouse(): boolean {
      return picker.isMouse;
    },
    cursorView,
    readouts,
    sound,
    restart,
  };
}
