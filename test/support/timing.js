import { readFileSync } from 'node:fs';
import { Random } from '#core/math/random.js';
import { OemWriter } from '#core/orbit/oem-writer.js';
import { Profile } from '#core/pulsar/profile.js';
import { phaseDifference } from '#core/pulsar/phase.js';
import { findInCatalogue } from '#ground/timing/catalogue.js';
import { TimingModel } from '#ground/timing/model/timing-model.js';

/** A made-up pulsar that turns 100 times a second, with phase zero at PEPOCH. */
export const PLAIN_PAR = `PSR J1234+5618
RAJ 12:34:00
DECJ +56:18:00
F0 100
PEPOCH 57809
TZRMJD 57809
TZRSITE @
UNITS TDB
`;

export const modelOf = (text, ephemeris) => new TimingModel({ path: 'test.par', text }, ephemeris);

export const bundledParText = (name) => readFileSync(findInCatalogue(name).par, 'utf8');

/** The par file with these parameters set, or with `undefined` removed. */
export function withParameters(text, parameters) {
  const kept = text.split('\n').filter((line) => !Object.hasOwn(parameters, line.split(/\s/)[0]));
  const added = Object.entries(parameters).filter(([, value]) => value !== undefined);
  return [...kept, ...added.map(([name, value]) => `${name} ${value}`), ''].join('\n');
}

/** How many cycles the parameters add to `PLAIN_PAR` at the barycentre, as a function of a TDB reading. */
export function cyclesAddedBy(parameters) {
  const [plain, changed] = [{}, parameters].map((set) =>
    modelOf(withParameters(PLAIN_PAR, { TZRMJD: undefined, ...set })),
  );
  return (tdb) => phaseDifference(changed.phaseAtBarycentre(tdb), plain.phaseAtBarycentre(tdb));
}

/** Poisson arrival times by thinning, with the model evaluated for every candidate. */
export function drawPhotons(emission, phaseAtS, durationS, seed) {
  const { pulsedRateCps, backgroundRateCps } = emission;
  const [profile, random] = [new Profile(emission.profile), new Random(seed)];
  const peak = Math.max(...Array.from({ length: 4096 }, (_, i) => profile.at(i / 4096)));
  const peakCps = backgroundRateCps + pulsedRateCps * peak;
  const timesS = [];
  for (let tS = random.exponential() / peakCps; tS < durationS; tS += random.exponential() / peakCps) {
    const needed = random.uniform() * peakCps - backgroundRateCps;
    if (needed < 0 || needed < pulsedRateCps * profile.at(phaseAtS(tS))) timesS.push(tS);
  }
  return Float64Array.from(timesS);
}

/** A polyco read as TEMPO's manual says, by its columns and in plain doubles: phase at a UTC day and second. */
export function tempoReader(text) {
  const lines = text.trimEnd().split('\n');
  const blocks = [];
  while (lines.length > 0) {
    const [first, second] = lines.splice(0, 2);
    const [rphase, f0, span, count] = [
      [0, 20],
      [20, 38],
      [43, 48],
      [48, 53],
    ].map((range) => Number(second.slice(...range)));
    const coefficients = lines.splice(0, Math.ceil(count / 3)).flatMap((line) => line.match(/.{25}/g).map(Number));
    blocks.push({ tmid: Number(first.slice(31, 51)), rphase, f0, span, coefficients });
  }
  return (mjdDay, secondOfDay) => {
    const minutesFrom = ({ tmid }) => 1440 * (mjdDay - tmid) + secondOfDay / 60;
    const block = blocks.find((candidate) => Math.abs(minutesFrom(candidate)) <= candidate.span / 2);
    const dt = minutesFrom(block);
    return (block.rphase % 1) + 60 * dt * block.f0 + block.coefficients.reduce((sum, c, k) => sum + c * dt ** k, 0);
  };
}

/** A polar circle of 7000 km, as a trajectory. */
export function circularOrbit(epoch) {
  const [radiusKm, radS] = [7000, Math.sqrt(398_600.4415 / 7000 ** 3)];
  const stateAt = (tS) => {
    const [x, z] = [radiusKm * Math.cos(radS * tS), radiusKm * Math.sin(radS * tS)];
    return Float64Array.of(x, 0, z, -radS * z, 0, radS * x);
  };
  return { epoch, stateAt };
}

/** Writes a trajectory as an OEM file, with a state each minute. */
export function writeOrbit(path, { epoch, stateAt }, durationS) {
  const writer = new OemWriter(path, 'TEST');
  for (let tS = 0; tS <= durationS + 60; tS += 60) writer.add(epoch.plus(tS), stateAt(tS));
  writer.close();
  return path;
}
