import type { Command } from 'commander';
import { type Ephemeris, bundledEphemeris } from '../../core/ephemeris/ephemeris.js';
import { Kernels, kernelFolder } from '../../core/ephemeris/kernels.js';
import { NAIF_PLANETS, addKernel, downloadKernel } from '../../ground/timing/kernel-store.js';
import { untilInterrupted } from '../../proto/interrupt.js';
import { type JsonFlag, columns, printResult, warn } from '../print.js';
import { startProgress } from '../progress.js';

function describe(kernel: Ephemeris): { name: string; from: string; to: string; bundled: boolean; path: string } {
  const { name, path, days } = kernel;
  return { name, ...days, bundled: kernel === bundledEphemeris(), path };
}

function list(flags: JsonFlag): void {
  const { folder, all, problems } = Kernels.in();
  const kernels = all.map(describe);
  problems.forEach(warn);
  const rows = kernels.map(({ name, from, to, bundled, path }) => [name, from, to, bundled ? 'bundled' : path]);
  printResult(flags, { folder, kernels, warnings: problems }, [
    ...columns([['name', 'from', 'to', 'file'], ...rows]),
    `Your kernels go in ${folder}; XNAV_KERNELS names another folder.`,
  ]);
}

function printAdded(flags: JsonFlag, kernel: Ephemeris, more: object = {}): void {
  const facts = describe(kernel);
  printResult(flags, { ...facts, ...more }, [
    `Added ${facts.name}, for ${facts.from} to ${facts.to}, as ${facts.path}.`,
  ]);
}

async function add(path: string, flags: JsonFlag & { name?: string }): Promise<void> {
  printAdded(flags, await addKernel(kernelFolder(), path, flags.name));
}

async function download(name: string, flags: JsonFlag & { from: string }): Promise<void> {
  const progress = startProgress();
  const onProgress = (bytes: number, totalBytes: number = Infinity): void =>
    progress.update(bytes / totalBytes, `${(bytes / 1e6).toFixed(1)} MB`);
  const { kernel, hasChecksum } = await untilInterrupted((signal) =>
    downloadKernel(kernelFolder(), name, { from: flags.from, signal, onProgress }),
  ).finally(() => progress.stop());
  if (!hasChecksum) warn('the server lists no checksum for it, so only its structure and its planets were checked');
  printAdded(flags, kernel, { hasChecksum });
}

export function define(group: Command): void {
  group
    .command('list', { isDefault: true })
    .description('show the kernels, and the dates that they cover')
    .action(list);
  group
    .command('add <file>')
    .description('check a planetary kernel (.bsp), and copy it to your folder')
    .option('--name <name>', "which ephemeris it is, as in DE440, if the file's name does not say")
    .action(add);
  group
    .command('download <name>')
    .description("fetch one of JPL's kernels, such as DE440, and check it")
    .option('--from <url>', "a mirror of NAIF's folder", NAIF_PLANETS)
    .action(download);
}
