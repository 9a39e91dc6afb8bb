import { join } from 'node:path';
import type { Command } from 'commander';
import { DAY_S } from '../../core/constants.js';
import { InputError } from '../../core/input/input-error.js';
import { parseDurationS } from '../../core/time/parse-time.js';
import { formatDuration } from '../../ground/pages/format.js';
import { bundledPulsarNames } from '../../ground/timing/catalogue.js';
import { writeSurvey } from '../../hil/availability/survey-files.js';
import { type Survey, surveyAvailability } from '../../hil/availability/survey.js';
import { loadScenario, withSettings } from '../../hil/scenario/scenario.js';
import { type JsonFlag, printResult } from '../print.js';
import { type ScenarioFlags, addSetFlag, changesOf } from '../scenario-flags.js';

interface VisibilityFlags extends ScenarioFlags, JsonFlag {
  readonly duration: string;
  readonly step: string;
  readonly allPulsars?: boolean;
  readonly out?: string;
}

const MAX_DAYS = 3660;
const MAX_STEP_S = 3600;
const MAX_LOOKS = 1e7;

function samplingOf(flags: VisibilityFlags): [durationS: number, stepS: number] {
  const durationS = parseDurationS(flags.duration, '--duration');
  const stepS = parseDurationS(flags.step, '--step');
  if (!(durationS > 0 && durationS <= MAX_DAYS * DAY_S))
    throw new InputError('--duration', 'it is out of range', `give more than 0, up to ${MAX_DAYS}d`);
  if (stepS > MAX_STEP_S) throw new InputError('--step', 'it is too long to follow an orbit', 'give at most 1h');
  if (durationS / stepS > MAX_LOOKS)
    throw new InputError('--step', `that makes over ${MAX_LOOKS} looks`, 'lengthen it, or shorten --duration');
  return [durationS, stepS];
}

function surveyLines({ scenario, durationS, pulsars, anyVisibleShare }: Survey): string[] {
  const row = (name: string, share: number): string =>
    `  ${name.padEnd(12)} ${(100 * share).toFixed(1).padStart(5)}% visible`;
  return [
    `${scenario}: ${formatDuration(durationS)}`,
    ...pulsars.map(
      ({ name, visibleShare, longestOutageS }) =>
        `${row(name, visibleShare)}, longest outage ${formatDuration(longestOutageS)}`,
    ),
    row('Any pulsar', anyVisibleShare),
  ];
}

function plot(nameOrPath: string, flags: VisibilityFlags): void {
  const changes = { ...(flags.allPulsars && { pulsars: bundledPulsarNames() }), ...changesOf(flags) };
  const scenario = withSettings(loadScenario(nameOrPath), changes);
  const survey = surveyAvailability(scenario, ...samplingOf(flags));
  const out = flags.out ?? join('out', `visibility-${scenario.name}`);
  writeSurvey(out, scenario.epoch, survey);
  printResult(flags, { ...survey, out }, [...surveyLines(survey), `Plot: ${join(out, 'visibility.html')}`]);
}

export function define(command: Command): void {
  command
    .argument('<scenario>', 'a scenario file, or a bundled one such as thesis-leo')
    .option('--duration <time>', 'how long to look, from the epoch', '365d')
    .option('--step <time>', 'the time between looks', '60s')
    .option('--all-pulsars', "every catalogue pulsar, in place of the scenario's")
    .option('--out <dir>', 'where the plot and its CSV go (default: out/visibility-NAME)');
  addSetFlag(command).action(plot);
}
