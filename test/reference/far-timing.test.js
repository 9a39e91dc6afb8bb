import { expect } from 'chai';
import { bundledEphemeris } from '#core/ephemeris/ephemeris.js';
import { Kernels } from '#core/ephemeris/kernels.js';
import { phaseDifference } from '#core/pulsar/phase.js';
import { phasesOf } from '#core/pulsar/table-phases.js';
import { buildTable } from '#ground/timing/build-table.js';
import { loadPulsar } from '#ground/timing/pulsar.js';
import { decodeTable, encodeTable } from '#proto/codec.js';
import { needReference } from '../support/needs.js';
import { readRows, timeOfMjd, worstNs } from '../support/phases.js';

const fromTdb = (reading) => reading.plus(-bundledEphemeris().tdbMinusTtS(reading));
const uploaded = (...request) => decodeTable(encodeTable(buildTable(...request)));

function expectWithin(context, nanoseconds, limitNs) {
  const worst = Math.max(...nanoseconds);
  context.test.title += `: ${worst.toFixed(1)} ns`;
  expect(worst).to.be.within(0, limitNs);
}

describe('the catalogue against PINT, from 0.4 to 40 AU', () => {
  function errorsNs(context, phasesFor) {
    const rows = readRows(needReference(context, 'timing', 'catalog-far.csv'));
    return [...new Set(rows.map((row) => row.pulsar))].map((name) => {
      const pulsar = loadPulsar(name);
      const cycles = rows
        .filter((row) => row.pulsar === name)
        .map((row) => {
          const time = fromTdb(timeOfMjd(row.tdb_mjd_day, row.tdb_second));
          return phasesFor(pulsar, time).phaseAt(time, [row.x_km, row.y_km, row.z_km], 'sun').fraction - row.phase;
        });
      return worstNs(cycles, pulsar.model.frequencyHz);
    });
  }

  it('full model, within 30 ns', function () {
    expectWithin(
      this,
      errorsNs(this, ({ model }) => model),
      30,
    );
  });

  it('onboard model, from tables made for a spacecraft at the Earth, within 30 ns', function () {
    const vantage = { centre: 'earth', positionKmAt: () => [0, 0, 0] };
    const onboard = (pulsar, time) => phasesOf(uploaded(pulsar, time.plus(-600), time.plus(600), 1, vantage), 'sun');
    expectWithin(this, errorsNs(this, onboard), 30);
  });
});

describe('published models on DE440, with planets and annual-orbital parallax', () => {
  it('are followed on board, on DE405, within 5 ns at 1.5 and 30 AU', function () {
    const ephemeris = Kernels.in(needReference(this, 'kernels'));
    const start = timeOfMjd(61_500);
    const errorsNs = ['J0437-t2-kopeikin', 'J0751-t2-tcb', 'B1937-ecliptic'].flatMap((name) => {
      const pulsar = loadPulsar(needReference(this, 'timing', `${name}.par`), { ephemeris });
      expect(pulsar.model.solarSystem.ephemeris.name).to.equal('DE440');
      return [1.3e8, 2.6e9].map((km) => {
        const positionKmAt = (time) => [km, -km, km + 20 * time.secondsSince(start)];
        const onboard = phasesOf(
          uploaded(pulsar, start, start.plus(259_200), 1, { centre: 'sun', positionKmAt }),
          'sun',
        );
        const cycles = [0, 1e5, 259_200]
          .map((tS) => start.plus(tS))
          .map((time) =>
            phaseDifference(
              onboard.phaseAt(time, positionKmAt(time)),
              pulsar.model.phaseAt(time, positionKmAt(time), 'sun'),
            ),
          );
        return worstNs(cycles, pulsar.model.frequencyHz);
      });
    });
    expectWithin(this, errorsNs, 5);
  });
});
