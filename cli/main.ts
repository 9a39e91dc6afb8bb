#!/usr/bin/env node
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { Command, CommanderError } from 'commander';
import { bundledPath } from '../core/bundled.js';
import { InputError, explainFileError, messageOf } from '../core/input/input-error.js';
import { COMMANDS } from './command-list.js';

interface CommandFile {
  /** Adds the arguments, flags and action. */
  define(command: Command): void;
}

function addJsonFlag(command: Command): void {
  if (command.commands.length > 0) command.commands.forEach(addJsonFlag);
  else command.option('--json', 'print one JSON object on stdout');
}

/** A command has some hundreds of modules, and `require` loads them sooner where this Node.js lets it. */
async function loadCommand(name: string): Promise<CommandFile> {
  const path = `./commands/${name}.js`;
  return (process.features.require_module ? createRequire(import.meta.url)(path) : await import(path)) as CommandFile;
}

async function buildProgram(): Promise<Command> {
  const { version } = JSON.parse(readFileSync(bundledPath('package.json'), 'utf8')) as { version: string };
  const program = new Command('xnav').description('A test bench for X-ray pulsar navigation').version(version);
  program.exitOverride().commandsGroup('Help:').helpCommand('help <command>', "show a command's arguments and flags");
  const [first, second] = process.argv.slice(2).filter((word) => !word.startsWith('-'));
  const wanted = first === 'help' ? second : first;
  for (const [heading, commands] of Object.entries(COMMANDS)) {
    for (const [name, description] of Object.entries(commands)) {
      const command = program.command(name).description(description).helpGroup(heading);
      if (name !== wanted) continue;
      (await loadCommand(name)).define(command);
      addJsonFlag(command);
    }
  }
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
