import { expect } from 'chai';
import { fileSource } from '#core/input/byte-source.js';
import { parseUtc } from '#core/time/parse-time.js';
import { openPhotons } from '#hil/replay/events/open-photons.js';
import { openSavedCapture } from '#proto/adapters/saved-capture.js';
import { eventsIn } from '../support/captures.js';
import { needReference } from '../support/needs.js';
import { xnav } from '../support/xnav.js';

// Counts and times from the README of the reference files.
const CAPTURES = [
  ['compass.bin', 'caen-compass', 102, [0, 1], 97_876_200_000n, 5_097_843_193_999n],
  ['hydraharp-t2.ptu', 'picoquant-t2', 305_565, [0], 24_433_765n, 4_999_964_931_763n],
  ['qutag.bin', 'qutag', 211_773, [1, 2, 5], 342_342_429_999_871_629n, 342_342_716_696_149_371n],
  ['quarknet-25mhz.txt', 'quarknet-25mhz', 246],
  ['cosmicwatch-v2.txt', 'cosmicwatch-v2', 632],
  ['ticc-1pps.txt', 'tapr-ticc', 1000],
];

describe('real captures', () => {
  const epoch = parseUtc('2026-01-01T00:00:00Z', 'test');
  for (const [name, board, count, inputs, firstPs, lastPs] of CAPTURES) {
    it(`${name}: ${count} events, and no damaged frame`, async function () {
      const source = await fileSource(needReference(this, 'boards', name));
      const { ticks, detectors, damaged, notes } = await eventsIn(await openSavedCapture(source, board));
      expect([ticks.length, damaged, notes.misalignment]).to.deep.equal([count, 0, undefined]);
      const file = await openPhotons(source, { board, epoch });
      expect([file.rows, file.warnings.length]).to.deep.equal([count, 1]);
      if (!inputs) return;
      expect([ticks[0], ticks.at(-1)]).to.deep.equal([firstPs, lastPs]);
      expect([...new Set(detectors)]).to.have.members(inputs);
      let lastS;
      for await (const { timesS } of file.chunks()) lastS = timesS.at(-1);
      const last = epoch.plus(Number(lastPs / 10n ** 12n)).plus(Number(lastPs % 10n ** 12n) / 1e12);
      expect(file.epoch.plus(lastS).secondsSince(last)).to.be.closeTo(0, 1e-13);
    });
  }

  it("the check finds the TICC's steady 1 Hz with 4 pulses missing, and no dead time", async function () {
    const path = needReference(this, 'boards', 'ticc-1pps.txt');
    const { json } = await xnav(['check', path, '--board', 'tapr-ticc', '--json']);
    expect(json.steadyInputs[0]).to.include({ pulses: 1000, missing: 4 });
    expect(json.steadyInputs[0].frequencyHz).to.be.closeTo(1, 1e-9);
    expect(json).not.to.have.property('deadTimeS');
  });
});
