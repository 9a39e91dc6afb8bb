import type { Command } from 'commander';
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
    const { loadScenario, withSettings } = await import('../../hil/scenario/scenario.js');
    const { runScenario } = await import('../../hil/bench/run-scenario.js');
    const changes = { ...(await changesOf(flags)), ...(flags.seed !== undefined && { seed: flags.seed }) };
    await flyAndReport(withSettings(loadScenario(nameOrPath), changes), flags, runScenario);
  });
}
