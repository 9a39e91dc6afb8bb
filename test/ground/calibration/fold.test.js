import { expect } from 'chai';
import { InputError } from '#core/input/input-error.js';
import { Random } from '#core/math/random.js';
import { FINE_BINS, rebin } from '#ground/calibration/fold-observation.js';
import { hTest } from '#ground/calibration/h-test.js';
import { loadPhaseSource } from '#ground/calibration/phase-source.js';
import { PhotonPhases } from '#ground/calibration/photon-phases.js';
import { writePolyco } from '#ground/timing/predictors/write-polyco.js';
import { loadPulsar } from '#ground/timing/pulsar.js';
import { timeOfMjd, worstNs } from '../../support/phases.js';
import { circularOrbit } from '../../support/timing.js';
import { scratchFile } from '../../support/xnav.js';

describe('photon phases', () => {
  const epoch = timeOfMjd(57809, 3000);
  const orbit = circularOrbit(epoch.plus(-1000));
  const { model } = loadPulsar('J0751+1807');
  const sorted = new Float64Array(3000).map((_, i) => 2.01 * i);
  const exact = {
    spacecraft: (time) => model.phaseAt(time, orbit.stateAt(time.secondsSince(orbit.epoch))),
    geocentre: (time) => model.phaseAt(time),
    barycentre: (time) => model.phaseAtBarycentre(time),
  };
  const phasesOf = (frame, path, timesS, carrier = orbit) =>
    new PhotonPhases({ name: 'events', frame, epoch }, loadPhaseSource(path), carrier).of(timesS);
  const missNs = (frame, path, timesS, carrier) => {
    const phases = phasesOf(frame, path, timesS, carrier);
    return worstNs(
      [...timesS].map((tS, i) => phases[i] - exact[frame](epoch.plus(tS)).fraction),
      model.frequencyHz,
    );
  };

  for (const frame of Object.keys(exact)) {
    it(`match the full model at the ${frame}, from a par file and from a polyco`, () => {
      const { text } = writePolyco(model, 'J0751+1807', {
        start: orbit.epoch,
        end: epoch.plus(9000),
        toleranceS: 1e-9,
      });
      expect(missNs(frame, 'J0751+1807', sorted)).to.be.below(2);
      expect(missNs(frame, scratchFile('polyco.dat', text), sorted)).to.be.below(3);
    });
  }

  it('do not depend on order, repeats or sparseness', () => {
    const random = new Random(1);
    const mixed = Float64Array.of(
      ...sorted.slice(0, 200).reverse(),
      ...new Array(50).fill(7),
      ...sorted.slice(0, 99).map(() => 6000 * random.uniform()),
    );
    expect(missNs('spacecraft', 'J0751+1807', mixed)).to.be.below(2);
  });

  it('pass over a gap in the orbit that holds no photon, and refuse one that does', () => {
    const inGap = (tS) => tS > 1300 && tS < 1500;
    const stateAt = (tS) => {
      if (inGap(tS)) throw new InputError('orbit', 'a gap', 'fill it');
      return orbit.stateAt(tS);
    };
    const gappy = { epoch: orbit.epoch, stateAt };
    expect(
      missNs(
        'spacecraft',
        'J0751+1807',
        sorted.filter((tS) => !inGap(tS + 1000)),
        gappy,
      ),
    ).to.be.below(2);
    expect(() => phasesOf('spacecraft', 'J0751+1807', sorted, gappy)).to.throw(InputError, /a gap/);
  });
});

describe('folded counts', () => {
  const cosines = (...depths) =>
    new Float64Array(FINE_BINS).map(
      (_, i) =>
        1 + depths.reduce((sum, depth, k) => sum + depth * Math.cos((2 * Math.PI * (k + 1) * i) / FINE_BINS), 0),
    );

  it('give an H-test of Σ N·depth²/2 − 4m + 4', () => {
    const { h, harmonics } = hTest(cosines(0.1, 0, 0.05, 0.01));
    expect(harmonics).to.equal(3);
    expect(h).to.be.closeTo((FINE_BINS * (0.1 ** 2 + 0.05 ** 2)) / 2 - 8, 1e-6);
  });

  it('stay flat in any number of bins', () => {
    for (const count of rebin(cosines(), 333)) expect(count).to.be.closeTo(FINE_BINS / 333, 1e-9);
  });
});
