import { ForceModel } from '#core/forces/force-model.js';
import { median } from '#core/math/statistics.js';
import { keplerToState } from '#core/orbit/kepler.js';
import { Propagator } from '#core/orbit/propagator.js';
import { EPOCH, LOW } from '../support/orbits.js';

const THREE_DAYS_S = 259_200;

function unbroken(forces, state) {
  new Propagator(forces, 0, state).stateAt(THREE_DAYS_S);
}

function asAFilter(forces, state) {
  for (let tS = 0; tS < THREE_DAYS_S; tS += 240) {
    const orbit = new Propagator(forces, tS, state, { transition: true });
    orbit.transitionAt(tS + 270);
    state = orbit.stateAt(tS + 240);
  }
}

function row(work, fly, elements, atMost) {
  const timesMs = Array.from({ length: 9 }, () => {
    const before = process.cpuUsage();
    fly(new ForceModel({ gravityDegree: 30, sunAndMoon: false }, EPOCH), keplerToState(elements));
    const { user, system } = process.cpuUsage(before);
    return (user + system) / 1000;
  });
  return {
    work,
    value: median(timesMs),
    unit: 'ms',
    atMost,
    method: 'three days of 30×30 gravity; CPU time, median of 9',
  };
}

export function measure() {
  return [
    row('Propagating a low orbit', unbroken, LOW, 250),
    row('Propagating a geostationary orbit', unbroken, { ...LOW, smaKm: 42_158, incDeg: 0 }, 30),
    row('A low orbit and its transition matrix, restarted every 240 s', asAFilter, LOW, 250),
  ];
}
