// For what is derived from a scenario: its files are read once, and their errors are placed at its keys.
import { InputError } from '../../core/input/input-error.js';
import type { KeyPath } from '../../core/input/settings.js';
import type { Scenario } from './scenario.js';

/** Puts the scenario's key and line ahead of the place of an error in a file that it names. */
export function atKey<Value>(scenario: Scenario, key: KeyPath, read: () => Value): Value {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(`${scenario.placeOf(key)}: ${error.place}`, error.problem, error.cure);
  }
}

/** Makes something the first time that it is asked for, and keeps it for as long as the scenario lives. */
export function oncePerScenario<Part>(make: (scenario: Scenario) => Part): (scenario: Scenario) => Part {
  const parts = new WeakMap<Scenario, Part>();
  return (scenario) => {
    if (!parts.has(scenario)) parts.set(scenario, make(scenario));
    return parts.get(scenario) as Part;
  };
}
