import { scenarioFrom } from '#hil/scenario/scenario.js';

/** An hour at geostationary radius, with any keys replaced. */
export function scenarioWith(settings = {}) {
  return scenarioFrom({ epoch: '2017-02-25T00:00:00Z', duration: '1h', orbit: { smaKm: 42158 }, ...settings });
}
