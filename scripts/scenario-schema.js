// The JSON Schema and the reference page, both made from the settings' own declarations.
import { z } from 'zod';
import { scenarioSchema } from '#hil/scenario/schema.js';

const INTRODUCTION = `# Scenario keys

Every key of a scenario file, with its default. [Scenarios](scenarios.md) shows how they are used, and
[Faults](faults.md) lists the keys of \`faults\`. This page and \`configs/scenario.schema.json\` are
[generated](architecture.md#working-on-it) from the source.
`;

/** The keys of an object, of a list's objects, or of each form of a union. */
function keysOf(node) {
  const forms = node.anyOf ?? node.oneOf ?? (node.items ? [node.items] : []);
  return new Map([...Object.entries(node.properties ?? {}), ...forms.flatMap((form) => [...keysOf(form)])]);
}

function row(key, node) {
  const value = keysOf(node).size > 0 && JSON.stringify(node.default)?.length <= 2 ? undefined : node.default;
  const shown = value === undefined ? '' : `\`${JSON.stringify(value).replaceAll('"', '').replaceAll(',', ', ')}\``;
  const choices = node.enum?.length <= 10 ? ` One of ${node.enum.map((choice) => `\`${choice}\``).join(', ')}.` : '';
  return `| \`${key}\` | ${shown} | ${(node.description ?? '').replace(/([^.])$/, '$1.')}${choices} |`;
}

function nestedRows(node, prefix = '') {
  return [...keysOf(node)].flatMap(([key, child]) => [
    row(prefix + key, child),
    ...nestedRows(child, `${prefix}${key}.`),
  ]);
}

function table(title, rows) {
  return `\n## ${title}\n\n| Key | Default | Meaning |\n| --- | --- | --- |\n${rows.join('\n')}\n`;
}

function keysPage(schema) {
  const top = [...keysOf(schema)];
  const sections = top.filter(([key, node]) => keysOf(node).size > 0 && key !== 'faults' && key !== 'filterForces');
  const tables = sections.map(([key, node]) => table(`\`${key}\``, nestedRows(node)));
  return [
    INTRODUCTION,
    table(
      'Top level',
      top.map(([key, node]) => row(key, node)),
    ),
    ...tables,
  ].join('');
}

/** Their texts, by path from the package's root. */
export function generatedFiles() {
  const schema = { title: 'An xnav scenario', ...z.toJSONSchema(scenarioSchema, { io: 'input', target: 'draft-7' }) };
  return {
    'configs/scenario.schema.json': `${JSON.stringify(schema, undefined, 2)}\n`,
    'docs/scenario-keys.md': keysPage(schema),
  };
}
