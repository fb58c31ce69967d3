/** The script of every worker. Its first message says which of the three it is. */
import { serveBakes } from "./bakeWorker.js";
import { ContactWorker } from "./contactWorker.js";
import { importWorkerThreads, type Port, webPort } from "./port.js";
import type { Reply, StartMessage } from "./protocol.js";
import { ServoWorker } from "./servoWorker.js";

function serve(port: Port): void {
  port.listen((start: StartMessage) => {
    if (start.role === "servo") new ServoWorker(port, start.transport, start.isLeftHanded).start();
    else if (start.role === "contact") new ContactWorker(port, start.transport).start();
    else serveBakes(port, start.isShared);
    port.send({ type: "ready" } satisfies Reply);
  });
}

if ("WorkerGlobalScope" in globalThis) serve(webPort(globalThis as unknown as MessagePort));
else void importWorkerThreads().then(({ parentPort }) => serve(webPort(parentPort as unknown as MessagePort)));
