import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect } from 'chai';
import { bundledPath } from '#core/bundled.js';
import { InputError } from '#core/input/input-error.js';
import { mean } from '#core/math/statistics.js';
import { norm, subtract, vec3 } from '#core/math/vec3.js';
import { stateToKepler } from '#core/orbit/kepler.js';
import { fromUnixMs } from '#core/time/utc.js';
import { checkEmulation } from '#hil/emulation.js';
import { flightConfigOf } from '#hil/process-configs.js';
import { bundledScenarioNames } from '#hil/scenario/bundled-scenarios.js';
import { OrbitBelowSurface } from '#hil/scenario/orbit-check.js';
import { loadScenario, portableScenario, reviveScenario, withSettings } from '#hil/scenario/scenario.js';
import { Scorer } from '#hil/score/scorer.js';
import { pulsarsOf } from '#hil/world/pulsars.js';
import { startEstimateOf } from '#hil/world/start-estimate.js';
import { truthOf } from '#hil/world/truth.js';
import { generatedFiles } from '../../../scripts/scenario-schema.js';
import { scenarioWith } from '../../support/scenarios.js';
import { scratchFile } from '../../support/xnav.js';

const EPOCH = 'epoch: 2017-02-25T00:00:00Z\n';
const GEO = `${EPOCH}orbit: { smaKm: 42158 }\n`;
const load = (text) => loadScenario(scratchFile('scenario.yaml', text));

describe('scenarios', () => {
  it("needs only an epoch and an orbit to be the thesis's case", () => {
    expect(flightConfigOf(load(GEO))).to.eql(flightConfigOf(loadScenario('thesis-geo')));
    expect(load(GEO)).to.include({ durationS: 259_200, tickS: 30, level: 'photon', seed: 1 });
  });

  it('can emulate every bundled one', () => {
    expect(bundledScenarioNames()).to.include.members(['thesis-geo', 'thesis-leo', 'crab-realtime']);
    for (const name of bundledScenarioNames()) checkEmulation(loadScenario(name));
  });

  it('suggests the nearest bundled name', () => {
    expect(() => loadScenario('thesis-gso')).to.throw(InputError, 'did you mean thesis-geo?');
  });

  it('names the line of an orbit below the surface', () => {
    const message =
      "scenario.yaml:3: orbit: perigee is 2671 km from Earth's centre, below the surface; lower ecc or raise smaKm";
    expect(() => load(`${EPOCH}\norbit: { smaKm: 6678, ecc: 0.6 }`)).to.throw(OrbitBelowSurface, message);
  });

  const refused = {
    [`${EPOCH}orbit: { positionKm: [7000, 0, 0], velocityKmS: [0, 0.007, 0] }`]: ':2: orbit: perigee is 0 km',
    [`${EPOCH}orbit: { positionKm: [7000, 0], velocityKmS: [0, 7, 0] }`]: 'orbit.positionKm: the list has 2 entries',
    [`${EPOCH}orbit: { file: none.oem }`]: /:2: orbit.file: .*none.oem: no such file/,
    [`${GEO}estimate: { positionKm: [7000, 0, 0] }`]: ':3: estimate.velocityKmS: missing',
    [`${GEO}estimate: { positionErorKm: 5 }`]: 'did you mean positionErrorKm?',
    [EPOCH]: 'estimate: there is no orbit for the estimate to start from',
    'epoch: 01/02/2017\norbit: { smaKm: 42158 }': ':1: epoch: "01/02/2017" is ambiguous',
    'epoch: 2077-01-01\norbit: { smaKm: 42158 }': /:1: epoch: .*covers 199/,
    [`${GEO}pulsars: [B1937+21, PSR J1939+2134]`]: ':3: pulsars[1]: "B1937+21" is listed twice',
    [`${GEO}pulsars:\n  - B1937+21\n  - B1821-42`]: /:5: pulsars\[1\]: .*B1821-24/,
    [`${GEO}faults: [{ kind: boardReset, at: 4d }]`]: ':3: faults[0].at: the run is over by then',
    [`${GEO}faults: [{ kind: glitch, at: 1h, pulsar: Crab, frequencyStep: 1e-9 }]`]:
      "is not one of the scenario's pulsars",
    [`${GEO}expect: { events: [clockJmp] }`]: 'expect.events[0]: "clockJmp" is not a choice; did you mean clockJump?',
    [`${GEO}expect: { noEvents: [{ code: divergence, pulsar: B1937+12 }] }`]:
      'expect.noEvents[0].pulsar: "B1937+12" is not one',
  };
  for (const [text, message] of Object.entries(refused)) {
    it(`refuses one for: ${message}`, () => {
      const prepare = (scenario) => [checkEmulation(scenario), new Scorer(scenario, {})];
      expect(() => prepare(load(text))).to.throw(InputError, message);
    });
  }

  it("starts paths from the file's folder, and takes a pulsar by any of its names", () => {
    const path = scratchFile(
      'a.yaml',
      `${EPOCH}orbit: { file: iss.oem }\npulsars: [{ name: x, par: ../x.par }, y.par]`,
    );
    const { orbit, pulsars } = loadScenario(path);
    expect([orbit.file, pulsars[0].par, pulsars[1]]).to.eql(
      ['iss.oem', '../x.par', 'y.par'].map((name) => join(dirname(path), name)),
    );
    expect(pulsarsOf(load(`${GEO}pulsars: [PSR J1939+2134]`))[0].name).to.equal('B1937+21');
  });

  it('keeps `orbit.file` a single path when a list is given', () => {
    const path = scratchFile('a.yaml', `${EPOCH}orbit: { file: [a.oem, b.oem] }`);
    const [file, second] = ['a.oem', 'b.oem'].map((name) => join(dirname(path), name));
    expect(loadScenario(path).orbit).to.eql({ file, moreFiles: [second] });
  });

  it('fixes `epoch: now` once, for every process and variation', () => {
    const scenario = scenarioWith({ epoch: 'Now' });
    expect(fromUnixMs(Date.now()).secondsSince(scenario.epoch)).to.be.within(0, 120);
    const copy = reviveScenario(JSON.parse(JSON.stringify(portableScenario(withSettings(scenario, { seed: 2 })))));
    expect(copy.written.epoch).to.match(/^20\d\d-.*:00.000Z$/);
    expect(copy.epoch.secondsSince(scenario.epoch)).to.be.closeTo(0, 1e-9);
  });

  it('changes dotted keys, whatever their letter case was, and leaves the original alone', () => {
    const scenario = load(`${EPOCH}ORBIT: { SMAKM: 42158, incDeg: 10 }`);
    const changed = withSettings(scenario, { 'orbit.smaKm': 7000, 'flight.estimator': 'thesis' });
    expect(changed.orbit).to.include({ smaKm: 7000, incDeg: 10 });
    expect([changed.flight.estimator, scenario.flight.estimator]).to.eql(['thesis', 'default']);
    expect(() => withSettings(scenario, { 'orbit.inc': 1 })).to.throw(InputError, 'scenario: orbit.inc: unknown key');
    expect(() => withSettings(scenario, { '__proto__.x': 1 })).to.throw(InputError);
    expect({}.x).to.equal(undefined);
  });

  it('gives the filter its own forces and the rate of its gimbal', () => {
    const scenario = scenarioWith({
      forces: { sunAndMoon: true },
      filterForces: { gravityDegree: 4 },
      gimbal: { rateDegS: 3 },
    });
    expect(flightConfigOf(scenario).forces).to.eql({ gravityDegree: 4, sunAndMoon: false });
    expect(flightConfigOf(scenario).settings.slewRateDegS).to.equal(3);
    expect(flightConfigOf(withSettings(scenario, { 'flight.slewRateDegS': 1 })).settings.slewRateDegS).to.equal(1);
  });

  it('keeps the JSON Schema and the page of keys in step', () => {
    for (const [path, text] of Object.entries(generatedFiles())) {
      const isCurrent = readFileSync(bundledPath(path), 'utf8') === text;
      expect(isCurrent, `${path} is stale: run node scripts/write-scenario-schema.js`).to.equal(true);
    }
  });
});

