import { MCAP_MAGIC, McapStreamReader, type McapTypes, Opcode } from '@mcap/core';
import { z } from 'zod';
import { type ByteSource, headOf } from '../../core/input/byte-source.js';
import { InputError, messageOf } from '../../core/input/input-error.js';
import { MIB } from '../../core/input/text.js';
import type { Instant } from '../../core/time/instant.js';
import { decodeEnvelope } from '../codec.js';
import type { Message } from '../messages.js';
import { Decompression } from './decompression.js';
import {
  DIRECTIONS,
  type Direction,
  type FlightStart,
  RECORDING_FORMAT,
  RECORD_PREFIX_BYTES,
  START_TOPIC,
  instantOfLogTime,
} from './layout.js';

const MOST_RECORD_BYTES = 64 * MIB;
const READ_RECORDS: readonly number[] = [Opcode.SCHEMA, Opcode.CHANNEL, Opcode.MESSAGE, Opcode.CHUNK];

/** A start of the flight software, or one message into or out of it. `time` is the flight software's. */
export type Entry =
  | ({ readonly kind: 'start'; readonly time: Instant } & FlightStart)
  | { readonly kind: Direction; readonly time: Instant; readonly message: Message };

const startSchema = z.object({
  format: z.int(),
  config: z.looseObject({}),
  checkpoint: z.looseObject({}).optional(),
});

export async function isRecording(source: ByteSource): Promise<boolean> {
  return (await headOf(source, MCAP_MAGIC.length)).equals(Buffer.from(MCAP_MAGIC));
}

function startIn(data: Uint8Array, name: string): FlightStart {
  const start = startSchema.safeParse(JSON.parse(Buffer.from(data).toString())).data;
  if (!start) throw new Error('its start message has no flight settings');
  if (start.format > RECORDING_FORMAT) {
    const problem = `the recording has format ${start.format}, and this release reads up to ${RECORDING_FORMAT}`;
    throw new InputError(name, problem, 'upgrade xnav');
  }
  return { config: start.config, checkpoint: start.checkpoint };
}

/** Reads a recording from its start, in constant memory. */
export class Recording {
  /** True once reading has met the end of a file that its recorder did not close. All whole chunks are still read. */
  wasCutShort = false;

  constructor(private readonly source: ByteSource) {}

  get name(): string {
    return this.source.name;
  }

  /** The entries of each chunk in turn. The first entry is a start. */
  async *chunks(): AsyncGenerator<Entry[]> {
    const decompression = new Decompression(MOST_RECORD_BYTES);
    const parser = new McapStreamReader({ noMagicPrefix: true, decompressHandlers: decompression.handlers });
    const topics = new Map<number, string>();
    let hasStarted = false;
    for await (const { bytes, offset } of this.records()) {
      const entries: Entry[] = [];
      try {
        if (bytes[0] === Opcode.CHUNK) await decompression.prepareFor(bytes);
        parser.append(bytes);
        for (let record = parser.nextRecord(); record; record = parser.nextRecord()) {
          if (record.type === 'Channel') topics.set(record.id, record.topic);
          const entry = record.type === 'Message' && this.entryOf(record, topics.get(record.channelId) ?? '');
          if (entry && (hasStarted ||= entry.kind === 'start')) entries.push(entry);
        }
      } catch (error) {
        throw error instanceof InputError && error.place === this.name ? error : this.damage(offset, messageOf(error));
      }
      if (entries.length > 0) yield entries;
    }
    if (!hasStarted) throw new InputError(this.name, 'it holds no run of xnav', 'make a recording with --record');
  }

  /** Topics that other programs added, and messages of a later release, are passed over. */
  private entryOf({ data, logTime }: McapTypes.Message, topic: string): Entry | undefined {
    const time = instantOfLogTime(logTime);
    if (topic === START_TOPIC) return { kind: 'start', time, ...startIn(data, this.name) };
    const kind = DIRECTIONS.find((direction) => topic.startsWith(`/${direction}/`));
    const message = kind && decodeEnvelope(data).body;
    return message && { kind, time, message };
  }

  /** Whole records only, each of a size that is checked before it is read. */
  private async *records(): AsyncGenerator<{ bytes: Buffer; offset: number }> {
    if (!(await isRecording(this.source))) throw new InputError(this.name, 'this is not MCAP', 'name a recording');
    const reader = await this.source.open();
    try {
      await reader.skip(MCAP_MAGIC.length);
      for (let offset = MCAP_MAGIC.length; ;) {
        const prefix = await reader.read(RECORD_PREFIX_BYTES);
        if (prefix[0] === Opcode.DATA_END) return;
        // A power cut can leave zeros where the last writes should be.
        if (prefix.length < RECORD_PREFIX_BYTES || prefix[0] === 0) break;
        const length = Number(prefix.readBigUInt64LE(1));
        if (length > MOST_RECORD_BYTES) throw this.damage(offset, `a record is over ${MOST_RECORD_BYTES / MIB} MiB`);
        if (READ_RECORDS.includes(prefix[0])) {
          const body = await reader.read(length);
          if (body.length < length) break;
          yield { bytes: Buffer.concat([prefix, body]), offset };
        } else await reader.skip(length);
        offset += RECORD_PREFIX_BYTES + length;
      }
      this.wasCutShort = true;
    } finally {
      await reader.close();
    }
  }

  private damage(offset: number, cause: string): InputError {
    const cure = 'copy it again, or cut it off at that byte to replay what comes before';
    return new InputError(this.name, `the recording cannot be read at byte ${offset} (${cause})`, cure);
  }
}
