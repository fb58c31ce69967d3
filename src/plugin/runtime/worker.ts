/** The script of a worker that can open any device. */
import { hasDriver, openDriver } from "../devices/drivers.js";
import { createHost } from "../devices/host.js";
import { ReconnectingDevice } from "../devices/reconnectingDevice.js";
import { serveCheck } from "./checkWorker.js";
import { serveHeartbeat } from "./heartbeat.js";
import { startServing } from "./serve.js";

startServing({
  async connect(device, base) {
    if (!hasDriver(device)) return undefined;
    const host = await createHost(base);
    return new ReconnectingDevice(
      await openDriver(device, host),
      () => openDriver(device, host),
      () => performance.now(),
    );
  },
  serve: (port, start) => (start.role === "check" ? serveCheck(port, start) : serveHeartbeat(start)),
});
