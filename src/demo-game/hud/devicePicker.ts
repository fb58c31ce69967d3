import type { Scene } from "@babylonjs/core/scene.js";
import {
  type DeviceOptions,
  enableHaptics,
  type Haptics,
  type HapticsOptions,
  requestHapticDevice,
  whyUnavailable,
} from "babylon-haptics";
import { CheckDialog } from "./checkDialog.js";
import { element } from "./element.js";

type Kind = Parameters<typeof whyUnavailable>[0];

/** A setting that has no safe default. */
interface Question {
  readonly setting: string;
  readonly label: string;
  readonly initial?: string;
}

const ENTRIES: [kind: Kind | "bridge", name: string, note: string | Question][] = [
  ["simulated", "Mouse and keyboard", "No force, but an arrow and a plot."],
  ["gamepad", "Gamepad", "The sticks move, A grasps, and it rumbles."],
  ["dualsense", "DualSense", "Motion, rumble and trigger resistance."],
  ["spacemouse", "SpaceMouse", "Six axes in, no force out."],
  ["joystick", "Force-feedback stick", { setting: "fullScaleForce", label: "Newtons at full scale" }],
  ["inverse3", "Haply Inverse3", { setting: "url", label: "Service", initial: "ws://localhost:10001" }],
  ["2diy", "Haply 2DIY, at home", { setting: "model", label: "original, v2 or v3" }],
  ["dhd", "Force Dimension, Falcon", ""],
  ["openhaptics", "Touch", ""],
  ["bridge", "Bridge", { setting: "url", label: "The address it printed" }],
];

/** These have no driver in the page, so there is nothing here to check. */
const UNCHECKED = ["simulated", "gamepad", "bridge"];

/** The "Connect device" dialog, the device's state, and the emergency stop. */
export class DevicePicker {
  /** Must end the running haptics, and call `enable` again. */
  onChoice: () => Promise<void> = async () => {};
  private device: DeviceOptions = "simulated";
  private isHalted = false;
  private haptics: Haptics | undefined;
  private readonly dialog = element<HTMLDialogElement>("picker");
  private readonly checkDialog = new CheckDialog();
  /** The settings that each kind's last check gave. */
  private readonly checked = new Map<string, object>();

  constructor() {
    element("devices").replaceChildren(...ENTRIES.flatMap((entry) => this.createRow(...entry)));
    element("devices").addEventListener("submit", (event) => event.preventDefault());
    element("connect").addEventListener("click", () => this.dialog.showModal());
    element("cancel").addEventListener("click", () => this.dialog.close());
    // In the capture phase, so that nothing that has the focus can keep the key from it.
    window.addEventListener("keydown", ({ key }) => key === "Escape" && this.stopMotors(), true);
  }

  get isMouse(): boolean {
    return this.device === "simulated";
  }

  get isChecking(): boolean {
    return this.checkDialog.isOpen;
  }

  /** If the chosen device cannot be opened, it says why in the dialog and falls back on the mouse. */
  async enable(scene: Scene, options: HapticsOptions, hasSecondHand = false): Promise<Haptics> {
    const start = (): Promise<Haptics> =>
      enableHaptics(scene, { ...options, device: hasSecondHand ? [this.device, "simulated"] : this.device });
    const haptics = await start().catch((error: Error) => {
      if (this.device === "simulated") throw error;
      element("picker-error").textContent = error.message;
      this.device = "simulated";
      return start();
    });
    // Only the Resume button lifts an emergency stop, not a restart.
    if (this.isHalted) haptics.emergencyStop();
    this.haptics = haptics;
    haptics.onDeviceStateObservable.add(() => this.showState(haptics));
    this.showState(haptics);
    return haptics;
  }

  /** For when the device has stopped for good. The cause stays in sight, since it may say to turn the device off. */
  async fallBack(cause: string): Promise<void> {
    await this.use("simulated");
    element("picker-error").textContent = cause;
    if (!this.dialog.open) this.dialog.showModal();
  }

  private use(device: DeviceOptions): Promise<void> {
    this.device = device;
    return this.onChoice();
  }

  /** With the mouse there is nothing to stop, and Esc is left to dialogs and games. */
  private stopMotors(): void {
    if (this.isMouse) return;
    this.isHalted = true;
    this.haptics?.emergencyStop();
  }

  private showState(haptics: Haptics): void {
    const { device, deviceState } = haptics.cursor;
    const resume = Object.assign(document.createElement("button"), {
      textContent: "Resume",
      onclick: () => {
        this.isHalted = false;
        haptics.resume();
      },
    });
    element("device").replaceChildren(`${device.name}: ${deviceState} `, ...(deviceState === "halted" ? [resume] : []));
  }

  private createRow(kind: Kind | "bridge", name: string, note: string | Question): HTMLElement[] {
    const reason = kind === "bridge" ? undefined : whyUnavailable(kind);
    const button = Object.assign(document.createElement("button"), {
      type: "button",
      textContent: name,
      disabled: reason !== undefined,
    });
    const question = typeof note === "string" || reason ? undefined : note;
    const label = Object.assign(document.createElement("label"), { textContent: reason ?? question?.label ?? note });
    const input = Object.assign(document.createElement("input"), { value: question?.initial ?? "", name: kind });
    if (question) label.append(input);
    const choose = (isChecked: boolean): void => {
      const answer = input.value.trim();
      const number = Number(answer.replace(",", "."));
      const settings = question && { [question.setting]: answer !== "" && Number.isFinite(number) ? number : answer };
      void this.choose(kind, settings, isChecked);
    };
    button.addEventListener("click", () => choose(false));
    if (reason || UNCHECKED.includes(kind)) return [button, label, document.createElement("span")];
    const check = Object.assign(document.createElement("button"), {
      type: "button",
      textContent: "Check",
      ariaLabel: `Check ${name}`,
      onclick: () => choose(true),
    });
    return [button, label, check];
  }

  /** Returns the device if the user chose to use it. */
  private async check(kind: string, given: DeviceOptions): Promise<DeviceOptions | undefined> {
    if (!this.isMouse) await this.use("simulated");
    const { device, isChosen } = await this.checkDialog.show(given);
    if (typeof device === "object") this.checked.set(kind, device);
    return isChosen ? device : undefined;
  }

  private async choose(kind: Kind | "bridge", settings: object | undefined, isChecked: boolean): Promise<void> {
    const [form, problem] = [element("devices"), element("picker-error")];
    const given = (
      kind === "simulated" ? kind : { type: kind, ...this.checked.get(kind), ...settings }
    ) as DeviceOptions;
    let device: DeviceOptions | undefined;
    problem.textContent = "";
    form.inert = true;
    try {
      if (kind !== "bridge" && !(await requestHapticDevice(kind))) throw new Error("No device was chosen.");
      device = isChecked ? await this.check(kind, given) : given;
      if (device) await this.use(device);
    } catch (error) {
      problem.textContent = (error as Error).message;
    }
    form.inert = false;
    if (device && problem.textContent === "") this.dialog.close();
  }
}