describe('the starting estimate', () => {
  it('changes only the semi-major axis for smaErrorKm', () => {
    const orbit = { smaKm: 42158, ecc: 0.3, incDeg: 28.5, aopDeg: 40, raanDeg: 70, taDeg: 100 };
    const { state, sigmaKm, sigmaKmS } = startEstimateOf(scenarioWith({ orbit }));
    const elements = stateToKepler(state);
    for (const [key, value] of Object.entries({ ...orbit, smaKm: 42159 }))
      expect(elements[key], key).to.be.closeTo(value, 1e-8);
    expect(sigmaKm).to.equal(2);
    expect(sigmaKmS).to.be.closeTo((2 * 2 * Math.PI) / 86_148, 1e-8);
  });

  it('is off by the stated distance and speed, with a σ that is honest on each axis', () => {
    const scenario = scenarioWith({ estimate: { positionErrorKm: 100, velocityErrorKmS: 0.01 } });
    const truth = truthOf(scenario).stateAt(0);
    const scaled = Array.from({ length: 400 }, (_, seed) => {
      const { state, sigmaKm, sigmaKmS } = startEstimateOf({ ...scenario, seed });
      expect(norm(subtract(state, truth))).to.be.closeTo(100, 1e-6);
      expect(norm(subtract(vec3(state, 3), vec3(truth, 3)))).to.be.closeTo(0.01, 1e-9);
      return state.map((value, i) => (value - truth[i]) / (i < 3 ? sigmaKm : sigmaKmS));
    });
    for (let axis = 0; axis < 6; axis++) {
      expect(mean(scaled.map((errors) => errors[axis]))).to.be.closeTo(0, 0.2);
      expect(mean(scaled.map((errors) => errors[axis] ** 2))).to.be.closeTo(1, 0.2);
    }
  });
});
