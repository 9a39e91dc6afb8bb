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
