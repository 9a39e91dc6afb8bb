import type { Command } from 'commander';
import { InputError, quote } from '../core/input/input-error.js';
import { normaliseText } from '../core/input/text.js';
import { parseYaml } from '../core/input/yaml.js';
import { numberFlag } from './flags.js';

export interface ScenarioFlags {
  readonly set?: readonly string[];
  readonly seed?: number;
}

export function addSeedFlag(command: Command): Command {
  return command.option('--seed <n>', "in place of the scenario's", numberFlag('--seed', { min: 0, whole: true }));
}

export function addSetFlag(command: Command): Command {
  const collect = (text: string, earlier: string[] = []): string[] => [...earlier, text];
  return command.option('--set <key=value>', 'change a scenario key, as in orbit.incDeg=45; may be repeated', collect);
}

/** The dotted scenario keys that the flags change. Values are written as in a scenario file. */
export function changesOf({ set = [], seed }: ScenarioFlags): Record<string, unknown> {
  const changes = set.map((text) => {
    const [, key, value] = /^\s*([\w.]+)\s*=(.*\S.*)$/.exec(normaliseText(text)) ?? [];
    if (!key) throw new InputError('--set', `${quote(text)} is not key=value`, 'write it as in orbit.incDeg=45');
    return [key, (parseYaml(`value: ${value}`, `--set ${key}`).value as { value: unknown }).value];
  });
  return { ...Object.fromEntries(changes), ...(seed !== undefined && { seed }) };
}
