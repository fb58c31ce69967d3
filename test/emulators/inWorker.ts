/** Goes before a worker's own code. When a driver asks for node-hid or serialport, it gets a stand-in that runs in real time. */
import Module from "node:module";
import { workerData } from "node:worker_threads";
import { Desk } from "./desk.js";
import { PidEmulator } from "./hidDevices.js";
import { nodeHid, nodeSerial } from "./transports.js";
import { TwoDiyBoard } from "./twoDiyBoard.js";

const makers = {
  "node-hid": (desk) => nodeHid(new PidEmulator(desk)),
  serialport: (desk) => nodeSerial(new TwoDiyBoard(desk)),
};
const loaded = {};
const load = Module._load;
Module._load = (name, ...rest) => {
  if (!Object.hasOwn(makers, name)) return load(name, ...rest);
  if (!loaded[name]) {
    const { tick, modules } = makers[name](new Desk(workerData));
    setInterval(tick, 1);
    Object.assign(loaded, modules);
  }
  return loaded[name];
};
