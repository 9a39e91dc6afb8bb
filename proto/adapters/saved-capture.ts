// A board's output as it was saved from its port, or by its maker's program.
import { type ByteSource, headOf } from '../../core/input/byte-source.js';
import { InputError } from '../../core/input/input-error.js';
import { detectEncoding } from '../../core/input/text.js';
import { decodeEnvelope } from '../codec.js';
import { FrameDecoder } from '../framing.js';
import type { Log } from '../log.js';
import type { LinkReport, Message } from '../messages.js';
import { SequenceCounter } from '../sequence.js';
import { Adapter, type AdapterNotes } from './adapter.js';
import { type BoardConfig, loadBoardConfig } from './board-config.js';
import { PROTOCOL, captureKindOf } from './capture-kinds.js';
import { TELLING_BYTES, narrowedTo } from './formats.js';

const BLOCK_BYTES = 2 ** 18;

export type FrameCounts = Pick<LinkReport, 'received' | 'lost' | 'damaged' | 'repeated' | 'reordered'>;

/** One reading of a capture from its start. The counts are of what has been read so far. */
export interface Playback {
  readonly messages: AsyncGenerator<Message[]>;
  frames(): FrameCounts;
  notes(): AdapterNotes | undefined;
}

export interface SavedCapture {
  readonly name: string;
  /** Missing for the protocol. */
  readonly config?: BoardConfig;
  play(log?: Log): Playback;
}

async function* blocksOf(source: ByteSource): AsyncGenerator<Buffer> {
  const reader = await source.open();
  try {
    for (let bytes; (bytes = await reader.read(BLOCK_BYTES)).length > 0;) yield bytes;
  } finally {
    await reader.close();
  }
}

/** A port's first bytes are often noise, and a stray zero among them does not make the rest UTF-16. */
function encodingOf(head: Buffer): string {
  const start = head.subarray(0, 256);
  const isMostlyText = start.filter((byte) => byte === 0).length < start.length / 4;
  return detectEncoding(isMostlyText ? head.filter((byte) => byte !== 0) : head);
}

/** Not `textBlocks`, which refuses a line as long as a waveform's. */
async function* utf8BlocksOf(source: ByteSource): AsyncGenerator<Buffer> {
  let decoder: InstanceType<typeof TextDecoder> | undefined;
  for await (const bytes of blocksOf(source)) {
    decoder ??= new TextDecoder(encodingOf(bytes));
    yield Buffer.from(decoder.decode(bytes, { stream: true }));
  }
  yield Buffer.from('\n');
}

function playAdapted(source: ByteSource, config: BoardConfig, log?: Log): Playback {
  const adapter = new Adapter(config, 0, log, true);
  const real = (messages: Message[]): Message[] =>
    messages.filter((message) => message.type !== 'boardHello' || !message.provisional);
  async function* messages(): AsyncGenerator<Message[]> {
    for await (const bytes of config.lines ? utf8BlocksOf(source) : blocksOf(source)) {
      adapter.push(bytes, 0);
      const { refusal } = adapter.notes;
      if (refusal) throw new InputError(source.name, refusal.problem, refusal.cure);
      yield real(adapter.poll(0));
    }
    yield real(adapter.finish(0));
  }
  return {
    messages: messages(),
    frames: () => ({ ...adapter.counts, lost: 0, repeated: 0, reordered: 0 }),
    notes: () => adapter.notes,
  };
}

/** @param hello goes first: a capture that joined a stream has none until someone asked */
function playProtocol(source: ByteSource, hello?: Message): Playback {
  const [decoder, counter] = [new FrameDecoder(), new SequenceCounter()];
  let undecodable = 0;
  function bodyOf(payload: Uint8Array): Message | [] {
    try {
      const envelope = decodeEnvelope(payload);
      return (counter.accept(envelope) && envelope.body) || [];
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      undecodable++;
      return [];
    }
  }
  async function* messages(): AsyncGenerator<Message[]> {
    if (hello) yield [hello];
    for await (const bytes of blocksOf(source)) yield decoder.push(bytes).flatMap(bodyOf);
  }
  function frames(): FrameCounts {
    const { received, lost, repeated, reordered } = counter;
    return { received, lost, repeated, reordered, damaged: decoder.damaged + undecodable };
  }
  return { messages: messages(), frames, notes: () => undefined };
}

async function firstHelloIn(source: ByteSource): Promise<Message | undefined> {
  for await (const messages of playProtocol(source).messages) {
    const hello = messages.find(({ type }) => type === 'boardHello');
    if (hello) return hello;
  }
  return undefined;
}

/** @param board a board file or a bundled name; left out, the file's own bytes must show its format */
export async function openSavedCapture(source: ByteSource, board?: string): Promise<SavedCapture> {
  const { name } = source;
  const kind = board ?? (await captureKindOf(source));
  if (kind === undefined) throw new InputError(name, 'the format of this file is not known', 'name it with --board');
  if (board === undefined && kind === PROTOCOL) {
    const hello = await firstHelloIn(source);
    return { name, play: () => playProtocol(source, hello) };
  }
  const config = narrowedTo(await headOf(source, TELLING_BYTES), loadBoardConfig(kind));
  return { name, config, play: (log) => playAdapted(source, config, log) };
}

/** Why the times of binary records cannot be trusted; undefined if they can. */
export function misalignmentOf({
  misalignment,
  spareBytes,
}: AdapterNotes): { problem: string; cure: string } | undefined {
  const cure = 'check --board, or the header, record length, offsets and byte order in the board file';
  if (misalignment) return { problem: `the records are misaligned: ${misalignment}`, cure };
  if (!spareBytes) return undefined;
  return {
    problem: `the records may be misaligned: ${spareBytes} bytes are left over`,
    cure: `${cure}; if the file was only cut short, take them off its end`,
  };
}

/** What else a user should know of a file that was read to its end. */
export function warningsOf({ isCutShort, recordsOwed, ignored }: AdapterNotes): string[] {
  return [
    ...(isCutShort ? ['it ends inside a record'] : []),
    ...(recordsOwed ? [`it has ${recordsOwed} records fewer than its header says`] : []),
    ...(ignored > 0 ? [`${ignored} events are on inputs that the board file says to ignore`] : []),
  ];
}
