/** Goes before a worker's own code. When a driver asks for node-hid, it gets a stand-in that runs in real time. */
import Module from "node:module";
import { workerData } from "node:worker_threads";
import { Desk } from "./desk.js";
import { PidEmulator } from "./hidDevices.js";
import { nodeHid } from "./transports.js";

let standIn;
const load = Module._load;
Module._load = (name, ...rest) => {
  if (name !== "node-hid") return load(name, ...rest);
  if (!standIn) {
    const { tick, modules } = nodeHid(new PidEmulator(new Desk(workerData)));
    setInterval(tick, 1);
    standIn = modules[name];
  }
  return standIn;
};
