import { type CheckProgress, checkHapticDevice, type DeviceCheckResult, type DeviceOptions } from "babylon-haptics";
import { element } from "./element.js";

function describePose({ position, rotation, buttons, trouble }: CheckProgress): string {
  const [right, up, towards] = position.map((metres) => (1000 * metres).toFixed(1).padStart(6));
  const degrees = (360 / Math.PI) * Math.acos(Math.min(1, Math.abs(rotation[3])));
  const pressed = [...Array(31).keys()].filter((button) => buttons & (1 << button)).join(", ") || "none";
  const lines = [`Right ${right} mm   Up ${up} mm   Towards you ${towards} mm`];
  return [...lines, `Turned ${degrees.toFixed(0)}°   Buttons: ${pressed}`, trouble && `No force: ${trouble}`].join(
    "\n",
  );
}

/** The "Check device" dialog. Closing it in any way ends the check, and takes the force off. */
export class CheckDialog {
  private readonly dialog = element<HTMLDialogElement>("check");
  private readonly buttons = element("check-buttons");

  constructor() {
    element("check-close").addEventListener("click", () => this.dialog.close());
  }

  get isOpen(): boolean {
    return this.dialog.open;
  }

  /** Resolves when it is closed and the device is free: to the settings found, and whether the user chose to use it. */
  async show(given: DeviceOptions): Promise<{ device: DeviceOptions; isChosen: boolean }> {
    const closing = new AbortController();
    const closed = new Promise<string>((resolve) => closing.signal.addEventListener("abort", () => resolve("")));
    this.dialog.addEventListener("close", () => closing.abort(), { once: true });
    this.dialog.showModal();
    let [device, choice] = [given, ""];
    do {
      const result = await this.check(device, closing.signal);
      device = result?.device ?? device;
      const choices = result?.outcome === "passed" ? ["Use it", "Check again"] : ["Check again"];
      choice = await Promise.race([closed, new Promise<string>((resolve) => this.offer(choices, resolve))]);
    } while (choice === "Check again");
    this.dialog.close();
    return { device, isChosen: choice === "Use it" };
  }

  private async check(device: DeviceOptions, signal: AbortSignal): Promise<DeviceCheckResult | undefined> {
    let offered: string | undefined;
    this.write("Opening the device…", "");
    this.offer([], () => {});
    const onProgress = (progress: CheckProgress, answer: () => void): void => {
      this.write(progress.text, describePose(progress), `${Math.ceil(progress.secondsLeft)} s left`);
      if (progress.answer !== offered) this.offer(progress.answer ? [progress.answer] : [], answer);
      offered = progress.answer;
    };
    try {
      const result = await checkHapticDevice(device, { onProgress, signal });
      this.write("It has ended. A click selects the report, for you to paste into a bug report.", result.report);
      return result;
    } catch (error) {
      this.write((error as Error).message, "");
      return undefined;
    }
  }

  private write(prompt: string, details: string, time = ""): void {
    for (const [id, text] of Object.entries({ "check-prompt": prompt, "check-details": details, "check-time": time })) {
      // A screen reader would say the prompt again at each change.
      if (element(id).textContent !== text) element(id).textContent = text;
    }
  }

  /** The first has the focus, so that a user with one hand on the handle can answer with Enter. */
  private offer(choices: string[], onChoice: (choice: string) => void): void {
    const buttons = choices.map((choice, i) =>
      Object.assign(document.createElement("button"), {
        type: "button",
        textContent: choice,
        className: i === 0 ? "primary" : "",
        onclick: () => onChoice(choice),
      }),
    );
    this.buttons.replaceChildren(...buttons);
    buttons[0]?.focus();
  }
}
