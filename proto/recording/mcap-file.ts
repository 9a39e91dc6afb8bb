import { closeSync, fstatSync, openSync, readSync, truncateSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import type { McapRecordBuilder, McapTypes } from '@mcap/core';
import { InputError } from '../../core/input/input-error.js';
import { MIB } from '../../core/input/text.js';
import { crc32 } from '../crc32.js';
import { RECORD_PREFIX_BYTES } from './layout.js';

let library: typeof import('@mcap/core') | undefined;

/** Loaded when it is first needed, since most runs record nothing. */
function mcap(): typeof import('@mcap/core') {
  return (library ??= createRequire(import.meta.url)('@mcap/core') as typeof import('@mcap/core'));
}

/** Past this the index is given up, so that weeks of recording take no more memory. The file stays valid. */
const MOST_INDEX_BYTES = 16 * MIB;

/** Where the whole data records of an MCAP file end: before any torn record, and before the summary. */
function endOfData(file: number, path: string): number {
  const { size } = fstatSync(file);
  const prefix = Buffer.alloc(RECORD_PREFIX_BYTES);
  if (readSync(file, prefix, 0, prefix.length, 0) < prefix.length) return 0;
  if (!mcap().MCAP_MAGIC.every((byte, i) => prefix[i] === byte)) {
    throw new InputError(path, 'this is not a recording, so it cannot be continued', 'choose another path');
  }
  let end = mcap().MCAP_MAGIC.length;
  while (readSync(file, prefix, 0, prefix.length, end) === prefix.length) {
    const next = end + prefix.length + Number(prefix.readBigUInt64LE(1));
    if (next > size || prefix[0] === mcap().Opcode.DATA_END || prefix[0] === 0) break;
    end = next;
  }
  return end > mcap().MCAP_MAGIC.length ? end : 0;
}

/**
 * Writes MCAP one checksummed chunk at a time. The library's own writer is asynchronous and picks its own moments to
 * write; this one returns from `flush` only when the system has the bytes, so a killed process cannot lose them.
 */
export class McapFile {
  private readonly file: number;
  private readonly chunk = new (mcap().McapChunkBuilder)({ useMessageIndex: true });
  private readonly out = new (mcap().McapRecordBuilder)();
  private readonly schemas: McapTypes.Schema[] = [];
  private readonly channels: McapTypes.Channel[] = [];
  private readonly counts = new Map<number, bigint>();
  private index?: { records: McapRecordBuilder; chunks: number; startTime: bigint; endTime: bigint };
  private position: number;

  /** With `append`, an existing file is continued; it then gets no index, since the earlier chunks are not known. */
  constructor(path: string, append: boolean) {
    this.file = openSync(path, append ? 'a+' : 'w');
    this.position = append ? endOfData(this.file, path) : 0;
    // By its path, since Windows does not truncate through a handle that appends.
    if (append) truncateSync(path, this.position);
    if (this.position > 0) return;
    this.index = { records: new (mcap().McapRecordBuilder)(), chunks: 0, startTime: 2n ** 64n - 1n, endTime: 0n };
    this.out.writeMagic();
    this.out.writeHeader({ profile: '', library: 'xnav-hil' });
  }

  get pendingBytes(): number {
    return this.chunk.byteLength;
  }

  addSchema(schema: McapTypes.Schema): void {
    this.schemas.push(schema);
    this.chunk.addSchema(schema);
  }

  addChannel(channel: McapTypes.Channel): void {
    this.channels.push(channel);
    this.chunk.addChannel(channel);
  }

  addMessage(message: McapTypes.Message): void {
    this.counts.set(message.channelId, (this.counts.get(message.channelId) ?? 0n) + 1n);
    this.chunk.addMessage(message);
  }

  flush(): void {
    if (this.chunk.numMessages === 0) return;
    this.addChunk();
    this.chunk.reset();
    this.writeOut();
  }

  /** Writes the summary and the footer. */
  finish(): void {
    this.flush();
    this.out.writeDataEnd({ dataSectionCrc: 0 });
    const summaryStart = this.index ? this.offset : 0n;
    if (this.index) this.addSummary(this.index);
    this.out.writeFooter({ summaryStart, summaryOffsetStart: 0n, summaryCrc: 0 });
    this.out.writeMagic();
    this.writeOut();
  }

  close(): void {
    closeSync(this.file);
  }

  private get offset(): bigint {
    return BigInt(this.position + this.out.length);
  }

  private addChunk(): void {
    const { buffer: records, messageStartTime, messageEndTime } = this.chunk;
    const size = BigInt(records.length);
    const shared = { messageStartTime, messageEndTime, compression: '', uncompressedSize: size };
    const chunkStartOffset = this.offset;
    const chunkLength = this.out.writeChunk({ ...shared, records, uncompressedCrc: crc32(records) });
    const { index } = this;
    if (!index) return;
    const messageIndexOffsets = new Map<number, bigint>();
    let messageIndexLength = 0n;
    for (const messageIndex of this.chunk.indices) {
      messageIndexOffsets.set(messageIndex.channelId, this.offset);
      messageIndexLength += this.out.writeMessageIndex(messageIndex);
    }
    const places = { chunkStartOffset, chunkLength, messageIndexOffsets, messageIndexLength, compressedSize: size };
    index.records.writeChunkIndex({ ...shared, ...places });
    index.chunks++;
    if (messageStartTime < index.startTime) index.startTime = messageStartTime;
    if (messageEndTime > index.endTime) index.endTime = messageEndTime;
    if (index.records.length > MOST_INDEX_BYTES) this.index = undefined;
  }

  private addSummary({ records, chunks, startTime, endTime }: NonNullable<McapFile['index']>): void {
    for (const schema of this.schemas) this.out.writeSchema(schema);
    for (const channel of this.channels) this.out.writeChannel(channel);
    this.out.writeStatistics({
      messageCount: [...this.counts.values()].reduce((sum, count) => sum + count, 0n),
      schemaCount: this.schemas.length,
      channelCount: this.channels.length,
      attachmentCount: 0,
      metadataCount: 0,
      chunkCount: chunks,
      messageStartTime: startTime,
      messageEndTime: endTime,
      channelMessageCounts: this.counts,
    });
    this.writeOut();
    this.writeOut(records);
  }

  private writeOut(records: McapRecordBuilder = this.out): void {
    writeFileSync(this.file, records.buffer);
    this.position += records.length;
    records.reset();
  }
}
