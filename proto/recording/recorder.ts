import { mkdirSync } from 'node:fs';
import { dirname } from 'node:path';
import { explainFileError } from '../../core/input/input-error.js';
import { MIB } from '../../core/input/text.js';
import type { Instant } from '../../core/time/instant.js';
import { encodeMessage, schema } from '../codec.js';
import type { Message } from '../messages.js';
import { ENVELOPE_SCHEMA_ID, START_SCHEMA, envelopeSchema } from './embedded-schemas.js';
import { DIRECTIONS, type Direction, type FlightStart, RECORDING_FORMAT, START_TOPIC, logTimeOf } from './layout.js';
import { McapFile } from './mcap-file.js';

/** A kill loses what came since the last flush. This leaves room, within a second, for a busy machine. */
const FLUSH_MS = 250;
const CHUNK_BYTES = MIB;
const START_CHANNEL = 0;

export interface RecorderOptions extends FlightStart {
  /** Continue the file of a killed process, instead of replacing it. */
  readonly append?: boolean;
  /** Told once if the disk fails. Recording then stops but the flight goes on, and `close` throws the error. */
  readonly onFailure?: (error: unknown) => void;
}

/** The same for every process, so that a continued file agrees with its beginning. */
function channelIdOf(direction: Direction, type: Message['type']): number {
  return 1000 * (DIRECTIONS.indexOf(direction) + 1) + schema.lookupType('xnav.Envelope').fields[type].id;
}

/** Records all that goes into and comes out of the flight software, in order, as MCAP. */
export class Recorder {
  private readonly file: McapFile;
  private readonly channelIds = new Map<string, number>();
  private readonly timer: NodeJS.Timeout;
  private start?: FlightStart;
  private sequence = 0;
  private flushedAtMs = -Infinity;
  private failure?: unknown;
  private isClosed = false;

  constructor(
    private readonly path: string,
    private readonly options: RecorderOptions,
  ) {
    try {
      mkdirSync(dirname(path), { recursive: true });
      this.file = new McapFile(path, options.append ?? false);
    } catch (error) {
      throw explainFileError(error, path);
    }
    this.start = { config: options.config, checkpoint: options.checkpoint };
    // The timer serves a quiet process; `add` serves one too busy for timers.
    this.timer = setInterval(() => this.flush(), FLUSH_MS).unref();
  }

  /** @param time the flight software's, before it handles the message */
  input(message: Message, time: Instant): void {
    this.add('input', message, time);
  }

  /** Call it before the outputs are sent. */
  outputs(outputs: readonly { to: 'board' | 'ground'; message: Message }[], time: Instant): void {
    for (const { to, message } of outputs) this.add(to, message, time);
    // In a fast run a quarter second is hours. No estimate should reach the ground and then die with the process.
    if (outputs.some(({ message }) => message.type === 'estimate')) this.flush();
  }

  close(): void {
    if (this.isClosed) return;
    clearInterval(this.timer);
    this.guard(() => this.file.finish());
    this.isClosed = true;
    this.file.close();
    if (this.failure) throw this.failure;
  }

  private add(direction: Direction, body: Message, time: Instant): void {
    if (this.failure || this.isClosed) return;
    const logTime = logTimeOf(time);
    if (this.start) this.addStart(this.start, logTime);
    this.addMessage(this.channelFor(direction, body.type), logTime, encodeMessage(body));
    if (this.file.pendingBytes >= CHUNK_BYTES || performance.now() - this.flushedAtMs >= FLUSH_MS) this.flush();
  }

  private addStart(start: FlightStart, logTime: bigint): void {
    this.start = undefined;
    this.file.addSchema(START_SCHEMA);
    this.file.addSchema(envelopeSchema());
    const channel = { id: START_CHANNEL, topic: START_TOPIC, schemaId: START_SCHEMA.id, messageEncoding: 'json' };
    this.file.addChannel({ ...channel, metadata: new Map() });
    this.addMessage(START_CHANNEL, logTime, Buffer.from(JSON.stringify({ format: RECORDING_FORMAT, ...start })));
  }

  private channelFor(direction: Direction, type: Message['type']): number {
    const topic = `/${direction}/${type}`;
    const known = this.channelIds.get(topic);
    if (known !== undefined) return known;
    const id = channelIdOf(direction, type);
    this.channelIds.set(topic, id);
    this.file.addChannel({ id, topic, schemaId: ENVELOPE_SCHEMA_ID, messageEncoding: 'protobuf', metadata: new Map() });
    return id;
  }

  /** The publish time is the computer's clock. */
  private addMessage(channelId: number, logTime: bigint, data: Uint8Array): void {
    const publishTime = BigInt(Date.now()) * 1_000_000n;
    this.file.addMessage({ channelId, sequence: this.sequence++ >>> 0, logTime, publishTime, data });
  }

  private flush(): void {
    this.flushedAtMs = performance.now();
    this.guard(() => this.file.flush());
  }

  private guard(write: () => void): void {
    if (this.failure || this.isClosed) return;
    try {
      write();
    } catch (error) {
      this.failure = explainFileError(error, this.path);
      this.options.onFailure?.(this.failure);
    }
  }
}
