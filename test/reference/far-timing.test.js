import { join } from 'node:path';
import { expect } from 'chai';
import { bundledEphemeris } from '#core/ephemeris/ephemeris.js';
import { Kernels } from '#core/ephemeris/kernels.js';
import { ProperTime } from '#core/ephemeris/proper-time.js';
import { readOrbit } from '#core/orbit-files/orbit-file.js';
import { OemWriter } from '#core/orbit/oem-writer.js';
import { phaseDifference } from '#core/pulsar/phase.js';
import { phasesOf } from '#core/pulsar/table-phases.js';
import { BoardClock } from '#fsw/intake/board-clock.js';
import { buildTable } from '#ground/timing/build-table.js';
import { loadPulsar } from '#ground/timing/pulsar.js';
import { ProperClock } from '#hil/world/proper-clock.js';
import { decodeTable, encodeTable } from '#proto/codec.js';
import { needReference } from '../support/needs.js';
import { readRows, timeOfMjd, worstNs } from '../support/phases.js';
import { scratchFolder, xnav } from '../support/xnav.js';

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

describe('a perfect clock against an independent integration', () => {
  for (const [name, centre] of [
    ['cruise', 'sun'],
    ['halo', 'moon'],
  ]) {
    /** The clock's readings, each with its mission time. Both scales count from the orbit's first state. */
    function readingsOf(context) {
      const orbit = readOrbit(needReference(context, 'photons', name, 'truth.oem'));
      const first = orbit.epoch.plus(bundledEphemeris().tdbMinusTtS(orbit.epoch));
      const readings = readRows(needReference(context, 'orbits', `${name}-clock.csv`)).map((row) => ({
        tS: Math.min(orbit.endS, fromTdb(first.plus(row.tdb_second)).secondsSince(orbit.epoch)),
        clockS: row.tdb_second + row.clock_minus_tdb_s,
      }));
      return { orbit, readings };
    }

    it(`${name}: the board's, within 20 ns`, function () {
      const { orbit, readings } = readingsOf(this);
      const clock = new ProperClock(orbit, centre, orbit.endS);
      expectWithin(
        this,
        readings.map(({ tS, clockS }) => 1e9 * Math.abs(tS + clock.leadS(tS) - clockS)),
        20,
      );
    });

    it(`${name}: as the flight software turns it back to mission time, within 20 ns`, function () {
      const { orbit, readings } = readingsOf(this);
      const proper = new ProperTime(orbit.epoch, centre);
      const gainS = (fromS, toS) => proper.gainS(fromS, toS, (tS) => orbit.stateAt(Math.min(tS, orbit.endS)));
      const clock = new BoardClock({ anchorTick: '0', anchorS: 0, secondsPerTick: 1e-10, pulses: 0 }, 16);
      const errorsNs = readings.slice(1).map(({ tS, clockS }) => {
        const tick = BigInt(Math.round(clockS * 1e10));
        clock.followProperTime(tick - 300_000_000_000n, tick, gainS);
        return 1e9 * Math.abs(clock.secondsAt(tick) - tS);
      });
      expectWithin(this, errorsNs, 20);
    });
  }
});

describe("PINT's photons, tagged in TDB beyond the Earth", () => {
  const flagsFor = (context, name) => {
    const inSet = (file) => needReference(context, 'photons', name, file);
    return [inSet('B1937+21.evt'), '--model', 'B1937+21', '--no-plot', '--json', '--orbit', inSet('truth.oem')];
  };

  for (const name of ['cruise', 'low-lunar']) {
    it(`${name}: calibrate finds the catalogue's pulse where it belongs`, async function () {
      const { json } = await xnav(['calibrate', ...flagsFor(this, name), '--shape', 'template']);
      this.test.title += `: ${json.offset.toFixed(4)} ± ${json.offsetSigma.toFixed(4)} cycles`;
      expect(json.offsetSigma).to.be.below(0.002);
      expect(Math.abs(json.offset)).to.be.below(3 * json.offsetSigma);
    });
  }

  it('halo: fold gives the same phases from an orbit about the Earth, and from its own export', async function () {
    const [events, ...flags] = flagsFor(this, 'halo');
    const folder = scratchFolder();
    const lunar = flags.pop();
    const orbit = readOrbit(lunar).about('earth');
    const writer = new OemWriter(join(folder, 'earth.oem'), 'HALO');
    for (let tS = 0; tS < orbit.endS; tS += 60) writer.add(orbit.epoch.plus(tS), orbit.stateAt(tS));
    writer.close();
    const [exported] = (await xnav(['events', events, '--out', folder, '--json'])).json.files;
    const phasesFrom = async (path, orbitPath) => {
      const { json } = await xnav(['fold', path, ...flags, orbitPath, '--phases', join(folder, 'phases.csv')]);
      expect(json.hTest).to.be.above(1000);
      return readRows(join(folder, 'phases.csv')).slice(0, -1000);
    };
    const [one, other] = [await phasesFrom(events, lunar), await phasesFrom(exported.path, join(folder, 'earth.oem'))];
    expectWithin(
      this,
      [
        worstNs(
          one.filter((_, i) => i % 10 === 0).map(({ row, phase }) => phase - other[row].phase),
          642,
        ),
      ],
      10,
    );
  });
});
