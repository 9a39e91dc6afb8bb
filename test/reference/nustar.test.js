import { join } from 'node:path';
import { expect } from 'chai';
import { mean, median } from '#core/math/statistics.js';
import { dot, subtract } from '#core/math/vec3.js';
import { readOrbit } from '#core/orbit-files/orbit-file.js';
import { instantOf } from '#proto/messages.js';
import { loadPulsar } from '#ground/timing/pulsar.js';
import { replay } from '#hil/replay/replay.js';
import { scenarioFrom } from '#hil/scenario/scenario.js';
import { needReference } from '../support/needs.js';
import { scratchFolder, xnav } from '../support/xnav.js';

const PULSAR = 'B1937+21';
const SEEDS = [1, 2, 3, 4, 5, 6, 7, 8, 9];
const LAST_MINUTES = 4 * 60;

// The recipe of docs/real-photons.md. Calibration and flight share no photon.
describe("NuSTAR's real photons of B1937+21", () => {
  let events, orbit, profile;

  before(async function () {
    const first = needReference(this, 'events', 'nustar-B1937-first.evt');
    events = needReference(this, 'events', 'nustar-B1937-rest.evt');
    orbit = needReference(this, 'events', 'nustar-B1937-gcrs.orb');
    profile = join(scratchFolder(), 'profile.yaml');
    const flags = ['--orbit', orbit, '--min-kev', '3', '--max-kev', '30', '--out', profile];
    const { code, stderr } = await xnav(['calibrate', first, '--model', PULSAR, ...flags]);
    expect(code, stderr).to.equal(0);
  });

  /** The mean error along the line of sight in the last 4 h, and the mean NEES. */
  async function fly(seed, flight = {}) {
    const scenario = scenarioFrom({
      epoch: '2015-08-30T00:00:00Z',
      seed,
      orbit: { file: orbit },
      estimate: { positionErrorKm: 20 },
      pulsars: [{ name: PULSAR, profile }],
      forces: { gravityDegree: 20 },
      flight: { minKev: 3, maxKev: 30, clockSigmaS: 20e-6, ...flight },
    });
    const estimates = [];
    const onTelemetry = (message) => message.type === 'estimate' && estimates.push(message);
    const { consistency } = await replay(scenario, [events], { fitEpoch: true, onTelemetry });
    const [truth, { direction }] = [readOrbit(orbit), loadPulsar(PULSAR)];
    // The run is rounded up to a whole minute, and so ends just after the orbit file.
    const errorsKm = estimates.slice(-LAST_MINUTES - 1, -1).map(({ time, state }) => {
      return dot(subtract(state, truth.stateAt(instantOf(time).secondsSince(truth.epoch))), direction);
    });
    return { alongKm: mean(errorsKm.map(Math.abs)), nees: consistency.meanNees };
  }

  it('bring an estimate from 20 km off to within 2 km along the line of sight, with an honest covariance', async () => {
    const flights = [];
    for (const seed of SEEDS) flights.push(await fly(seed));
    const [alongKm, nees] = ['alongKm', 'nees'].map((key) => flights.map((flight) => flight[key]));
    const spread = (values) =>
      `median ${median(values).toFixed(2)} (${Math.min(...values).toFixed(2)} to ${Math.max(...values).toFixed(2)})`;
    console.log(`\n  along the line of sight, km: ${spread(alongKm)}; NEES: ${spread(nees)}`);
    expect(median(alongKm)).to.be.at.most(2);
    expect(Math.max(...nees)).to.be.below(15);
  });

  it('are what does it: with every photon cut, the estimate drifts away', async () => {
    expect((await fly(SEEDS[0], { minKev: 200, maxKev: 300 })).alongKm).to.be.above(20);
  });
});
