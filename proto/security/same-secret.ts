import { createHash, timingSafeEqual } from 'node:crypto';

const digest = (secret: string | Uint8Array): Buffer => createHash('sha256').update(secret).digest();

/** Digests have one length, so the comparison's time tells nothing of either secret. */
export function isSameSecret(given: string | Uint8Array, known: string): boolean {
  return timingSafeEqual(digest(given), digest(known));
}
