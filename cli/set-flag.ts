import type { Command } from 'commander';
import { InputError, quote } from '../core/input/input-error.js';
import { normaliseText } from '../core/input/text.js';

export interface SetFlag {
  readonly set?: readonly string[];
}

export function addSetFlag(command: Command): Command {
  const collect = (text: string, earlier: string[] = []): string[] => [...earlier, text];
  return command.option('--set <key=value>', 'change a scenario key, as in orbit.incDeg=45; may be repeated', collect);
}

/** Dotted scenario keys and their values, which are written as in a scenario file. */
export async function changesOf({ set = [] }: SetFlag): Promise<Record<string, unknown>> {
  const { parseYaml } = await import('../core/input/yaml.js');
  const changes = set.map((text) => {
    const [, key, value] = /^\s*([\w.]+)\s*=(.*\S.*)$/.exec(normaliseText(text)) ?? [];
    if (!key) throw new InputError('--set', `${quote(text)} is not key=value`, 'write it as in orbit.incDeg=45');
    return [key, (parseYaml(`value: ${value}`, `--set ${key}`).value as { value: unknown }).value];
  });
  return Object.fromEntries(changes);
}
