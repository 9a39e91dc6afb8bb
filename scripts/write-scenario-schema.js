// Brings the scenario's JSON Schema and its page of keys up to date with the settings in the source. Build first.
import { writeFileSync } from 'node:fs';
import { bundledPath } from '#core/bundled.js';
import { generatedFiles } from './scenario-schema.js';

for (const [path, text] of Object.entries(generatedFiles())) writeFileSync(bundledPath(path), text);
