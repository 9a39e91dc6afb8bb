// A frame is 0x00, COBS(payload, CRC-32 of the payload with its low byte first), 0x00.
// COBS (Cheshire and Baker 1999) leaves no zero inside a frame, so a receiver finds the next one after any damage.
import { crc32 } from './crc32.js';
import { MAX_MESSAGE_BYTES } from './limits.js';

const CRC_BYTES = 4;
const FULL_BLOCK = 0xff;

function stuffedLength(payloadBytes: number): number {
  const length = payloadBytes + CRC_BYTES;
  return length + Math.floor(length / (FULL_BLOCK - 1)) + 1;
}

export function frame(payload: Uint8Array): Uint8Array {
  const check = Buffer.allocUnsafe(CRC_BYTES);
  check.writeUInt32LE(crc32(payload));
  const out = Buffer.allocUnsafe(stuffedLength(payload.length) + 2);
  out[0] = 0;
  let codeAt = 1;
  let end = 2;
  for (let i = 0; i < payload.length + CRC_BYTES; i++) {
    const byte = i < payload.length ? payload[i] : check[i - payload.length];
    if (byte !== 0) out[end++] = byte;
    if (byte === 0 || end - codeAt === FULL_BLOCK) {
      out[codeAt] = end - codeAt;
      codeAt = end++;
    }
  }
  out[codeAt] = end - codeAt;
  out[end++] = 0;
  return out.subarray(0, end);
}

/** The payload of the bytes between two zeros; undefined if they are damaged. */
function unframe(stuffed: Uint8Array): Uint8Array | undefined {
  const out = Buffer.allocUnsafe(stuffed.length);
  let length = 0;
  for (let at = 0; at < stuffed.length;) {
    const code = stuffed[at];
    const blockEnd = at + code;
    if (blockEnd > stuffed.length) return undefined;
    for (at++; at < blockEnd; at++) out[length++] = stuffed[at];
    if (code !== FULL_BLOCK && at < stuffed.length) out[length++] = 0;
  }
  // The CRC of nothing is 0, which a little noise can imitate, so a payload is never empty.
  if (length <= CRC_BYTES) return undefined;
  const payload = out.subarray(0, length - CRC_BYTES);
  return crc32(payload) === out.readUInt32LE(payload.length) ? payload : undefined;
}

/** Takes bytes in pieces of any size and gives back the payloads that arrived whole. Its memory is bounded. */
export class FrameDecoder {
  /** Stretches between zeros that were not a valid frame, or were too long for one. */
  damaged = 0;
  private held = new Uint8Array(256);
  private heldLength = 0;
  private skipping = false;
  private readonly limit: number;

  constructor(maxPayloadBytes: number = MAX_MESSAGE_BYTES) {
    this.limit = stuffedLength(maxPayloadBytes);
  }

  push(bytes: Uint8Array): Uint8Array[] {
    const payloads: Uint8Array[] = [];
    let start = 0;
    for (let zero = bytes.indexOf(0); zero >= 0; zero = bytes.indexOf(0, start)) {
      if (zero > start) this.hold(bytes.subarray(start, zero));
      if (this.heldLength > 0) {
        const payload = unframe(this.held.subarray(0, this.heldLength));
        if (payload) payloads.push(payload);
        else this.damaged++;
      }
      this.heldLength = 0;
      this.skipping = false;
      start = zero + 1;
    }
    this.hold(bytes.subarray(start));
    return payloads;
  }

  private hold(part: Uint8Array): void {
    if (this.skipping) return;
    const length = this.heldLength + part.length;
    if (length > this.limit) {
      this.damaged++;
      this.skipping = true;
      this.heldLength = 0;
      return;
    }
    if (length > this.held.length) {
      const larger = new Uint8Array(Math.min(2 * length, this.limit));
      larger.set(this.held);
      this.held = larger;
    }
    this.held.set(part, this.heldLength);
    this.heldLength = length;
  }
}
