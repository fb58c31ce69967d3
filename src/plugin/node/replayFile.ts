import { type FileHandle, open, readFile, stat } from "node:fs/promises";
import { messageOf, printable } from "../math/validation.js";
import { MAX_RECORDING_BYTES, type Recording, readRecording } from "../runtime/recording/recordingFile.js";
import { replay } from "../runtime/recording/replay.js";
import { solverChangesSince } from "../runtime/recording/solverChanges.js";

/** Newtons or newton metres. JavaScript engines differ in the last digit of a sine. */
const SAME_FORCE = 1e-6;
const ROWS_PER_WRITE = 5000;
const AXES = ["x", "y", "z"];
const wrench = (prefix: string): string[] => [
  ...AXES.map((axis) => `${prefix}_f${axis}_N`),
  ...AXES.map((axis) => `${prefix}_t${axis}_Nm`),
];
const COLUMNS = [
  "time_s",
  "state",
  ...AXES.map((axis) => `${axis}_m`),
  "buttons",
  ...wrench("recorded"),
  ...wrench("replayed"),
  ...AXES.map((axis) => `sent_f${axis}_N`),
];

async function load(path: string): Promise<Recording> {
  try {
    const status = await stat(path);
    if (!status.isFile()) throw new RangeError("it is not a file");
    if (status.size > MAX_RECORDING_BYTES) throw new RangeError("it is over 1 GB");
    return readRecording(await readFile(path));
  } catch (error) {
    throw new Error(`${path} cannot be replayed: ${messageOf(error)}`);
  }
}

function create(path: string): Promise<FileHandle> {
  return open(path, "wx").catch((error) => {
    throw new Error(`${path} cannot be written: ${error.code === "EEXIST" ? "it already exists" : messageOf(error)}`);
  });
}

/** Returns a summary, and whether the forces came out as recorded. An existing CSV file is not overwritten. */
export async function replayFile(
  path: string,
  csvPath: string | undefined,
  hand?: number,
): Promise<{ summary: string; isSame: boolean }> {
  const recording = await load(path);
  const subject = hand === undefined ? recording.subject : hand - 1;
  const device = recording.devices[subject];
  if (!device)
    throw new RangeError(`--hand must be a whole number from 1 to ${recording.devices.length}, for this recording`);
  const hasGripper = device.limits.maxGripForce > 0;
  const csv = csvPath === undefined ? undefined : await create(csvPath);
  const rows = [[...COLUMNS, ...(hasGripper ? ["recorded_grip_N", "replayed_grip_N"] : [])].join()];
  const flush = async (): Promise<unknown> =>
    csv?.appendFile(
      rows
        .splice(0)
        .map((row) => `${row}\n`)
        .join(""),
    );
  let [ticks, seconds, peak, difference] = [0, 0, 0, 0];
  let failure: string | undefined;
  try {
    for (const tick of replay(recording, subject)) {
      const { time, state, position, buttons, recorded, replayed, sent, grips } = tick;
      failure = tick.failure;
      ticks++;
      seconds = time;
      peak = Math.max(peak, Math.hypot(recorded[0], recorded[1], recorded[2]));
      difference = Math.max(
        difference,
        Math.abs(grips[0] - grips[1]),
        ...recorded.map((value, i) => Math.abs(value - replayed[i])),
      );
      if (csv)
        rows.push(
          [time, state, ...position, buttons, ...recorded, ...replayed, ...sent, ...(hasGripper ? grips : [])].join(),
        );
      if (rows.length >= ROWS_PER_WRITE) await flush();
    }
    await flush();
  } finally {
    await csv?.close();
  }
  const isSame = difference <= SAME_FORCE;
  const summary = [
    `${printable(device.name)}: ${ticks} ticks in ${seconds.toFixed(2)} s, with a peak of ${peak.toFixed(3)} N.`,
    ...(recording.devices.length > 1
      ? [`That is hand ${subject + 1} of ${recording.devices.length}; --hand picks another.`]
      : []),
    ...(recording.isCut ? ["The recording filled up before the run ended."] : []),
    `The replayed forces ${isSame ? "are as recorded" : "differ from the recorded ones"}: the largest difference is ${difference.toPrecision(2)}.`,
    ...(failure === undefined ? [] : [`The simulation stopped part of the way: ${printable(failure)}`]),
    ...(isSame ? [] : solverChangesSince(recording.solver).map((change) => `That may be because ${change}.`)),
  ];
  return { summary: summary.join("\n"), isSame };
}
