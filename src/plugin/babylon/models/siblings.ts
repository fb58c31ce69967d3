/** Gives a file's bytes by its path from the model's folder, or undefined if there is no such file. */
export type ReadFile = (path: string) => Promise<Uint8Array | undefined>;

/** A file that a model refers to. One on another host, or at an absolute path, counts as missing. */
export async function readBeside(readFile: ReadFile, uri: string): Promise<Uint8Array | undefined> {
  let path = uri;
  try {
    path = decodeURIComponent(uri);
  } catch {}
  path = path.replaceAll("\\", "/");
  return /^([a-z][a-z\d+.-]*:|\/)/i.test(path) ? undefined : readFile(path);
}
