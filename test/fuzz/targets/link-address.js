import { parseAddress } from '#proto/links/address.js';

export const seeds = [
  'mqtts://me:p%40ss@[::1]:8883/lab/2?topic=a/+',
  'serial:/dev/ttyUSB0?baud=9600',
  'tcp://localhost:1002?listen',
].map((text) => Buffer.from(text));

export function parse(bytes) {
  parseAddress(Buffer.from(bytes).toString());
}
