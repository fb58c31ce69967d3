import { open, rename, rm, writeFile } from "node:fs/promises";

/** Whatever happens, the path has the whole of its former file or the whole of this one. */
export async function writeAtomically(path: string, contents: Blob): Promise<void> {
  const temporary = `${path}.${process.pid}.part`;
  const file = await open(temporary, "wx");
  try {
    try {
      await writeFile(file, contents.stream() as unknown as AsyncIterable<Uint8Array>);
      await file.sync();
    } finally {
      await file.close();
    }
    await rename(temporary, path);
  } catch (error) {
    await rm(temporary, { force: true });
    throw error;
  }
}
