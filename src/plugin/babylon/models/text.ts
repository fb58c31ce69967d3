import { messageOf } from "../../math/validation.js";

/** Reads UTF-8 or UTF-16, with or without a byte-order mark. Anything else is taken for Windows-1252. */
export function decodeText(bytes: Uint8Array): string {
  const [first, second] = bytes;
  if ((first === 0xff && second === 0xfe) || (first > 0 && second === 0))
    return new TextDecoder("utf-16le").decode(bytes);
  if ((first === 0xfe && second === 0xff) || (first === 0 && second > 0))
    return new TextDecoder("utf-16be").decode(bytes);
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    return new TextDecoder("windows-1252").decode(bytes, { stream: true });
  }
}

export function parseJson(bytes: Uint8Array): Record<string, unknown> {
  let value: unknown;
  try {
    value = JSON.parse(decodeText(bytes).replace(/^(\uFEFF|ï»¿)+/, ""));
  } catch (error) {
    throw new RangeError(`it is not whole JSON: ${(error as Error).message}`);
  }
  if (typeof value !== "object" || value === null || Array.isArray(value))
    throw new RangeError("it is not a JSON object");
  return value as Record<string, unknown>;
}

/** A comment. Microsoft's C library writes NaN and infinity with the same sign, as in `-1.#IND00`. */
const COMMENT = /#(?!(?<=1\.#)(IND|INF|[QS]NAN)).*/i;

export function errorAtLine(line: number, cause: unknown): RangeError {
  return new RangeError(`line ${line}: ${messageOf(cause)}`);
}

/**
 * Calls `read` with the words of each line that has any, the line's number, and whether the file stops without ending it.
 * An error that it throws gets the line's number.
 */
export function readLines(text: string, read: (words: string[], line: number, isUnended: boolean) => void): void {
  let end = text.length;
  while (text[end - 1] === "\0") end--;
  const lines = text.slice(0, end).split(/\r\n|\r|\n/);
  for (let at = 0; at < lines.length; at++) {
    const first = at;
    let line = lines[at];
    while (line.endsWith("\\") && !line.includes("#") && at + 1 < lines.length)
      line = `${line.slice(0, -1)} ${lines[++at]}`;
    // Also the marks that old systems put at the start and end of a file.
    const words = line.replace(COMMENT, "").replace(/^ï»¿/, "").replaceAll("\x1a", "").trim().split(/\s+/);
    try {
      if (words[0] !== "") read(words, first + 1, at === lines.length - 1);
    } catch (error) {
      throw errorAtLine(first + 1, error);
    }
  }
}

/** NaN if it is no number. Some programs write a decimal comma; between spaces it can mean nothing else. */
export function parseNumber(word: string): number {
  return /^[-+]?[\d.,]+(e[-+]?\d+)?$/i.test(word) ? Number(word.replace(",", ".")) : Number.NaN;
}

/** Throws unless the word is a finite number. */
export function readNumber(word: string | undefined): number {
  const value = parseNumber(word ?? "");
  if (Number.isFinite(value)) return value;
  throw new RangeError(
    word === undefined ? "a number is missing" : `${JSON.stringify(word.slice(0, 40))} is not a finite number`,
  );
}
