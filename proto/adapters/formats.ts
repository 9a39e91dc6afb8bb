import type { Log } from '../log.js';
import type { BoardConfig } from './board-config.js';
import { LineReader } from './line-reader.js';
import { LineWriter } from './line-writer.js';
import type { Reader, Writer } from './reading.js';
import { RecordReader, RecordWriter } from './records.js';

function noFormat({ name }: BoardConfig): never {
  throw new Error(`${name} has neither lines nor records`);
}

export function readerOf(config: BoardConfig, log?: Log): Reader {
  const { lines, records } = config;
  return lines ? new LineReader(config, lines, log) : new RecordReader(config, records ?? noFormat(config));
}

export function writerOf(config: BoardConfig): Writer {
  const { lines, records } = config;
  return lines ? new LineWriter(config, lines) : new RecordWriter(config, records ?? noFormat(config));
}
