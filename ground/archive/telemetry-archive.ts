// After its header, the archive is a run of the protocol's own frames, so damage costs only the frames that it touches.
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../../core/input/input-error.js';
import { MIB } from '../../core/input/text.js';
import { syncFolder } from '../../core/output/drafts.js';
import { setAside } from '../../core/output/file-names.js';
import { decodeEnvelope, encodeMessage } from '../../proto/codec.js';
import { isKept } from '../../proto/delivery.js';
import { FrameDecoder, frame } from '../../proto/framing.js';
import { type Message, instantOf } from '../../proto/messages.js';
import type { Archive } from '../station/station-store.js';
import { AppendFile } from './append-file.js';
import { hasEstimates } from './export.js';
import { readHeader } from './file-header.js';
import { readChunks } from './read-chunks.js';

const FILE_NAME = 'telemetry.xnav';
/** These serve the link or the console, and say nothing of what happened. */
const PASSING: readonly Message['type'][] = ['groundSync', 'uploadStatus', 'linkReport', 'identity', 'outlook'];
/** The tail reaches back until it holds this many kept messages, since an idle flight sends only statuses. */
const TAIL = { kept: 100, leastBytes: 65_536, mostBytes: 16 * MIB };

/** What a reader passed over on its last way to the end. */
export interface ArchiveTally {
  damaged: number;
  repeated: number;
}

function* decodeFrames(chunks: Iterable<Uint8Array>, tally: ArchiveTally): Generator<Message> {
  const decoder = new FrameDecoder();
  for (const chunk of chunks) {
    for (const payload of decoder.push(chunk)) {
      const message = bodyOf(payload);
      if (message) yield message;
      else tally.damaged++;
    }
  }
  tally.damaged += decoder.damaged;
}

function bodyOf(payload: Uint8Array): Message | undefined {
  try {
    return decodeEnvelope(payload).body;
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/** A flight that restarts from a checkpoint reports some minutes again. What it said first stands. */
function* withoutRepeats(messages: Iterable<Message>, tally: ArchiveTally): Generator<Message> {
  const latestS = new Map<string, number>();
  for (const message of messages) {
    if (message.type === 'estimate' || message.type === 'measurement') {
      const series = message.type === 'estimate' ? '' : `of ${message.pulsar}`;
      const timeS = instantOf(message.time).roughTtS;
      if (timeS <= (latestS.get(series) ?? -Infinity)) {
        tally.repeated++;
        continue;
      }
      latestS.set(series, timeS);
    }
    yield message;
  }
}

/** The messages in an archive's bytes, of which the first chunk holds the header. */
export function* parseArchive(chunks: Iterable<Buffer>, path: string, tally: ArchiveTally): Generator<Message> {
  function* body(): Generator<Buffer> {
    let isFirst = true;
    for (const chunk of chunks) {
      yield isFirst ? chunk.subarray(readHeader(chunk, 'xnav-telemetry', path).length) : chunk;
      isFirst = false;
    }
  }
  yield* withoutRepeats(decodeFrames(body(), tally), tally);
}

/** Streams an archive, given its file or the ground's folder. It can be gone through again, and while it grows. */
export function readArchive(folderOrFile: string): Iterable<Message> & { readonly tally: ArchiveTally } {
  const isFolder = statSync(folderOrFile, { throwIfNoEntry: false })?.isDirectory();
  const path = isFolder ? join(folderOrFile, FILE_NAME) : folderOrFile;
  const tally = { damaged: 0, repeated: 0 };
  return {
    tally,
    *[Symbol.iterator]() {
      const pass = { damaged: 0, repeated: 0 };
      yield* parseArchive(readChunks(path), path, pass);
      Object.assign(tally, pass);
    },
  };
}

/** A flight that starts cold first gives its estimate at the epoch. A warm one first says that it has restarted. */
function opensColdStart(message: Message): boolean {
  return message.type === 'estimate' && message.delivery?.serial.number === 1;
}

export class TelemetryArchive implements Archive {
  file: AppendFile;
  /** When the run in the file ended, if it has. */
  private endedS?: number;

  constructor(private readonly folder: string) {
    this.file = new AppendFile(join(folder, FILE_NAME), 'xnav-telemetry');
    for (const message of this.tail()) this.followRun(message);
  }

  get hasEnded(): boolean {
    return this.endedS !== undefined;
  }

  /** The last few messages, which tell a restarted ground where it had got to. */
  tail(): Iterable<Message> {
    const { size } = statSync(this.file.path);
    for (let bytes = TAIL.leastBytes; ; bytes *= 4) {
      const messages = [
        ...decodeFrames(readChunks(this.file.path, Math.max(0, size - bytes)), { damaged: 0, repeated: 0 }),
      ];
      if (bytes >= Math.min(size, TAIL.mostBytes) || messages.filter(isKept).length >= TAIL.kept) return messages;
    }
  }

  append(message: Message): void {
    if (PASSING.includes(message.type)) return;
    if (opensColdStart(message) && hasEstimates(this.messages())) this.startNewFile();
    if (this.endedS !== undefined && (message.type === 'estimate' || message.type === 'status')) {
      const sinceEndS = instantOf(message.time).roughTtS - this.endedS;
      // An idle flight repeats its last status for ever, which would push the end out of the file's tail.
      if (sinceEndS === 0 && message.type === 'status') return;
      if (sinceEndS < 0) this.startNewFile();
    }
    this.followRun(message);
    this.file.append(frame(encodeMessage(message)));
  }

  messages(): Iterable<Message> {
    return readArchive(this.file.path);
  }

  private followRun(message: Message): void {
    const carriesOn = message.type === 'estimate' || (message.type === 'event' && message.code === 'warmRestart');
    if (message.type === 'endOfRun') this.endedS = instantOf(message.time).roughTtS;
    else if (carriesOn) this.endedS = undefined;
  }

  /** A new run has the same mission times as the last, so in one file it would be taken for a repeat. */
  private startNewFile(): void {
    const { path } = this.file;
    this.endedS = undefined;
    try {
      setAside(path);
      const next = new AppendFile(path, 'xnav-telemetry');
      this.file.close();
      next.shed = this.file.shed + this.file.waiting;
      this.file = next;
      syncFolder(this.folder);
    } catch {
      // With no room for a new file, the old one is still open and takes the new run as well.
    }
  }
}
