// The user's folder of JPL kernels, and the choice among them and the bundled one.
import { readdirSync } from 'node:fs';
import { homedir } from 'node:os';
import { join, resolve } from 'node:path';
import { InputError, explainFileError, messageOf, quote } from '../input/input-error.js';
import { isFile } from '../input/path-or-name.js';
import type { Instant } from '../time/instant.js';
import { type Ephemeris, bundledEphemeris, loadEphemeris } from './ephemeris.js';

/** One kernel for every timing model, or a collection from which each takes the nearest to its own. */
export type EphemerisChoice = Ephemeris | Kernels;

/** `XNAV_KERNELS`, or the usual place for a user's data. */
export function kernelFolder(): string {
  const { XNAV_KERNELS, XDG_DATA_HOME, LOCALAPPDATA } = process.env;
  if (XNAV_KERNELS) return resolve(XNAV_KERNELS);
  return join(XDG_DATA_HOME || LOCALAPPDATA || join(homedir(), '.local', 'share'), 'xnav', 'kernels');
}

/** 440 for `DE440`, `de440s.bsp` or `/data/DE440.1950.2050`. */
export function ephemerisNumber(text: string): number | undefined {
  const digits = /de[-_]?(\d{3})(?!\d)[^/\\]*$/i.exec(text)?.[1];
  return digits === undefined ? undefined : Number(digits);
}

/** `DE440` or `de440s`, as against a path. */
export function isKernelName(text: string): boolean {
  return /^de\d{3}[a-z]?$/i.test(text);
}

export function downloadCommand(name: string): string {
  return `xnav kernels download ${name}`;
}

function kernelPaths(folder: string): string[] {
  try {
    const names = readdirSync(folder).filter((name) => /^[^.].*\.bsp$/i.test(name));
    return names.sort().map((name) => join(folder, name));
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return [];
    throw explainFileError(error, `the kernel folder ${folder}`);
  }
}

/** The bundled DE405, and the kernels of a folder. A kernel is known by the DE number in its file's name. */
export class Kernels {
  private constructor(
    readonly folder: string,
    /** The bundled one first, and then those that cover longest. */
    readonly all: readonly Ephemeris[],
    /** Why a file in the folder cannot be used. */
    readonly problems: readonly string[],
  ) {}

  static in(folder: string = kernelFolder()): Kernels {
    const found: Ephemeris[] = [];
    const problems: string[] = [];
    for (const path of kernelPaths(folder)) {
      try {
        if (ephemerisNumber(path) !== undefined) found.push(loadEphemeris(path));
        else problems.push(`${path}: its name has no DE number; rename it, as in de440s.bsp`);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        problems.push(messageOf(error));
      }
    }
    const spanS = ({ coverage }: Ephemeris): number => coverage.end.secondsSince(coverage.start);
    return new Kernels(folder, [bundledEphemeris(), ...found.sort((a, b) => spanS(b) - spanS(a))], problems);
  }

  /** Without the user's kernels that stop short of these dates. */
  covering(start: Instant, end: Instant): Kernels {
    const short = this.all.slice(1).filter((kernel) => !kernel.covers(start) || !kernel.covers(end));
    const kept = this.all.filter((kernel) => !short.includes(kernel));
    const problems = short.map(({ path }) => `${path}: it does not cover these dates`);
    return new Kernels(this.folder, kept, [...this.problems, ...problems]);
  }

  /** By DE number; of two as near, the newer. */
  nearest(wanted: number): Ephemeris {
    const distance = ({ name }: Ephemeris): number => Math.abs((ephemerisNumber(name) ?? 0) - wanted - 0.25);
    return this.all.reduce((best, kernel) => (distance(kernel) < distance(best) ? kernel : best));
  }

  /** What went wrong with the files that would have been this ephemeris. */
  problemsWith(wanted: number): string[] {
    return this.problems.filter((problem) => new RegExp(`de[-_]?${wanted}[^/\\\\]*?: `, 'i').test(problem));
  }

  named(name: string): Ephemeris {
    const wanted = ephemerisNumber(name) ?? 0;
    const isFileOf = ({ path }: Ephemeris): boolean =>
      path.toLowerCase() === join(this.folder, `${name}.bsp`).toLowerCase();
    const kernel = this.all.find(isFileOf) ?? this.nearest(wanted);
    if (ephemerisNumber(kernel.name) === wanted) return kernel;
    const problem = this.problemsWith(wanted).at(0) ?? `there is no such kernel in ${this.folder}`;
    throw new InputError(`ephemeris ${quote(name)}`, problem, `run ${downloadCommand(name)}, or give a file`);
  }
}

/** A name stays as it is, unless a file bears it. A path becomes absolute. */
export function resolveKernel(nameOrPath: string, baseDir: string = '.'): string {
  const path = resolve(baseDir, nameOrPath);
  return isKernelName(nameOrPath) && !isFile(path) ? nameOrPath : path;
}

/** A kernel by its name, such as `DE440`, or by its path. */
export function openEphemeris(nameOrPath: string): Ephemeris {
  return isKernelName(nameOrPath) && !isFile(nameOrPath) ? Kernels.in().named(nameOrPath) : loadEphemeris(nameOrPath);
}
