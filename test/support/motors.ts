/** Every motorised emulator, for tests in simulated time. Each gives its desk, transport, settings and the axes that it has. */
import { createHost } from "../../src/plugin/devices/host.js";
import { Desk } from "../emulators/desk.js";
import { PidEmulator, STICK } from "../emulators/hidDevices.js";
import { steppedInverseService } from "../emulators/inverseService.js";
import { pidDescriptor } from "../emulators/pidDescriptor.js";
import { JOYSTICK, TWO_DIY } from "../emulators/settings.js";
import { hasCompiler, standIn } from "../emulators/standIn.js";
import { nodeHid, nodeSerial } from "../emulators/transports.js";
import { TwoDiyBoard } from "../emulators/twoDiyBoard.js";

const host = await createHost(import.meta.url);

function onDesk(options, axes, transportFor) {
  const desk = new Desk();
  return { desk, options, axes, transport: transportFor(desk) };
}

function vendor(name, type) {
  const { library, loaded, desk } = standIn(name);
  return {
    desk,
    loaded,
    options: { type, library },
    axes: [0, 1, 2],
    transport: { host, tick: () => {}, isImmediate: true },
  };
}

export const MOTORS = {
  stick: (firmware) => onDesk(JOYSTICK, [0, 2], (desk) => nodeHid(new PidEmulator(desk, false, firmware))),
  wheel: (firmware) =>
    onDesk({ type: "joystick", ...STICK, descriptor: pidDescriptor(true) }, [0], (desk) =>
      nodeHid(new PidEmulator(desk, true, firmware)),
    ),
  "2diy": (wiring) => onDesk(TWO_DIY, [0, 2], (desk) => nodeSerial(new TwoDiyBoard(desk, wiring))),
  inverse3: () => onDesk({ type: "inverse3", url: "ws://stepped.invalid" }, [0, 1, 2], steppedInverseService),
  ...(hasCompiler() && { dhd: () => vendor("dhd", "dhd"), openhaptics: () => vendor("openHaptics", "openhaptics") }),
};
