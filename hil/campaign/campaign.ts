import { readdirSync } from 'node:fs';
import { basename, dirname, extname, resolve } from 'node:path';
import { bundledPath } from '../../core/bundled.js';
import { InputError, quote } from '../../core/input/input-error.js';
import { suggest } from '../../core/input/nearest.js';
import { isFile, isPath } from '../../core/input/path-or-name.js';
import { type PlaceOf, checkSettings } from '../../core/input/settings.js';
import { type YamlFile, readYaml } from '../../core/input/yaml.js';
import { bundledScenarioNames, bundledScenarioPath } from '../scenario/bundled-scenarios.js';
import { type Scenario, loadScenario, scenarioFromYaml } from '../scenario/scenario.js';
import { type CampaignSettings, campaignSchema } from './settings.js';

export interface Campaign extends Omit<CampaignSettings, 'scenario'> {
  readonly name: string;
  readonly scenario: Scenario;
  readonly placeOf: PlaceOf;
}

export function bundledCampaignNames(): string[] {
  return readdirSync(bundledPath('configs', 'campaigns')).map((file) => basename(file, '.yaml'));
}

function baseScenario(scenario: CampaignSettings['scenario'], file: YamlFile, baseDir: string, name: string): Scenario {
  if (typeof scenario !== 'string') {
    return scenarioFromYaml({ value: scenario, placeOf: (path) => file.placeOf(['scenario', ...path]) }, baseDir, name);
  }
  if (isFile(resolve(baseDir, scenario))) return loadScenario(resolve(baseDir, scenario));
  const names = bundledScenarioNames();
  if (names.includes(scenario.toLowerCase())) return loadScenario(bundledScenarioPath(scenario));
  throw new InputError(
    file.placeOf(['scenario']),
    `no file or bundled scenario is named ${quote(scenario)}`,
    suggest(scenario, names),
  );
}

/** A scenario serves as a campaign of one case, to be flown with several seeds. */
function campaignOfScenario(scenario: Scenario): Campaign {
  const { name, description, placeOf } = scenario;
  return { ...campaignSchema.parse({ scenario: name, description }), name, scenario, placeOf };
}

export function campaignFromYaml(file: YamlFile, baseDir: string, name: string): Campaign {
  const keys = Object.keys(file.value ?? {}).map((key) => key.toLowerCase());
  if (keys.includes('epoch') && !keys.includes('scenario'))
    return campaignOfScenario(scenarioFromYaml(file, baseDir, name));
  const settings = checkSettings(file.value, campaignSchema, file.placeOf);
  return { ...settings, name, scenario: baseScenario(settings.scenario, file, baseDir, name), placeOf: file.placeOf };
}

/** From a campaign or scenario file, or the name of a bundled one. */
export function loadCampaign(nameOrPath: string): Campaign {
  const fromFile = (path: string): Campaign =>
    campaignFromYaml(readYaml(path), dirname(path), basename(path, extname(path)));
  if (isPath(nameOrPath)) return fromFile(nameOrPath);
  const name = nameOrPath.toLowerCase();
  if (bundledCampaignNames().includes(name)) return fromFile(bundledPath('configs', 'campaigns', `${name}.yaml`));
  if (bundledScenarioNames().includes(name)) return campaignOfScenario(loadScenario(name));
  throw new InputError(
    quote(nameOrPath),
    'no file or bundled campaign has this name',
    suggest(name, bundledCampaignNames()),
  );
}
