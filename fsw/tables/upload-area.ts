import { trim } from '../../core/maps.js';
import { crc32 } from '../../proto/crc32.js';
import type { UploadChunk, UploadStatus } from '../../proto/messages.js';
import { MAX_TABLE_BYTES, NOT_ON_BOARD } from '../../proto/table-limits.js';
import { refuseUnless } from '../refusal.js';

/** Beyond this many, the load that has been idle longest is dropped. */
const MAX_LOADS = 32;
const MAX_ID_LENGTH = 64;

interface Load {
  readonly crc32: number;
  readonly bytes: Buffer;
  receivedBytes: number;
}

export interface SavedLoad {
  readonly uploadId: string;
  readonly crc32: number;
  readonly totalBytes: number;
  readonly base64: string;
}

function faultOf({ uploadId, totalBytes, offset, data }: UploadChunk): string | undefined {
  if (uploadId.length > MAX_ID_LENGTH) return `the upload's id is longer than ${MAX_ID_LENGTH} characters`;
  if (totalBytes === 0) return 'the table is empty';
  if (totalBytes > MAX_TABLE_BYTES) return `the table has ${totalBytes} bytes, above the limit of ${MAX_TABLE_BYTES}`;
  return offset + data.length > totalBytes ? `a chunk runs past the table's ${totalBytes} bytes` : undefined;
}

/** Where tables are put together from their chunks. Nothing here is used until it has been validated. */
export class UploadArea {
  private readonly loads = new Map<string, Load>();

  constructor(saved: readonly SavedLoad[] = []) {
    for (const { base64, ...load } of saved) this.add({ ...load, offset: 0, data: Buffer.from(base64, 'base64') });
  }

  /** A chunk that would leave a hole is ignored: the answer tells the ground where to resume. */
  add(chunk: UploadChunk): UploadStatus {
    const { uploadId, offset, data } = chunk;
    const refusal = faultOf(chunk);
    if (refusal) return { uploadId, receivedBytes: 0, refusal };
    const load = this.open(chunk);
    if (offset <= load.receivedBytes) {
      load.bytes.set(data, offset);
      load.receivedBytes = Math.max(load.receivedBytes, offset + data.length);
    }
    return { uploadId, receivedBytes: load.receivedBytes, refusal: '' };
  }

  /** Hands over a load that is whole and undamaged. Either way, it is no longer held here. */
  take(uploadId: string): Buffer {
    const load = this.loads.get(uploadId);
    refuseUnless(load, `${NOT_ON_BOARD}: nothing has been loaded under this id`);
    this.loads.delete(uploadId);
    const { bytes, receivedBytes } = load;
    refuseUnless(receivedBytes === bytes.length, `truncated: ${receivedBytes} of ${bytes.length} bytes arrived`);
    refuseUnless(crc32(bytes) === load.crc32, 'corrupt: the checksum does not match');
    return bytes;
  }

  snapshot(): SavedLoad[] {
    return Array.from(this.loads, ([uploadId, load]) => ({
      uploadId,
      crc32: load.crc32,
      totalBytes: load.bytes.length,
      base64: load.bytes.toString('base64', 0, load.receivedBytes),
    }));
  }

  private open({ uploadId, totalBytes, crc32 }: UploadChunk): Load {
    const known = this.loads.get(uploadId);
    const isSame = known?.crc32 === crc32 && known.bytes.length === totalBytes;
    const load = isSame ? known : { crc32, bytes: Buffer.alloc(totalBytes), receivedBytes: 0 };
    this.loads.delete(uploadId);
    this.loads.set(uploadId, load);
    trim(this.loads, MAX_LOADS);
    return load;
  }
}
