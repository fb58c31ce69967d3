/** Reads a file from its start, unpacking it on the way if it is gzipped. It holds no more than it is asked for. */
export class ByteStream {
  private readonly reader: ReadableStreamDefaultReader<Uint8Array>;
  private held: Uint8Array = new Uint8Array(0);

  private constructor(
    stream: ReadableStream<Uint8Array>,
    readonly isPacked: boolean,
  ) {
    this.reader = stream.getReader();
  }

  static async open(file: Blob): Promise<ByteStream> {
    const [first, second] = new Uint8Array(await file.slice(0, 2).arrayBuffer());
    return ByteStream.of(file, first === 0x1f && second === 0x8b);
  }

  /** It is fed in small pieces, since an unpacker gives all that one piece holds, and that can be a thousand times as much. */
  static of(file: Blob, isPacked: boolean): ByteStream {
    const piece = isPacked ? 2 ** 15 : 2 ** 20;
    let at = 0;
    const pull = async (output: ReadableStreamDefaultController<Uint8Array<ArrayBuffer>>): Promise<void> => {
      if (at >= file.size) return output.close();
      at += piece;
      output.enqueue(new Uint8Array(await file.slice(at - piece, at).arrayBuffer()));
    };
    const stream = new ReadableStream({ pull }, { highWaterMark: 0 });
    return new ByteStream(isPacked ? stream.pipeThrough(new DecompressionStream("gzip")) : stream, isPacked);
  }

  /** Fewer than `length` only at the end of the file. They are still there for the next call. */
  async peek(length: number): Promise<Uint8Array> {
    const parts = [this.held];
    let size = this.held.length;
    while (size < length) {
      const { value } = await this.reader.read().catch(() => {
        throw new RangeError("its gzip data is cut short or damaged");
      });
      if (!value) break;
      parts.push(value);
      size += value.length;
    }
    if (parts.length > 1) {
      this.held = new Uint8Array(size);
      for (let i = 0, end = 0; i < parts.length; end += parts[i++].length) this.held.set(parts[i], end);
    }
    return this.held.subarray(0, length);
  }

  async take(length: number): Promise<Uint8Array> {
    const bytes = await this.peek(length);
    this.held = this.held.subarray(bytes.length);
    return bytes;
  }

  close(): Promise<void> {
    return this.reader.cancel().catch(() => {});
  }
}
