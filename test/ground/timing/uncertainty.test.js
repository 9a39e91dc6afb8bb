import { readFileSync } from 'node:fs';
import { expect } from 'chai';
import { bundledPath } from '#core/bundled.js';
import { parseUtc } from '#core/time/parse-time.js';
import { loadPulsar } from '#ground/timing/pulsar.js';
import { modelUncertainty } from '#ground/timing/uncertainty.js';
import { FlightSoftware } from '#fsw/flight-software.js';
import { GroundStation } from '#ground/station/ground-station.js';
import { flightConfigOf, groundSetupOf } from '#hil/process-configs.js';
import { runScenario } from '#hil/run-scenario.js';
import { uncertaintyOf } from '#hil/world/model-ages.js';
import { pulsarsOf } from '#hil/world/pulsars.js';
import { decodeTable } from '#proto/codec.js';
import { instantOf } from '#proto/messages.js';
import { scenarioWith } from '../../support/scenarios.js';
import { scratchFile } from '../../support/xnav.js';

/** MJD 57809. */
const EPOCH = parseUtc('2017-02-25T00:00:00Z');
const DAY_S = 86_400;
const MAS = Math.PI / 180 / 3.6e6;
const parOf = (name) => readFileSync(bundledPath('configs', 'pulsars', `${name}.par`), 'utf8');
const PAR = parOf('B1937+21');
const withLines = (lines, par = PAR, more = {}) =>
  loadPulsar({ par: { path: 'p.par', text: `${par}${lines}\n` }, ...more });
const ageDays = ({ fittedUntil }) => Math.round(EPOCH.secondsSince(instantOf(fittedUntil)) / DAY_S);

describe("a timing model's uncertainty", () => {
  it('is not stated when nothing tells its age', () => {
    for (const lines of ['', 'FINISH 0']) expect(modelUncertainty(withLines(lines), EPOCH)).to.equal(undefined);
  });

  it("is the catalogue's, at the age that is given or that FINISH tells", () => {
    const given = modelUncertainty(loadPulsar('B1821-24'), EPOCH, 365 * DAY_S);
    expect([given.phaseZeroSigmaS * 1e6, given.wanderS * 1e6, given.latitudeSigmaRad / MAS].map(Math.round)).to.eql([
      1, 15, 12,
    ]);
    expect(ageDays(given)).to.equal(365);
    expect(ageDays(modelUncertainty(withLines('FINISH 57709'), EPOCH))).to.equal(100);
    expect(ageDays(modelUncertainty(withLines('START 57000\nFINISH 58000'), EPOCH))).to.equal(-191);
    expect(ageDays(modelUncertainty(withLines('START 57839\nFINISH 58000'), EPOCH))).to.equal(30);
  });

  it("takes its wander from either program's noise lines, and passes over those it cannot read", () => {
    const wanderS = (lines) => modelUncertainty(withLines(`FINISH 57444\n${lines}`), EPOCH).wanderS;
    // q = 6.6·A² a year, and the variance is q/3 after one.
    const wanted = Math.sqrt(6.6 / 3) * 1e-13 * 365.25 * DAY_S;
    expect(wanderS('TNRedAmp -13\nTNRedGam 4') / wanted).to.be.closeTo(1, 0.005);
    expect(wanderS('RNAMP 0.28997\nRNIDX -4') / wanted).to.be.closeTo(1, 0.005);
    expect(wanderS('TNRedAmp -13\nTNRedGam 6') / wanted).to.be.closeTo(2 * Math.PI, 0.05);
    expect(wanderS('TNRedAmp none')).to.equal(2e-6);
  });

  it('takes a young pulsar outside the catalogue to be noisy', () => {
    const young = parOf('B0531+21').replace('B0531+21', 'J1234+5678');
    expect(modelUncertainty(withLines('', young), EPOCH, 0).wanderS).to.be.closeTo(0.17, 0.005);
  });

  it('carries stated errors of position to the epoch, on ecliptic axes', () => {
    // At 6 h of right ascension, ecliptic north is the equator's.
    const place = 'RAJ 06:00:00 1 0.0002\nDECJ 60:00:00 1 0.003\nPMRA 0 1 0\nPMDEC 0 1 0.4\nPOSEPOCH 54156.5';
    const pulsar = withLines(place, PAR.replace(/^(RAJ|DECJ|PM|POSEPOCH).*\n/gm, ''));
    const { longitudeSigmaRad, latitudeSigmaRad } = modelUncertainty(pulsar, EPOCH, 0);
    expect(longitudeSigmaRad / MAS).to.be.closeTo(1.5, 0.001);
    expect(latitudeSigmaRad / MAS).to.be.closeTo(5, 0.001);
  });

  it("has a calibration's phase error, and counts from its date if the par file has none", () => {
    const text = 'phaseSigmaCycles: 0.0064193\ncalibratedAt: 2017-02-15T00:00:00Z\nbins: [1, 5, 2, 1]';
    const uncertainty = modelUncertainty(withLines('', PAR, { profile: { path: 'p.yaml', text } }), EPOCH);
    expect(uncertainty.phaseZeroSigmaS).to.be.closeTo(10e-6, 1e-9);
    expect(ageDays(uncertainty)).to.equal(10);
    // Ten years stale when calibrated: 40 days on, the variance is q·(3650·40² + 40³/3) = q·260³/3.
    const stale = withLines('FINISH 54149', PAR, { profile: { path: 'p.yaml', text } });
    expect(ageDays(modelUncertainty(stale, EPOCH))).to.equal(260 - 30);
  });
});

