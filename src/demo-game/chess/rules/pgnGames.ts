/** One game's main line, as written. Its moves have not been checked. */
export interface WrittenGame {
  readonly tags: Map<string, string>;
  readonly moves: string[];
  /** What was left open or closed twice, after the last of `moves`. */
  flaw?: string;
}

/**
 * chess.js has a PGN parser too, but it takes one game only, refuses escaped quotes and two comments in a row, and
 * does not say which move was wrong. So the text is split here, and chess.js reads the moves.
 */
const TOKEN = new RegExp(
  [
    /\[\s*(?<tag>\w+)\s*["“”](?<value>(?:\\.|[^\\\n]){0,1000}?)["“”]\s*\]/,
    /(?<comment>\{[^}]*\}?|;.*|^%.*)/,
    /(?<result>1-0|0-1|1\/2(?:-1\/2)?|½-½|\*)(?![\w-])/,
    // Move numbers, numeric annotations, "e.p.", and signs such as "!?" and "+-".
    /\d+\s*\.+|\d+(?=\s)|\.+|\$\d+|e\.p\.|[!?+\-=/±∓⩲⩱∞]+(?<!--)(?=[\s(){]|$)/,
    /(?<bracket>[()])/,
    /(?<move>[^\s(){;$]+)/,
  ]
    .map(({ source }) => source)
    .join("|"),
  "gm",
);
const FIGURINES = { K: /[♔♚]/g, Q: /[♕♛]/g, R: /[♖♜]/g, B: /[♗♝]/g, N: /[♘♞]/g };

/** Undoes what word processors and other systems do to line ends, spaces, dashes and dots. */
function normalize(text: string): string {
  return text
    .replace(/\r\n?/g, "\n")
    .replace(/\p{Cf}|[^\P{Cc}\n\t]/gu, "")
    .replace(/\{[^}]*\}?|\[.*|[‐‑–—−…]/g, (found) => (found.length > 1 ? found : found === "…" ? "..." : "-"));
}

function plainMove(written: string): string {
  const lettered = Object.entries(FIGURINES).reduce((move, [letter, glyphs]) => move.replace(glyphs, letter), written);
  return lettered
    .replace(/(?<=\w)(e\.p\.)?[!?+#]{0,4}$/, "")
    .replace(/^[0o]-[0o](-[0o])?$/, (all) => all.replace(/[0o]/g, "O"));
}

/** Splits PGN into games, leaving out comments, variations and annotations. */
export function splitGames(text: string): WrittenGame[] {
  const games: WrittenGame[] = [];
  let open: WrittenGame | undefined;
  let depth = 0;
  const current = (): WrittenGame => {
    if (!open) games.push({ tags: new Map(), moves: [] });
    open = games[games.length - 1];
    return open;
  };
  const close = (): void => {
    if (open && depth > 0) open.flaw ??= "a variation is never closed with “)”";
    [open, depth] = [undefined, 0];
  };
  for (const { groups = {} } of normalize(text).matchAll(TOKEN)) {
    const { tag, value, comment, result, bracket, move } = groups;
    if (tag) {
      if (open?.moves.length) close();
      current().tags.set(tag, value.replace(/\\(["\\])/g, "$1"));
    } else if (comment?.startsWith("{") && !comment.endsWith("}")) {
      current().flaw ??= "a comment is never closed with “}”";
    } else if (bracket === "(" && open) depth++;
    else if (bracket === ")" && depth > 0) depth--;
    else if (bracket && open) open.flaw ??= "“)” closes no variation";
    else if (move && depth === 0 && !current().flaw) current().moves.push(plainMove(move));
    else if (result && depth === 0 && open) {
      if (!open.tags.has("Result")) open.tags.set("Result", /^(1\/|½)/.test(result) ? "1/2-1/2" : result);
      close();
    }
  }
  close();
  return games;
}
