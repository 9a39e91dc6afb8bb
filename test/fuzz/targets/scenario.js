import { readFileSync } from 'node:fs';
import { bundledPath } from '#core/bundled.js';
import { decodeText } from '#core/input/text.js';
import { parseYaml } from '#core/input/yaml.js';
import { bundledScenarioPath } from '#hil/scenario/bundled-scenarios.js';
import { scenarioFromYaml } from '#hil/scenario/scenario.js';

export const seeds = [
  ...['thesis-geo', 'crab-realtime', 'fault-glitch', 'fault-link-outage'].map((name) =>
    readFileSync(bundledScenarioPath(name)),
  ),
  Buffer.from(readFileSync(bundledPath('configs', 'scenario-template.yaml'), 'utf8').replace(/^#(?: .*\n)?/gm, '')),
  Buffer.from(
    'epoch: now\norbit: &state\n  positionKm: [7000, 0, 0]\n  velocityKmS: [0, 7.6, 0]\nestimate:\n  <<: *state\n',
  ),
];

export function parse(bytes) {
  scenarioFromYaml(parseYaml(decodeText(bytes), 'fuzz.yaml'), '.', 'fuzz');
}
