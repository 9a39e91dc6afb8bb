import { crc32 as zlibCrc32 } from 'node:zlib';

/** The CRC-32 of Ethernet and zip (ISO-HDLC): the ASCII digits 123456789 give 0xCBF43926. */
export function crc32(bytes: Uint8Array): number {
  return zlibCrc32(bytes);
}
