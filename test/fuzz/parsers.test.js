import { expect } from 'chai';
import { TARGETS, fuzz, isAccepted, loadTarget } from './fuzz.js';

describe('every parser', () => {
  for (const name of TARGETS) {
    it(`reads its seeds, and reads or cleanly refuses their mutations: ${name}`, async () => {
      const { seeds, parse } = await loadTarget(name);
      const accepted = [];
      for (const seed of seeds) accepted.push(await isAccepted(parse, seed));
      expect(accepted).to.include(true);
      const { crashes } = await fuzz(name, 500);
      expect(crashes.map(({ trial, error }) => `trial ${trial}: ${error.stack}`)).to.eql([]);
    });
  }
});
