import { decodeText } from '#core/input/text.js';
import { parseYaml } from '#core/input/yaml.js';
import { campaignFromYaml } from '#hil/campaign/campaign.js';
import { planCampaign } from '#hil/campaign/plan.js';
import { scratchFolder } from '../../support/xnav.js';

const folder = scratchFolder();

export const seeds = [
  `version: 1
scenario: { epoch: 2017-02-25, orbit: { smaKm: 7000 } }
set: { duration: 1h }
cases: [{ orbit.incDeg: 45 }]
sweep:
  orbit.ecc: [0, 0.5]
seeds: 2..4
`,
  'scenario: thesis-geo\nsweep: { orbit.incDeg: { from: 1, to: 1, step: 2 } }\nseeds: [3]\n',
].map((text) => Buffer.from(text));

export function parse(bytes) {
  planCampaign(campaignFromYaml(parseYaml(decodeText(bytes), 'fuzz.yaml'), folder, 'fuzz'));
}
