import { expect } from 'chai';
import fc from 'fast-check';
import { ParcelPacker, unpack } from '#hil/score/parcels.js';

function itemsOf(parcel) {
  const items = [];
  unpack(structuredClone(parcel), (item) => items.push(item));
  return items;
}

const { record } = fc.letrec((tie) => ({
  record: fc.dictionary(fc.constantFrom('type', 'time', 'B0531+21', ''), tie('value'), { noNullPrototype: true }),
  value: fc.oneof(
    { maxDepth: 3 },
    fc.double(),
    fc.string(),
    fc.bigInt(),
    fc.constantFrom(true, false, null, undefined),
    fc.uint8Array(),
    fc.array(fc.double()),
    fc.array(fc.string()),
    fc.array(tie('record'), { maxLength: 3 }),
    tie('record'),
  ),
}));

describe('parcels for a scoring thread', () => {
  it('carry any field that a message may gain', () => {
    const property = fc.property(fc.array(record), (items) => {
      const received = [];
      const packer = new ParcelPacker((parcel) => received.push(...itemsOf(parcel)));
      for (const item of items) packer.add(item);
      packer.flush();
      expect(received).to.deep.equal(items);
    });
    fc.assert(property, { seed: 1, numRuns: 100 });
  });

  it('use the memory of those that were unpacked, and never of one that waits, whatever the size of an item', () => {
    const lengthOf = (n) => (n === 70 ? 200_000 : 5000);
    const [waiting, received, stores] = [[], [], new Set()];
    const packer = new ParcelPacker((parcel) => waiting.push(parcel) && stores.add(parcel.numbers.buffer));
    const takeOldest = () => {
      for (const { values } of itemsOf(waiting.shift())) received.push([values.length, values[0], values.at(-1)]);
      packer.recycle();
    };
    for (let n = 0; n < 200; n++) {
      packer.add({ values: new Array(lengthOf(n)).fill(n) });
      if (waiting.length > 3) takeOldest();
    }
    packer.flush();
    while (waiting.length > 0) takeOldest();
    expect(received).to.deep.equal(Array.from({ length: 200 }, (_, n) => [lengthOf(n), n, n]));
    expect(stores.size).to.be.below(7);
  });
});
