// Authentication of what the ground sends. A signature covers the flight software's challenge, which is new at every
// start, and a sequence number that must rise. So a recorded frame is good neither now nor after a restart, and that
// needs no clock and nothing on disk.
import { createHmac, randomBytes, timingSafeEqual } from 'node:crypto';
import { type WireEnvelope, encodeEnvelope } from '../codec.js';

const CHALLENGE_BYTES = 16;
const SIGNATURE_BYTES = 32;
/** The tag of `Envelope.signature`, and its length. */
const SIGNATURE_HEAD = Uint8Array.of(0xaa, 0x06, SIGNATURE_BYTES);
const MAX_SESSIONS = 4096;

function signatureField(key: string, signed: Uint8Array): Buffer {
  return Buffer.concat([SIGNATURE_HEAD, createHmac('sha256', key).update(signed).digest()]);
}

export function encodeSigned(envelope: WireEnvelope, key: string): Uint8Array {
  const signed = encodeEnvelope(envelope);
  return Buffer.concat([signed, signatureField(key, signed)]);
}

/** The flight software's side. */
export class Verifier {
  challenge = randomBytes(CHALLENGE_BYTES);
  private readonly lastSequences = new Map<number, number>();

  constructor(private readonly key: string) {}

  /** Why this envelope must be refused; undefined if it is authentic and has not been seen. */
  refusal(envelope: WireEnvelope, bytes: Uint8Array): string | undefined {
    if (!envelope.signature) return 'it is not signed';
    if (!this.isSigned(bytes)) return 'its signature does not match the key';
    if (!envelope.challenge || !this.challenge.equals(envelope.challenge)) {
      return 'it was signed before the flight software last started';
    }
    if (envelope.sequence <= (this.lastSequences.get(envelope.session) ?? -1)) return 'it is a replay';
    this.lastSequences.set(envelope.session, envelope.sequence);
    if (this.lastSequences.size > MAX_SESSIONS) {
      // To forget a session would let its frames be replayed, unless the challenge changes too.
      this.challenge = randomBytes(CHALLENGE_BYTES);
      this.lastSequences.clear();
    }
    return undefined;
  }

  private isSigned(bytes: Uint8Array): boolean {
    const end = bytes.length - SIGNATURE_HEAD.length - SIGNATURE_BYTES;
    return end > 0 && timingSafeEqual(bytes.subarray(end), signatureField(this.key, bytes.subarray(0, end)));
  }
}
