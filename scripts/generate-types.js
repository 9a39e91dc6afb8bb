// Writes the TypeScript types of the protocol from the .proto files, so that each message is declared once.
import { existsSync, mkdirSync, readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import protobuf from 'protobufjs';

const folder = join(import.meta.dirname, '../proto');
const files = readdirSync(join(folder, 'schema')).map((name) => join(folder, 'schema', name));
const schema = protobuf.loadSync(files).resolveAll().lookup('xnav');

const SCALARS = { string: 'string', bool: 'boolean', bytes: 'Uint8Array' };

function elementType(field) {
  if (field.resolvedType) return field.resolvedType.name;
  if (field.type.endsWith('64')) return field.getOption('jstype') === 'JS_NUMBER' ? 'number' : 'bigint';
  return SCALARS[field.type] ?? 'number';
}

function fieldType(field) {
  if (!field.repeated) return elementType(field);
  return field.type === 'uint32' ? 'Uint32Array' : `readonly ${elementType(field)}[]`;
}

/** `GIMBAL_MOTION_IDLE` in `GimbalMotion` becomes `idle`. */
function declareEnum({ name, values }) {
  const camel = (value) => value.toLowerCase().replace(/_(.)/g, (_, letter) => letter.toUpperCase());
  const words = Object.keys(values).map((value) =>
    camel(value)
      .slice(name.length)
      .replace(/^./, (c) => c.toLowerCase()),
  );
  const list = `${name[0].toLowerCase()}${name.slice(1)}Values`;
  return `export const ${list} = ${JSON.stringify(words)} as const;\nexport type ${name} = (typeof ${list})[number];`;
}

/** A oneof becomes a union tagged by `type`. */
function declareMessage({ name, fieldsArray, oneofsArray }) {
  const isOptional = (field) => field.getOption('proto3_optional');
  const fields = fieldsArray
    .filter((field) => !field.partOf || isOptional(field))
    .map((field) => `  readonly ${field.jsonName}${isOptional(field) ? '?' : ''}: ${fieldType(field)};`);
  const unions = oneofsArray
    .filter((oneof) => !isOptional(oneof.fieldsArray[0]))
    .map((oneof) => {
      const choices = oneof.fieldsArray.map(
        (field) => `\n    | ({ readonly type: '${field.name}' } & ${fieldType(field)})`,
      );
      return `  readonly ${oneof.name}:${choices.join('')};`;
    });
  return [`export interface ${name} {`, ...fields, ...unions, '}'].join('\n');
}

const declarations = schema.nestedArray.map((item) => (item.values ? declareEnum(item) : declareMessage(item)));
const text = `// Generated from proto/schema/ by scripts/generate-types.js.\n\n${declarations.join('\n\n')}\n`;
const path = join(folder, 'generated/types.ts');
mkdirSync(join(folder, 'generated'), { recursive: true });
if (!existsSync(path) || readFileSync(path, 'utf8') !== text) writeFileSync(path, text);
