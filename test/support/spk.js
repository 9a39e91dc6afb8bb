const BLOCK = 1024;

/** A small SPK kernel. Each segment is one type 2 record of { target, centre, startS, endS, series: [xs, ys, zs] }. */
export function makeKernel(segments, { bigEndian = false } = {}) {
  const bytes = Buffer.alloc(4 * BLOCK);
  const view = new DataView(bytes.buffer, bytes.byteOffset);
  const putIntegers = (offset, values) =>
    values.forEach((value, i) => view.setInt32(offset + 4 * i, value, !bigEndian));
  const putDoubles = (offset, values) =>
    values.forEach((value, i) => view.setFloat64(offset + 8 * i, value, !bigEndian));
  bytes.write('DAF/SPK ', 0);
  putIntegers(8, [2, 6]);
  putIntegers(76, [2, 2]);
  bytes.write(bigEndian ? 'BIG-IEEE' : 'LTL-IEEE', 88);
  putDoubles(BLOCK, [0, 0, segments.length]);
  let word = (3 * BLOCK) / 8 + 1;
  segments.forEach(({ target, centre, startS, endS, series }, i) => {
    const record = [(startS + endS) / 2, (endS - startS) / 2, ...series.flat()];
    const data = [...record, startS, endS - startS, record.length, 1];
    putDoubles(BLOCK + 24 + 40 * i, [startS, endS]);
    putIntegers(BLOCK + 40 + 40 * i, [target, centre, 1, 2, word, word + data.length - 1]);
    putDoubles(8 * (word - 1), data);
    word += data.length;
  });
  return bytes.subarray(0, 8 * (word - 1));
}

const moving = (target, centre, x, rate) => ({
  target,
  centre,
  startS: 0,
  endS: 2e6,
  series: [
    [x, rate * 1e6],
    [0, 0],
    [0, 0],
  ],
});

/** For 23 days from J2000, everything lies on the x axis. The Earth passes 1.5e8 + 4000 km at 1e6 s, at 30 km/s. */
export const TOY_SYSTEM = [moving(10, 0, 0, 0), moving(3, 0, 1.5e8, 30), moving(399, 3, 4000, 0)];
