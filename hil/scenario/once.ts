import type { Scenario } from './scenario.js';

/** Makes something the first time that it is asked for, and keeps it for as long as the scenario lives. */
export function oncePerScenario<Part>(make: (scenario: Scenario) => Part): (scenario: Scenario) => Part {
  const parts = new WeakMap<Scenario, Part>();
  return (scenario) => {
    const part = parts.get(scenario) ?? make(scenario);
    parts.set(scenario, part);
    return part;
  };
}
