/** Emulated devices, set up for the real workers. Nothing here reaches a real device, socket or library. */
import { Worker } from "node:worker_threads";
import source from "virtual:haptics-worker";
import { build } from "esbuild";
import { onTestFinished } from "vitest";
import { Desk } from "../emulators/desk.js";
import { startInverseService } from "../emulators/inverseService.js";
import { HAS_PSEUDO_TERMINALS, plugIn } from "../emulators/pseudoTerminal.js";
import { JOYSTICK, TWO_DIY } from "../emulators/settings.js";
import { hasCompiler, standIn } from "../emulators/standIn.js";
import { TwoDiyBoard } from "../emulators/twoDiyBoard.js";

const { outputFiles } = await build({
  entryPoints: ["test/emulators/inWorker.ts"],
  bundle: true,
  platform: "node",
  format: "iife",
  write: false,
});
/** The vendor drivers' tests need a C compiler. */
export const VENDORS = hasCompiler() ? ["dhd", "openhaptics", "openhaptics by callback"] : [];
export const SERIAL = HAS_PSEUDO_TERMINALS ? ["2diy"] : [];

/** Returns the desk, and the options for `enableHaptics` or `startBridge`. */
export async function emulate(kind) {
  if (kind === "dhd" || kind.startsWith("openhaptics")) {
    const { library, loaded, desk } = standIn(kind === "dhd" ? kind : "openHaptics");
    const frames = kind.endsWith("callback") ? { frames: "callback" } : {};
    return { desk, loaded, options: { device: { type: kind.split(" ")[0], library, ...frames } } };
  }
  const desk = new Desk();
  if (kind === "inverse3") {
    const service = await startInverseService(desk);
    onTestFinished(service.close);
    return { desk, service, options: { device: { type: kind, url: service.url } } };
  }
  if (kind === "2diy") {
    const { path, close } = plugIn(new TwoDiyBoard(desk));
    onTestFinished(close);
    return { desk, options: { device: { ...TWO_DIY, path } } };
  }
  const createWorker = () =>
    new Worker(outputFiles[0].text + source, { eval: true, execArgv: [], workerData: desk.buffer });
  return { desk, options: { device: JOYSTICK, createWorker } };
}
