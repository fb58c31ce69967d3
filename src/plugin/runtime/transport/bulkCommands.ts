import { stateBytes } from "../../volumes/chainmail/stateMemory.js";
import type { Command } from "./protocol.js";

/**
 * A command as it should be posted to the servo worker, and the buffers to transfer with it. A buffer that is not
 * transferred is copied again by the thread that receives it, and the hand would feel that pause.
 */
export function packForServo(command: Command): [Command, ArrayBuffer[]] {
  if (command.type === "shape" && command.buffer instanceof ArrayBuffer) {
    const buffer = command.buffer.slice(0);
    return [{ ...command, buffer }, [buffer]];
  }
  if (command.type === "grid") {
    const [grid, buffers] = copyArrays(command.grid);
    return [{ ...command, grid }, buffers];
  }
  if (command.type === "volume" && command.lattice) {
    const [lattice, buffers] = copyArrays(command.lattice);
    const memory = new ArrayBuffer(stateBytes(lattice));
    return [{ ...command, lattice, memory }, [...buffers, memory]];
  }
  return [command, []];
}

function copyArrays<Owner extends object>(owner: Owner): [Owner, ArrayBuffer[]] {
  const copies = Object.entries(owner).flatMap(([name, value]) =>
    ArrayBuffer.isView(value) ? [[name, (value as Uint8Array).slice()] as const] : [],
  );
  return [{ ...owner, ...Object.fromEntries(copies) }, copies.map(([, { buffer }]) => buffer)];
}
