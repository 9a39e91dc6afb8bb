import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { surveyAvailability } from '#hil/availability/survey.js';
import { loadScenario, withSettings } from '#hil/scenario/scenario.js';
import { scratchFolder, xnav } from '../../support/xnav.js';

const DAY_S = 86_400;

describe('pulsar availability', () => {
  it('loses the Crab to the Sun for the three months around mid-June, and J0437-4715 never', async () => {
    const out = scratchFolder();
    const { json } = await xnav([
      'visibility',
      'thesis-geo',
      '--all-pulsars',
      '--step',
      '20min',
      '--out',
      out,
      '--json',
    ]);
    const [crab, south] = ['B0531+21', 'J0437-4715'].map((wanted) => json.pulsars.find(({ name }) => name === wanted));
    // The Sun takes 94 days over 90° of the ecliptic in northern summer.
    expect(crab.longestOutageS / DAY_S).to.be.closeTo(94.3, 1);
    expect(south.visibleShare).to.equal(1);
    const [header, ...rows] = readFileSync(join(out, 'visibility.csv'), 'utf8')
      .trim()
      .split('\n')
      .map((row) => row.split(','));
    expect(rows).to.have.length(365);
    expect(rows.find(([date]) => date === '2017-06-15')[header.indexOf('B0531+21')]).to.equal('0');
    expect(readFileSync(join(out, 'visibility.html'), 'utf8')).to.include('Observing seasons');
  });

  it('loses to the Earth the share of a low orbit that geometry gives, and holds the orbit against drag', () => {
    const scenario = withSettings(loadScenario('thesis-leo'), {
      pulsars: ['J0437-4715'],
      'forces.drag': { massKg: 1, areaM2: 10 },
    });
    const [pulsar] = surveyAvailability(scenario, 10 * DAY_S, 30).pulsars;
    const coneRad = Math.asin(6378.137 / 6668) + Math.PI / 6;
    const hiddenShare = Math.acos(Math.cos(coneRad) / Math.cos((47.25 * Math.PI) / 180)) / Math.PI;
    expect(pulsar.hiddenShare.earth).to.be.closeTo(hiddenShare, 0.003);
    expect(pulsar.meanUnbrokenVisibilityS).to.be.closeTo((1 - hiddenShare) * 5420, 30);
  });
});
