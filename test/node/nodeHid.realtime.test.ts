/** The real node-hid and its hidapi, in the servo worker. Only the kernel's node and the list of devices are stand-ins. */
import { once } from "node:events";
import { describe, expect, onTestFinished, test } from "vitest";
import { canLoadNodeHid } from "../../scripts/systemPackages.mjs";
import { Desk } from "../emulators/desk.js";
import { PidEmulator, STICK } from "../emulators/hidDevices.js";
import { plugInHid } from "../emulators/hidraw.js";
import { pidDescriptor } from "../emulators/pidDescriptor.js";
import { hasCompiler } from "../emulators/standIn.js";
import { startBridgeCommand } from "../support/commandLine.js";
import { inCorner, leadTo } from "../support/deviceScenes.js";
import { eventually } from "../support/scenes.js";
import { distance, norm } from "../support/simulate.js";

/** No descriptor is given, so it must be read through hidapi, as on Windows and macOS. */
async function pressing() {
  const desk = new Desk();
  const { env, unplug } = await plugInHid(new PidEmulator(desk), pidDescriptor(false));
  onTestFinished(unplug);
  const { child, url } = await startBridgeCommand({ type: "joystick", ...STICK }, env);
  const enter = async () => {
    desk.position.fill(0);
    const parts = await inCorner({ device: url }, false, STICK.travel);
    await leadTo(parts.scene, desk, [0.014, 0, -0.016]);
    await eventually(parts.scene, () => distance(desk.force, [-0.4, 0, 0.6])).toBeLessThan(0.03);
    return parts;
  };
  return { ...(await enter()), desk, child, unplug, enter };
}

describe.runIf(process.platform === "linux" && hasCompiler() && (process.env.CI || canLoadNodeHid()))("a stick", () => {
  test("gives the right force in one worker after another, and zero when the program ends", async () => {
    const { haptics, desk, child, enter } = await pressing();
    await haptics.dispose();
    await expect.poll(() => norm(desk.force)).toBe(0);
    await expect.poll(() => enter().then(Boolean, () => false), { interval: 200 }).toBe(true);
    child.kill("SIGINT");
    expect((await once(child, "exit"))[1]).toBe("SIGINT");
    await expect.poll(() => norm(desk.force)).toBe(0);
  });

  test("that is unplugged is reported, and the process lives on", async () => {
    const { scene, haptics, child, unplug } = await pressing();
    unplug();
    await eventually(scene, () => haptics.deviceState).toBe("disconnected");
    await haptics.dispose();
    child.kill("SIGINT");
    expect((await once(child, "exit"))[1]).toBe("SIGINT");
  });
});
