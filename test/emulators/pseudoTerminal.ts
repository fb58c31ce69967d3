/** A 2DIY board on a pseudo-terminal, for the real serialport package to open. */
import { closeSync, constants, mkdtempSync, openSync, rmSync, symlinkSync, writeSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { ReadStream } from "node:tty";
import koffi from "koffi";

export const HAS_PSEUDO_TERMINALS = process.platform !== "win32";
/** The bytes of each of the board's messages, by its first. */
const LENGTHS = [2, 26, 10];

function openPseudoTerminal() {
  const libc = koffi.load(process.platform === "darwin" ? "libSystem.dylib" : "libc.so.6");
  const fd = libc.func("int posix_openpt(int)")(constants.O_RDWR | constants.O_NOCTTY);
  // Close it on exec, or a child process would keep it open after it was unplugged.
  libc.func("int fcntl(int, int, ...)")(fd, 2, "int", 1);
  for (const name of ["grantpt", "unlockpt"]) libc.func(`int ${name}(int)`)(fd);
  return { fd, device: libc.func("const char *ptsname(int)")(fd) };
}

/** `path` leads to it, as a link in /dev/serial does, for as long as the desk is not unplugged. */
export function plugIn(board) {
  const { desk } = board;
  const folder = mkdtempSync(join(tmpdir(), "haptics-serial-"));
  const path = join(folder, "2diy");
  let line;
  const connect = () => {
    const { fd, device } = openPseudoTerminal();
    // Reading fails while nobody has the other end open, so that is held open too.
    const held = openSync(device, constants.O_RDWR | constants.O_NOCTTY);
    let pending = Buffer.alloc(0);
    line = new ReadStream(fd).on("close", () => closeSync(held));
    line.on("data", (bytes) => {
      pending = Buffer.concat([pending, bytes]);
      for (let length = LENGTHS[pending[0]]; pending.length >= length; length = LENGTHS[pending[0]]) {
        const reply = board.receive(pending.subarray(0, length));
        pending = pending.subarray(length);
        board.tick();
        if (reply && !desk.isSilent) writeSync(fd, reply);
      }
    });
    symlinkSync(device, path);
  };
  const disconnect = () => {
    line?.destroy();
    line = undefined;
    rmSync(path, { force: true });
  };
  connect();
  const watching = setInterval(() => {
    if (desk.isUnplugged) disconnect();
    else if (!line) connect();
  }, 5);
  const close = () => {
    clearInterval(watching);
    disconnect();
    rmSync(folder, { recursive: true });
  };
  return { path, close };
}
