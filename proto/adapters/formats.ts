import type { BoardConfig } from './board-config.js';
import { LineReader } from './line-reader.js';
import { LineWriter } from './line-writer.js';
import type { Reader, Writer } from './reading.js';
import { RecordReader, RecordWriter } from './records.js';

/** The two directions of a board's format. */
export function formatOf(config: BoardConfig): { reader: Reader; writer: Writer } {
  const { lines, records } = config;
  if (lines) return { reader: new LineReader(config, lines), writer: new LineWriter(config, lines) };
  if (records) return { reader: new RecordReader(config, records), writer: new RecordWriter(config, records) };
  throw new Error(`${config.name} has neither lines nor records`);
}
