// Brings the scenario's JSON Schema up to date with the settings in the source. Build first.
import { writeFileSync } from 'node:fs';
import { bundledPath } from '#core/bundled.js';
import { scenarioJsonSchema } from '#hil/scenario/json-schema.js';

writeFileSync(bundledPath('configs', 'scenario.schema.json'), scenarioJsonSchema());
