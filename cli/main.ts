#!/usr/bin/env node
import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { Command, CommanderError } from 'commander';
import { bundledPath } from '../core/bundled.js';
import { InputError, explainFileError, messageOf } from '../core/input/input-error.js';

/** A file in `commands/`. It imports its heavy modules inside its action, which keeps `--help` quick. */
interface CommandFile {
  register(program: Command): void;
}

function addJsonFlag(command: Command): void {
  if (command.commands.length > 0) command.commands.forEach(addJsonFlag);
  else command.option('--json', 'print one JSON object on stdout');
}

async function buildProgram(): Promise<Command> {
  const { version } = JSON.parse(readFileSync(bundledPath('package.json'), 'utf8')) as { version: string };
  const program = new Command('xnav').description('A test bench for X-ray pulsar navigation').version(version);
  program.exitOverride();
  const names = readdirSync(join(import.meta.dirname, 'commands')).filter((name) => name.endsWith('.js'));
  const files = await Promise.all(names.sort().map((name) => import(`./commands/${name}`) as Promise<CommandFile>));
  for (const file of files) file.register(program);
  program.commands.forEach(addJsonFlag);
  return program;
}

function fail(thrown: unknown): void {
  const error = explainFileError(thrown);
  if (error instanceof CommanderError && error.exitCode === 0) return;
  process.exitCode = error instanceof InputError || error instanceof CommanderError ? 2 : 1;
  if (process.env.XNAV_DEBUG) console.error(error);
  else if (!(error instanceof CommanderError)) console.error(`xnav: ${messageOf(error)}`);
  if (process.argv.includes('--json')) console.log(JSON.stringify({ error: messageOf(error) }));
}

process.on('uncaughtException', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') fail(error);
  process.exit();
});

try {
  await (await buildProgram()).parseAsync();
} catch (error) {
  fail(error);
}
