import { expect } from 'chai';
import { Random } from '#core/math/random.js';
import { manyExponentials } from '#core/math/ziggurat.js';

describe('draws in bulk', () => {
  it('are the words that come one at a time', () => {
    const [bulk, single, words] = [new Random(5), new Random(5), new Uint32Array(9)];
    bulk.fill(words, 2, 9);
    expect([...words.slice(2), bulk.uint32()]).to.deep.equal(Array.from({ length: 8 }, () => single.uint32()));
  });

  it('are exponential, at the edges of the layers and in the tail', () => {
    const [random, cells, tail] = [new Random(1, 'ziggurat'), new Float64Array(2000), []];
    let count = 0;
    while (count < 8e6) {
      for (const x of manyExponentials(random)) {
        cells[Math.floor(cells.length * Math.exp(-x))]++;
        if (x > 7) tail.push(x - 7);
        count++;
      }
    }
    const due = count / cells.length;
    const chiSquare = cells.reduce((sum, seen) => sum + (seen - due) ** 2 / due, 0);
    expect(chiSquare).to.be.closeTo(cells.length, 4 * Math.sqrt(2 * cells.length));
    expect(tail.length).to.be.closeTo(count * Math.exp(-7), 4 * Math.sqrt(tail.length));
    expect(tail.reduce((sum, x) => sum + x) / tail.length).to.be.closeTo(1, 4 / Math.sqrt(tail.length));
  });
});
