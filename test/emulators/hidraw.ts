/** An emulated HID device behind a stand-in for Linux's hidraw node, for the real node-hid to open. */
import { createSocket } from "node:dgram";
import { once } from "node:events";
import { resolve } from "node:path";
import { compile } from "./standIn.js";

/** The numbers of hidraw's ioctls. */
const [GET_DESCRIPTOR, SET_FEATURE, GET_FEATURE] = [2, 6, 7];

/** Returns the environment for a process that is to find it. */
export async function plugInHid(device, descriptor) {
  const socket = createSocket("udp4");
  const answers = {
    [GET_DESCRIPTOR]: () => Buffer.from(descriptor),
    [SET_FEATURE]: (report) => device.setFeature(report) ?? report,
    [GET_FEATURE]: ([id]) => device.getFeature(id),
  };
  let reader;
  socket.on("message", (bytes, { port }) => {
    if (bytes.length === 0) reader = port;
    else if (bytes[0] === 255) socket.send(answers[bytes[1]](bytes.subarray(2)), port, "127.0.0.1");
    else device.output(bytes);
  });
  await once(socket.bind(0, "127.0.0.1"), "listening");
  const ticking = setInterval(() => {
    const report = device.tick();
    if (report && reader) socket.send(report, reader, "127.0.0.1");
  }, 1);
  const env = {
    ...process.env,
    LD_PRELOAD: compile("hidraw"),
    NODE_OPTIONS: `--require ${JSON.stringify(resolve("test/emulators/listOnlyEmulated.cjs"))}`,
    EMULATED_HID: JSON.stringify({ ...device.info, path: `/emulated-hidraw/${socket.address().port}` }),
  };
  let isPlugged = true;
  const unplug = () => {
    clearInterval(ticking);
    if (isPlugged) socket.close();
    isPlugged = false;
  };
  return { env, unplug };
}
