import type { Command } from 'commander';
import { refuseOverwriting } from '../../core/output/overwriting.js';
import { keepHeapSteady } from '../../core/steady-heap.js';
import { runScenario } from '../../hil/run-scenario.js';
import { orbitPathsOf } from '../../hil/scenario/orbit-settings.js';
import { loadScenario, scenarioPath, withSettings } from '../../hil/scenario/scenario.js';
import { flyAndReport } from '../fly-and-report.js';
import { type RunFlags, addRunFlags } from '../run-flags.js';
import { type ScenarioFlags, addSeedFlag, addSetFlag, changesOf } from '../scenario-flags.js';

async function run(nameOrPath: string, flags: RunFlags & ScenarioFlags): Promise<void> {
  const scenario = withSettings(loadScenario(nameOrPath), changesOf(flags));
  refuseOverwriting([flags.record], [scenarioPath(nameOrPath), ...orbitPathsOf(scenario), scenario.ephemeris]);
  await flyAndReport(scenario, flags, runScenario, { isEmulated: true });
}

export function define(command: Command): void {
  keepHeapSteady();
  command.argument('<scenario>', 'a scenario file, or a bundled one such as thesis-geo');
  addRunFlags(addSetFlag(addSeedFlag(command))).action(run);
}
