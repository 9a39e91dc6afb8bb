import { readdirSync } from 'node:fs';
import { basename } from 'node:path';
import { bundledPath } from '../../core/bundled.js';
import { InputError, quote } from '../../core/input/input-error.js';
import { suggest } from '../../core/input/nearest.js';

export function bundledScenarioNames(): string[] {
  return readdirSync(bundledPath('configs', 'scenarios'))
    .map((file) => basename(file, '.yaml'))
    .sort();
}

export function bundledScenarioPath(typed: string): string {
  const [names, name] = [bundledScenarioNames(), typed.toLowerCase()];
  if (names.includes(name)) return bundledPath('configs', 'scenarios', `${name}.yaml`);
  throw new InputError(quote(typed), 'there is no such scenario', suggest(typed, names));
}
