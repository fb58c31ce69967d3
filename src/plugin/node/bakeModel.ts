import { access, constants, open, readFile, stat } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { Presets, SingleBar } from "cli-progress";
import type { Arrangement } from "../babylon/models/headless.js";
import { messageOf, printable } from "../math/validation.js";
import { isBakedFile, writeBakedFile, writeRecord } from "../runtime/bake/bakedFile.js";
import { keyOf, type TypedMesh } from "../runtime/bake/shapeLibrary.js";
import type { BakeOptions } from "../shapes/bake.js";
import { bakeShape } from "../shapes/bake.js";
import type { Shape } from "../shapes/shape.js";
import { writeAtomically } from "./atomicFile.js";

export interface BakeRequest extends Arrangement {
  readonly model: string;
  readonly out: string;
  readonly tools: BakeOptions["tools"];
}

/** Before the work, not after it. Only an earlier bake is overwritten, which may be damaged or cut short. */
async function checkOutput(path: string): Promise<void> {
  try {
    await access(dirname(path), constants.W_OK);
    const status = await stat(path).catch(() => undefined);
    if (!status || (status.isFile() && (status.size < 4 || path.endsWith(".bhbake")))) return;
    const file = status.isFile() ? await open(path) : undefined;
    const start = await file?.read(new Uint8Array(4), 0, 4, 0).finally(() => file.close());
    if (!start || !(await isBakedFile(new Blob([start.buffer])))) throw new Error("it exists, and is not a baked file");
  } catch (error) {
    throw new Error(`${path} cannot be written: ${messageOf(error)}. Choose another path with --out`);
  }
}

async function readModel(request: BakeRequest): Promise<{ name: string; mesh: TypedMesh }[]> {
  const [{ readMeshes, setDecoders }, { MAX_MODEL_BYTES }, { loadDecoders }] = await Promise.all([
    import("../babylon/models/headless.js"),
    import("../babylon/models/index.js"),
    import("./decoders.js"),
  ]).catch((error) => {
    throw new Error(
      `bake needs Babylon and its loaders: npm install @babylonjs/core @babylonjs/loaders (${messageOf(error)})`,
    );
  });
  const read = async (name: string): Promise<Uint8Array | undefined> => {
    const path = join(dirname(request.model), name);
    const status = await stat(path).catch(() => undefined);
    if (status && status.size > MAX_MODEL_BYTES)
      throw new RangeError(`${name} is over the limit of ${MAX_MODEL_BYTES / 1e6} MB`);
    return status?.isFile() ? readFile(path) : undefined;
  };
  setDecoders(loadDecoders());
  return readMeshes(basename(request.model), read, request, (notice) => console.error(printable(notice)));
}

/** A bar on a terminal, and otherwise a line for each stage. */
async function bakeShowingProgress(label: string, mesh: TypedMesh, tools: BakeRequest["tools"]): Promise<Shape> {
  const bar = process.stderr.isTTY
    ? new SingleBar({ format: "{bar} {percentage}% {label}", clearOnComplete: true }, Presets.shades_classic)
    : undefined;
  bar?.start(1, 0, { label });
  const onProgress = (stage: string, fraction: number): void => {
    bar?.update(fraction, { label: `${label}: ${stage}` });
    if (!bar && fraction === 1) console.error(`${label}: ${stage} baked`);
  };
  return (await bakeShape(mesh, { tools, onProgress }).finally(() => bar?.stop())) as Shape;
}

/** Returns a summary. */
export async function bakeModel(request: BakeRequest): Promise<string> {
  await checkOutput(request.out);
  const meshes = new Map((await readModel(request)).map((part) => [keyOf(part.mesh), part]));
  const records = new Map<string, Blob>();
  const lines: string[] = [];
  let failure = "it has no triangles";
  for (const [i, [key, { name, mesh }]] of [...meshes].entries()) {
    const label = `${printable(name)} (${i + 1} of ${meshes.size})`;
    try {
      const shape = await bakeShowingProgress(label, mesh, request.tools);
      records.set(key, writeRecord(key, shape));
      lines.push(
        `Shape ${records.size}: ${shape.triangleCount} triangles, radius ${Number(shape.radius.toPrecision(5))}`,
      );
    } catch (error) {
      failure = messageOf(error);
      if (meshes.size > 1) console.error(`${label} is left out: ${failure}`);
    }
  }
  if (records.size === 0) throw new Error(`${basename(request.model)} cannot be baked: ${failure}`);
  const file = writeBakedFile(records);
  await writeAtomically(request.out, file);
  return [
    ...lines,
    `Wrote ${request.out}, ${(file.size / 1e6).toFixed(1)} MB. Load it with haptics.loadBakedAsync(url).`,
  ].join("\n");
}
