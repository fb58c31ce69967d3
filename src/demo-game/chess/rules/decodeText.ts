/** Chess text is nearly all ASCII, so the places of its zero bytes give the width and order of its code units. */
function zeroShare(bytes: Uint8Array, offset: number, stride: number): number {
  const sampled = bytes.subarray(0, 400).filter((_, at) => at % stride === offset);
  return sampled.filter((byte) => byte === 0).length / Math.max(1, sampled.length);
}

/** Reads UTF-8 or UTF-16, with or without a byte-order mark. Anything else is taken for Windows-1252, as old PGN is. */
export function decodeText(bytes: Uint8Array): string {
  const [even, odd] = [zeroShare(bytes, 0, 2), zeroShare(bytes, 1, 2)];
  if (even > 0.4 && odd > 0.4) throw new Error("The file is not text in UTF-8, UTF-16 or Windows-1252.");
  const mark = (bytes[0] << 8) | bytes[1];
  if (mark === 0xfffe || odd > 0.4) return new TextDecoder("utf-16le").decode(bytes);
  if (mark === 0xfeff || even > 0.4) return new TextDecoder("utf-16be").decode(bytes);
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    // As a stream, since some versions of Node otherwise read it as Latin-1.
    return new TextDecoder("windows-1252").decode(bytes, { stream: true }).replace(/^ï»¿/, "");
  }
}
