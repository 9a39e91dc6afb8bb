import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Command } from 'commander';
import { bundledPath } from '../../core/bundled.js';
import { InputError } from '../../core/input/input-error.js';
import { writeOutput } from '../../core/output/drafts.js';
import { bundledScenarioPath } from '../../hil/scenario/bundled-scenarios.js';
import { type JsonFlag, printResult } from '../print.js';

const SCHEMA_NAME = 'scenario.schema.json';

export function define(command: Command): void {
  command
    .argument('[file]', 'where to write it', 'scenario.yaml')
    .option('--from <scenario>', 'start from this bundled scenario instead')
    .action((file: string, flags: JsonFlag & { from?: string }) => {
      if (existsSync(file)) throw new InputError(file, 'it is already there', 'name another file');
      const source = flags.from ? bundledScenarioPath(flags.from) : bundledPath('configs', 'scenario-template.yaml');
      const schema = join(dirname(file), SCHEMA_NAME);
      writeOutput(schema, readFileSync(bundledPath('configs', SCHEMA_NAME)));
      writeFileSync(file, `# yaml-language-server: $schema=${SCHEMA_NAME}\n${readFileSync(source, 'utf8')}`, {
        flag: 'wx',
      });
      printResult(flags, { scenario: file, schema }, [`Wrote ${file} and ${schema}.`, `Fly it with: xnav run ${file}`]);
    });
}
