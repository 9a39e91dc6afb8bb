// Mutations that know a little of what breaks parsers: bits, extreme numbers, and lost or repeated pieces.

const TOKENS = ['', '0', '-0', '-1', '1e308', '1e-320', '4294967296', '9'.repeat(40), 'NaN', '-nan', 'Infinity', '.']
  .concat(['\n', '\r', '\t', '"', "'", '#', '=', ',', ';', ':', '[', '{', '&a', '*a', '__proto__', 'constructor'])
  .map((token) => Buffer.from(token));
const BYTES = [0, 1, 0x20, 0x7f, 0x80, 0xfe, 0xff];
const DOUBLES = [0, -1, 0.5, 2 ** 31, 2 ** 53, 1e300, 1e-300, NaN, Infinity];

const splice = (bytes, start, end, insert) => Buffer.concat([bytes.subarray(0, start), insert, bytes.subarray(end)]);

/** The run of bytes around `at` for which `inside` holds. */
function around(bytes, at, inside) {
  let [start, end] = [at, at];
  while (start > 0 && inside(bytes[start - 1])) start--;
  while (end < bytes.length && inside(bytes[end])) end++;
  return [start, end];
}

const word = (bytes, at) => around(bytes, at, (byte) => byte > 0x20 && byte < 0x7f && byte !== 0x2c);
const line = (bytes, at) => around(bytes, at, (byte) => byte !== 0x0a);

const MUTATIONS = [
  ({ bytes, at, below }) => splice(bytes, at, at + 1, Buffer.of(bytes[at] ^ (1 << below(8)))),
  ({ bytes, at, pick }) => splice(bytes, at, at + 1, Buffer.of(pick(BYTES))),
  ({ bytes, at, below }) => splice(bytes, at, at + 1, Buffer.from(String(below(10)))),
  ({ bytes, at }) => bytes.subarray(0, at),
  ({ bytes, at, below }) => splice(bytes, at, at + below(32), Buffer.alloc(0)),
  ({ bytes, at, pick }) => splice(bytes, at, at, pick(TOKENS)),
  ({ bytes, at, pick }) => splice(bytes, ...word(bytes, at), pick(TOKENS)),
  ({ bytes, at }) => splice(bytes, ...line(bytes, at), Buffer.alloc(0)),
  // Fixed-width formats only notice a new value if everything after it stays in place.
  ({ bytes, at, pick }) => {
    const [start, end] = word(bytes, at);
    const token = String(pick(TOKENS)).padStart(end - start);
    return splice(bytes, start, end, Buffer.from(token.slice(0, end - start)));
  },
  ({ bytes, at, pick, below }) => {
    const double = Buffer.alloc(8);
    double[below(2) ? 'writeDoubleBE' : 'writeDoubleLE'](pick(DOUBLES));
    return splice(bytes, at - (at % 8), at - (at % 8) + 8, double);
  },
  ({ bytes, at, pick, below, corpus }) => {
    const other = pick(corpus);
    const [start, end] = line(other, below(other.length));
    const [here] = line(bytes, at);
    return splice(bytes, here, here, other.subarray(start, Math.min(end + 1, start + 400)));
  },
];

/** One input from `corpus`, with one to four mutations. */
export function mutate(corpus, random) {
  const below = (count) => Math.floor(random.uniform() * count);
  const pick = (list) => list[below(list.length)];
  let bytes = Buffer.from(pick(corpus));
  for (let left = 1 + below(2) * below(4); left > 0; left--) {
    bytes = pick(MUTATIONS)({ bytes, at: below(bytes.length), below, pick, corpus });
  }
  return bytes;
}
