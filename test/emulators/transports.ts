/** Stand-ins for node-hid, WebHID, serialport and Web Serial, each with one emulated device behind it. `tick` is a millisecond. */
import { EventEmitter } from "node:events";

/** A write lands on the next tick. */
function wire(desk) {
  const waiting = [];
  return {
    later: (action) => new Promise((resolve, reject) => waiting.push([action, resolve, reject])),
    flush() {
      for (const [action, resolve, reject] of waiting.splice(0)) {
        try {
          if (desk.isUnplugged) throw new Error("Cannot write to the device");
          resolve(action());
        } catch (error) {
          reject(error);
        }
      }
    },
  };
}

function hidBus(device, onReport, onUnplug) {
  const { desk } = device;
  const { later, flush } = wire(desk);
  const tick = () => {
    flush();
    if (desk.isUnplugged) device.effects?.clear();
    const report = device.tick();
    if (desk.isOpen && desk.isUnplugged) onUnplug();
    else if (desk.isOpen && report && !desk.isSilent) onReport(report);
  };
  const setOpen = async (isOpen) => void Object.assign(desk, { isOpen });
  return { later, tick, setOpen };
}

export function nodeHid(device) {
  const handle = new EventEmitter();
  const { later, tick, setOpen } = hidBus(
    device,
    (report) => handle.emit("data", report),
    () => handle.emit("error", new Error("could not read from HID device")),
  );
  Object.assign(handle, {
    write: (bytes) => later(() => device.output(Buffer.from(bytes))),
    sendFeatureReport: (bytes) => later(() => device.setFeature(Buffer.from(bytes))),
    getFeatureReport: (id, length) => later(() => device.getFeature(id).subarray(0, length)),
    close: () => setOpen(false),
  });
  const open = async () => {
    if (device.isForbidden) throw new Error("cannot open device");
    await setOpen(true);
    return handle.removeAllListeners();
  };
  const devicesAsync = async () => (device.desk.isUnplugged ? [] : [{ ...device.info, path: "emulated" }]);
  return { tick, modules: { "node-hid": { devicesAsync, HIDAsync: { open } } } };
}

export function webHid(device, collections = [device.info]) {
  const [hid, handle] = [new EventTarget(), new EventTarget()];
  const view = (bytes) => new DataView(Uint8Array.from(bytes).buffer);
  const { later, tick, setOpen } = hidBus(
    device,
    (report) =>
      handle.dispatchEvent(
        Object.assign(new Event("inputreport"), { reportId: report[0], data: view(report.subarray(1)) }),
      ),
    () => hid.dispatchEvent(Object.assign(new Event("disconnect"), { device: handle })),
  );
  Object.assign(handle, device.info, {
    productName: device.info.product,
    collections,
    open: () => setOpen(true),
    close: () => setOpen(false),
    // Windows takes reports padded to the longest, and gives the device only the report's own bytes.
    sendReport: (id, data) => later(() => device.output(Buffer.of(id, ...data).subarray(0, device.lengthOf?.(id)))),
    sendFeatureReport: (id, data) => later(() => device.setFeature(Buffer.of(id, ...data))),
    receiveFeatureReport: (id) => later(() => view(device.getFeature(id))),
  });
  return {
    tick,
    navigator: { hid: Object.assign(hid, { getDevices: async () => (device.desk.isUnplugged ? [] : [handle]) }) },
  };
}

function serialLine(board, onBytes, onUnplug) {
  const { desk } = board;
  const { later, flush } = wire(desk);
  const write = (bytes) =>
    later(() => {
      const reply = board.receive(Buffer.from(bytes));
      // In two pieces, since a serial line has no frames.
      for (const piece of reply && !desk.isSilent ? [reply.subarray(0, 4), reply.subarray(4)] : []) onBytes(piece);
    });
  const tick = () => {
    flush();
    if (desk.isUnplugged) board.torques = [0, 0];
    if (desk.isUnplugged && desk.isOpen) onUnplug();
    board.tick();
  };
  return { write, tick };
}

/** In place of the process that holds a serial port. The real one, with the real serialport, is in pseudoTerminal.ts. */
export function nodeSerial(board) {
  const { desk } = board;
  let child;
  const { write, tick } = serialLine(
    board,
    (data) => child.emit("message", { type: "data", data }),
    () => child.emit("message", { type: "lost" }),
  );
  const obey = async ({ type, data }) => {
    if (type === "write") return write(data);
    if (type === "open" && desk.isUnplugged) throw new Error("No such file");
    desk.isOpen = type === "open";
  };
  const spawn = () => {
    const own = Object.assign(new EventEmitter(), { connected: true });
    own.disconnect = () => Object.assign(own, { connected: false }).emit("disconnect");
    own.send = (request) =>
      obey(request).then(
        () => own.emit("message", { type: "done" }),
        ({ message }) => own.emit("message", { type: "done", error: message }),
      );
    child = own;
    return own;
  };
  return { tick, modules: { "node:child_process": { spawn } } };
}

export function webSerial(board) {
  const { desk } = board;
  let incoming;
  const { write, tick } = serialLine(
    board,
    (bytes) => incoming.desiredSize !== 0 && desk.isOpen && incoming.enqueue(bytes),
    () => incoming.error(new Error("The device has been lost")),
  );
  const port = {
    async open() {
      desk.isOpen = true;
      const start = (controller) => {
        incoming = controller;
      };
      this.readable = new ReadableStream(
        { start, cancel: () => void Object.assign(desk, { isOpen: false }) },
        { highWaterMark: 100 },
      );
      this.writable = new WritableStream({ write });
    },
    close: async () => void Object.assign(desk, { isOpen: false }),
  };
  return { tick, navigator: { serial: { getPorts: async () => (desk.isUnplugged ? [] : [port]) } } };
}
