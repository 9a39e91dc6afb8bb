import type { Log } from '../log.js';
import type { BoardConfig } from './board-config.js';
import { headerOf } from './headers.js';
import { LineReader } from './line-reader.js';
import { LineWriter } from './line-writer.js';
import type { Reader, ReaderNotes, Reading, Writer } from './reading.js';
import { RecordReader } from './record-reader.js';
import { RecordWriter } from './record-writer.js';

/** Enough to hold a header's marker. */
export const TELLING_BYTES = 16;

function noFormat({ name }: BoardConfig): never {
  throw new Error(`${name} has neither lines nor records`);
}

/** Of a board that has both lines and records, the one that a stream with this start holds. */
export function narrowedTo(head: Buffer, config: BoardConfig): BoardConfig {
  if (!config.lines || !config.records) return config;
  // No text has two zero bytes in a row, even in UTF-16.
  const isBinary = headerOf(config.records)?.startsAt?.(head, 0) || head.includes(Buffer.of(0, 0));
  return isBinary ? { ...config, lines: undefined } : { ...config, records: undefined };
}

/** Waits for the start of the stream to choose between lines and records. */
class EitherReader implements Reader {
  private chosen?: Reader;
  private head = Buffer.alloc(0);

  constructor(
    private readonly config: BoardConfig,
    private readonly log?: Log,
  ) {}

  get received(): number {
    return this.chosen?.received ?? 0;
  }

  get damaged(): number {
    return this.chosen?.damaged ?? 0;
  }

  get missed(): number {
    return this.chosen?.missed ?? 0;
  }

  get notes(): ReaderNotes {
    return this.chosen?.notes ?? {};
  }

  push(bytes: Uint8Array): (Reading | 'restart')[] {
    if (this.chosen) return this.chosen.push(bytes);
    this.head = Buffer.concat([this.head, bytes]);
    if (this.head.length < TELLING_BYTES) return [];
    this.chosen = readerOf(narrowedTo(this.head.subarray(0, TELLING_BYTES), this.config), this.log);
    return this.chosen.push(this.head);
  }

  interrupt(): void {
    this.head = Buffer.alloc(0);
    this.chosen?.interrupt();
  }
}

export function readerOf(config: BoardConfig, log?: Log): Reader {
  const { lines, records } = config;
  if (lines && records) return new EitherReader(config, log);
  return lines ? new LineReader(config, lines, log) : new RecordReader(config, records ?? noFormat(config));
}

export function writerOf(config: BoardConfig): Writer {
  const { lines, records } = config;
  return records ? new RecordWriter(config, records) : new LineWriter(config, lines ?? noFormat(config));
}
