import { readFileSync } from 'node:fs';
import { Command } from 'commander';
import * as library from 'xnav-hil';
import { COMMANDS } from '#cli/command-list.js';
import { bundledPath } from '#core/bundled.js';
import { schema } from '#proto/codec.js';
import { CHANNELS } from '#proto/links/roles.js';

const read = (path) => readFileSync(bundledPath(path), 'utf8');

function* usesOf(command, parent) {
  for (const name of [command.name(), ...command.aliases()]) {
    yield `${parent} ${name}`;
    for (const { long } of command.options) yield `${parent} ${name} ${long}`;
    for (const child of command.commands) yield* usesOf(child, `${parent} ${name}`);
  }
}

async function commandLine() {
  const uses = [];
  for (const name of Object.values(COMMANDS).flatMap(Object.keys)) {
    const command = new Command(name);
    (await import(`#cli/commands/${name}.js`)).define(command);
    uses.push(...usesOf(command, 'xnav'));
  }
  return uses;
}

function* wireNumbers({ fullName, fieldsArray = [], values = {}, nestedArray = [] }) {
  for (const { name, type, repeated, id } of fieldsArray)
    yield `field ${fullName}.${name} ${type}${repeated ? '[]' : ''} = ${id}`;
  for (const [name, number] of Object.entries(values)) yield `value ${fullName}.${name} = ${number}`;
  for (const child of nestedArray) yield* wireNumbers(child);
}

function* scenarioKeys({ properties = {}, items, anyOf = [], oneOf = [] }, parent) {
  for (const [key, value] of Object.entries(properties)) {
    yield `${parent}.${key}`;
    yield* scenarioKeys(value, `${parent}.${key}`);
  }
  for (const form of [...anyOf, ...oneOf, ...(items ? [items] : [])]) yield* scenarioKeys(form, parent);
}

/** `/api/view` serves only the page that comes with it. */
function routes() {
  const found = read('ground/console/routes.ts').matchAll(/app\.(get|post)[^(]*\('(\/api\/(?!view)[^']+)'/g);
  return [...found].map(([, method, path]) => `route ${method.toUpperCase()} ${path}`);
}

/** A line for each thing that a program may rely on. */
export async function interfaceLines() {
  const lines = [
    ...Object.keys(library).map((name) => `export ${name}`),
    ...(await commandLine()),
    ...wireNumbers(schema.lookup('xnav')),
    ...Object.keys(CHANNELS).map((topic) => `topic ${topic}`),
    ...routes(),
    ...scenarioKeys(JSON.parse(read('configs/scenario.schema.json')), 'scenario'),
  ];
  return [...new Set(lines)].sort();
}
