/** Gathers the flaws of a text file that loads anyway, so that a thousand of one kind make one notice. */
export class LineNotices {
  private readonly found = new Map<string, { firstLine: number; lastLine: number; count: number }>();

  /** `message` is a sentence without its full stop. */
  add(message: string, line: number): void {
    const entry = this.found.get(message) ?? { firstLine: line, lastLine: 0, count: 0 };
    if (entry.lastLine !== line) entry.count++;
    entry.lastLine = line;
    this.found.set(message, entry);
  }

  list(): string[] {
    return Array.from(
      this.found,
      ([message, { firstLine, count }]) =>
        `${message} (line ${firstLine}${count > 1 ? ` and ${count - 1} more` : ""}).`,
    );
  }
}
