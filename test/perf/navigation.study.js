import { join } from 'node:path';
import { scenarioFrom } from '#hil/scenario/scenario.js';
import { bestScheduleBoundKm } from '../support/best-schedule.js';
import { scratchFile, xnav } from '../support/xnav.js';

const THESIS = ['--set', 'flight.estimator=thesis', '--set', 'flight.scheduler=thesis'];

async function campaign(...args) {
  const { json, stderr } = await xnav(['campaign', ...args, '--json'], { timeout: 0 });
  if (!json || json.error) throw new Error(stderr);
  return { ...json, method: `xnav campaign ${args.join(' ')}` };
}

const row = (work, value, unit, limit, { method }) => ({ work, value, unit, ...limit, method });

function honesty(name, figures, result) {
  return [
    row(`${name}, RMS error over the bound`, figures.rmsOverBound, 'times', { atMost: 1.3 }, result),
    row(`${name}, mean NEES`, figures.meanNees, '', { atLeast: 4, atMost: 9 }, result),
  ];
}

function lowOrbit(name, figures, result) {
  return [
    row(`${name}, median`, figures.medianKm, 'km', { atMost: 2.2 }, result),
    row(`${name}, worst`, figures.worstKm, 'km', { atMost: 10 }, result),
    ...honesty(name, figures, result),
  ];
}

async function spaceStation() {
  const folder = process.env.XNAV_REFERENCE_DIR;
  if (!folder) {
    console.log('skipped the ISS: XNAV_REFERENCE_DIR is not set');
    return [];
  }
  const settings = {
    epoch: '2023-03-26T00:00:00Z',
    duration: '2d',
    orbit: { file: join(folder, 'orbits/iss-nasa-2023-03.oem') },
    estimate: { positionErrorKm: 5, velocityErrorKmS: 0.005 },
    forces: { gravityDegree: 30, sunAndMoon: true, drag: { massKg: 447_206, areaM2: 1965, cd: 1.8 } },
  };
  const result = await campaign(scratchFile('iss.yaml', JSON.stringify(settings)), '--seeds', '20');
  const onTrack = {
    positionErrorKm: 0,
    velocityErrorKmS: 0,
    sigmaKm: 5 / Math.sqrt(3),
    sigmaKmS: 0.005 / Math.sqrt(3),
  };
  const bestKm = bestScheduleBoundKm(scenarioFrom({ ...settings, estimate: onTrack }));
  const method = `20 seeds; with drag unknown, no schedule on these four pulsars has an RMS bound under ${bestKm.toFixed(2)} km`;
  return [
    row('ISS, median', result.medianKm, 'km', { atMost: 2.2 }, { method }),
    row('ISS, median time to stay under 10 km', result.medianUnder10KmAfterS / 3600, 'h', { atMost: 6 }, { method }),
  ];
}

export async function measure() {
  const geo = await campaign('thesis-geo');
  const byThesis = await campaign('thesis-geo', '--seeds', '10', ...THESIS);
  const poor = await campaign('geo-poor-start');
  const leo = await campaign('thesis-leo');
  const starts = await campaign('thesis-start');
  const coupled = await campaign('thesis-coupled');
  return [
    row('Geostationary, median', geo.medianKm, 'km', { atMost: 1.2 }, geo),
    ...honesty('Geostationary', geo, geo),
    row("Geostationary by the thesis's method, median", byThesis.medianKm, 'km', { atMost: 5 }, byThesis),
    row('Geostationary from 100 km and 10 m/s off, worst', poor.worstKm, 'km', { atMost: 5 }, poor),
    ...lowOrbit('Low orbit', leo, leo),
    ...starts.variants.flatMap((variant, i) => lowOrbit(`Low orbit at 45°, start ${i + 1}`, variant, starts)),
    row('189 orbits, median', coupled.medianKm, 'km', { atMost: 2 }, coupled),
    row('189 orbits, worst', coupled.worstKm, 'km', { atMost: 10 }, coupled),
    row('189 orbits, under 5 km', 100 * coupled.shareUnder5Km, '%', { atLeast: 95 }, coupled),
    ...honesty('189 orbits', coupled, coupled),
    ...(await spaceStation()),
  ];
}
