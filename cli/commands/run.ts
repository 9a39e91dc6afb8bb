import type { Command } from 'commander';
import { refuseOverwriting } from '../../core/output/overwriting.js';
import { numberFlag } from '../flags.js';
import { type RunFlags, addRunFlags, flyAndReport } from '../run-support.js';
import { type SetFlag, addSetFlag, changesOf } from '../set-flag.js';

interface Flags extends RunFlags, SetFlag {
  readonly seed?: number;
}

export function register(program: Command): void {
  const command = program
    .command('run')
    .description('fly a scenario on the emulated bench, and score it')
    .argument('<scenario>', 'a scenario file, or a bundled one such as thesis-geo')
    .option('--seed <n>', "in place of the scenario's", numberFlag('--seed', { min: 0, whole: true }));
  addRunFlags(addSetFlag(command)).action(async (nameOrPath: string, flags: Flags) => {
    const { loadScenario, scenarioPath, withSettings } = await import('../../hil/scenario/scenario.js');
    const { runScenario } = await import('../../hil/bench/run-scenario.js');
    const changes = { ...(await changesOf(flags)), ...(flags.seed !== undefined && { seed: flags.seed }) };
    const scenario = withSettings(loadScenario(nameOrPath), changes);
    const { orbit, ephemeris } = scenario;
    refuseOverwriting([flags.record], [scenarioPath(nameOrPath), orbit && 'file' in orbit && orbit.file, ephemeris]);
    await flyAndReport(scenario, flags, runScenario);
  });
}