describe("the ages in a scenario's tables", () => {
  const par = () => scratchFile('known.par', `${PAR}FINISH 57794\n`);
  const ageOf = (settings, isEmulated, pulsar) => {
    const scenario = scenarioWith(settings);
    const uncertainty = uncertaintyOf(scenario, pulsar ?? pulsarsOf(scenario)[0], isEmulated);
    return uncertainty && ageDays(uncertainty);
  };

  it('come from FINISH, unless the bench itself shines exactly that model', () => {
    expect(ageOf({ pulsars: [par()] }, false)).to.equal(15);
    expect(ageOf({ pulsars: [par()] }, true)).to.equal(undefined);
    expect(ageOf({ pulsars: [{ par: par(), truePar: par() }] }, true)).to.equal(15);
  });

  it("follow a pulsar's own modelAge, then the dated model beside a true one, then the scenario's", () => {
    const modelAge = '365d';
    expect(ageOf({ modelAge, pulsars: [{ par: par(), truePar: par(), modelAge: '3d' }] })).to.equal(3);
    expect(ageOf({ modelAge, pulsars: [{ par: par(), truePar: par() }] })).to.equal(15);
    expect(ageOf({ modelAge, pulsars: [par()] })).to.equal(365);
  });

  it('give way to the FINISH of a model that an operator sends later', () => {
    expect(ageOf({ modelAge: '365d' }, true, withLines('FINISH 57807'))).to.equal(2);
  });

  it('are the same in every renewal, and after the ground is killed', async () => {
    const tables = [];
    const onStation = (station) => {
      const handle = station.handle.bind(station);
      station.handle = (message) => {
        const sent = handle(message);
        for (const { type, data } of sent) if (type === 'uploadChunk') tables.push(decodeTable(data));
        return sent;
      };
    };
    const scenario = scenarioWith({
      ...{ duration: '7h', level: 'measurement', modelAge: '365d', pulsars: ['B1937+21'] },
      ground: { tableLength: '4h' },
      faults: [{ kind: 'kill', at: '90min', process: 'ground' }],
    });
    await runScenario(scenario, { onStation });
    expect(tables.length).to.be.above(2);
    expect(ageDays(tables[0].uncertainty)).to.equal(365);
    for (const { uncertainty, modelId } of tables) {
      expect([uncertainty, modelId]).to.eql([tables[0].uncertainty, tables[0].modelId]);
    }
  });

  it('reach the tables of a station that is run by hand', () => {
    const scenario = scenarioWith({ pulsars: [par()] });
    const station = new GroundStation(groundSetupOf(scenario));
    const heard = new FlightSoftware(flightConfigOf(scenario)).handle({ type: 'statusRequest' });
    const { data } = heard.flatMap(({ message }) => station.handle(message)).find(({ type }) => type === 'uploadChunk');
    expect(ageDays(decodeTable(data).uncertainty)).to.equal(15);
  });
});
