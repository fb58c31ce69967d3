import type { DeviceInfo } from "../client/loop.js";
import type { Command } from "../transport/protocol.js";
import type { Tape } from "./recorder.js";
import { writeRecording } from "./recordingFile.js";
import { SOLVER_REVISION } from "./solverChanges.js";

/** The sender's half of a recording. It keeps the commands, so that the servo thread never has to copy them back. */
export class CommandLog {
  /** Set it when the tape is full or has been taken. */
  isClosed = false;
  private readonly commands = new Map<number, Command>();

  constructor(
    private readonly devices: readonly DeviceInfo[],
    private readonly isLeftHanded: boolean,
  ) {}

  add(number: number, command: Command): void {
    if (this.isClosed || command.type === "ping") return;
    // Shapes, grids and lattices never change. A pose may be written again by its owner.
    const isLarge = command.type === "shape" || command.type === "grid" || command.type === "volume";
    this.commands.set(number, isLarge ? command : structuredClone(command));
  }

  toFile({ commandNumbers, ...tape }: Tape, subject: number): Uint8Array {
    const { devices, isLeftHanded } = this;
    const commands = commandNumbers.map((number) => this.commands.get(number) as Command);
    return writeRecording({ ...tape, commands, devices, subject, isLeftHanded, solver: SOLVER_REVISION });
  }
}
