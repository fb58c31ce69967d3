import type { HidPort } from "./hidPort.js";
import { choose, type PidLayout, Usage } from "./pidLayout.js";
import { createData, type Field, fieldWith, type Report, readField, usedBytes, writeField } from "./reports.js";

const POOL_TRIES = 20;
const LOAD_TRIES = 60;
/**
 * For X and Y: the effect's direction in turns, and the sign of a magnitude that pushes along the axis. An angle says
 * where a force comes from, so 90° pushes along -X. Wheels whose firmware ignores the angle, such as SimuCUBE 1 and
 * AFFBWheel, act as at 90°: any other angle would reverse their force.
 */
export const EFFECT_AXES = [
  { turns: 0.25, sign: -1 },
  { turns: 0, sign: 1 },
] as const;

/** Sends a report that has these values, and these usages chosen. */
export function sendReport(
  port: HidPort,
  report: Report,
  values: [usage: number, value: number][],
  ...chosen: number[]
): Promise<unknown> {
  const data = createData(report);
  for (const [usage, value] of values) writeField(data, fieldWith(report, usage), value);
  for (const usage of chosen) choose(data, report, usage);
  return report.kind === "feature" ? port.sendFeature(report.id, data) : port.send(report.id, data);
}

/** Resets the device, and makes a stopped constant force for each axis, which lasts `duration` seconds from each start. */
export async function createEffects(port: HidPort, layout: PidLayout, duration: number): Promise<number[]> {
  const { control, gain, setEffect, operation } = layout;
  await checkPool(port, layout);
  const most = (report: Report, usage: number): [number, number] => [usage, fieldWith(report, usage)?.max ?? 0];
  for (const usage of [Usage.reset, Usage.reset, Usage.stopAll, Usage.enableActuators])
    await sendReport(port, control, [], usage);
  if (gain) await sendReport(port, gain, [most(gain, Usage.deviceGain)]);
  const time = fieldWith(setEffect, Usage.duration) as Field;
  // Without a unit, it is in milliseconds. The largest values mean for ever.
  const steps = Math.max(1, Math.min(time.max - 1, Math.round(duration / 10 ** (time.unitExponent || -3))));
  const { min, max } = fieldWith(setEffect, Usage.direction) as Field;
  const blocks: number[] = [];
  for (const { turns } of EFFECT_AXES.slice(0, layout.axes.length)) {
    const block = await createBlock(port, layout);
    blocks.push(block);
    const values: [number, number][] = [
      [Usage.block, block],
      [Usage.duration, steps],
      most(setEffect, Usage.gain),
      [Usage.direction, Math.round(min + turns * (max - min))],
    ];
    await sendReport(port, setEffect, values, Usage.constantForce, Usage.directionEnable);
  }
  // Block 1 is then a centring spring of the device's own.
  if (blocks[0] === 2) await sendReport(port, operation, [[Usage.block, 1]], Usage.stop);
  return blocks;
}

async function checkPool(port: HidPort, { pool, axes }: PidLayout): Promise<void> {
  const [simultaneous, managed] = [Usage.simultaneous, Usage.managedPool].map((usage) => fieldWith(pool, usage));
  let most = 0;
  let data: Uint8Array = createData(pool);
  // Some answer nonsense at first.
  for (let tries = 0; tries < POOL_TRIES && most < 2; tries++) {
    data = await port.receiveFeature(pool.id, createData(pool).length, usedBytes(pool));
    most = simultaneous ? readField(data, simultaneous) : 2;
  }
  if (most < axes.length) throw new Error(`it plays ${most} effects at once, and ${axes.length} are needed`);
  if (managed && readField(data, managed) === 0) throw new Error("it does not manage its own effect memory");
}

async function createBlock(port: HidPort, { create, blockLoad }: PidLayout): Promise<number> {
  await sendReport(port, create, [], Usage.constantForce);
  const status = fieldWith(blockLoad, Usage.loaded) as Field;
  for (let tries = 0; tries < LOAD_TRIES; tries++) {
    const data = await port.receiveFeature(blockLoad.id, createData(blockLoad).length, usedBytes(blockLoad));
    const answer = status.usages[readField(data, status) - status.min];
    if (answer === Usage.loaded) return readField(data, fieldWith(blockLoad, Usage.block) as Field);
    if (answer === Usage.full) throw new Error("its effect memory is full");
    if (answer === Usage.loadError) break;
  }
  throw new Error("it would not create an effect");
}
