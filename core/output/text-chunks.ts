const CHUNK_BYTES = 65_536;
/** The most that UTF-8 takes for one unit of a string. */
const BYTES_PER_UNIT = 3;

/** Gathers small pieces of text into large ones. It holds bytes, since the collector would copy waiting strings about. */
export class TextChunks {
  private readonly bytes = Buffer.allocUnsafe(CHUNK_BYTES);
  private used = 0;

  /** @param take must be done with a chunk when it returns */
  constructor(private readonly take: (chunk: Uint8Array) => void) {}

  write(text: string): void {
    const mostBytes = BYTES_PER_UNIT * text.length;
    if (this.used + mostBytes > CHUNK_BYTES) this.flush();
    if (mostBytes > CHUNK_BYTES) this.take(Buffer.from(text));
    else if (mostBytes > 0) this.used += this.bytes.write(text, this.used);
  }

  flush(): void {
    if (this.used > 0) this.take(this.bytes.subarray(0, this.used));
    this.used = 0;
  }
}
