import { z } from 'zod';
import { scenarioSchema } from './schema.js';

/** The text of the JSON Schema from which editors complete and check scenario files. */
export function scenarioJsonSchema(): string {
  const schema = z.toJSONSchema(scenarioSchema, { io: 'input', target: 'draft-7' });
  return `${JSON.stringify({ title: 'An xnav scenario', ...schema }, undefined, 2)}\n`;
}
