import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';

/** The cores that this process may use, where Linux's `taskset` can hold a process to them. */
export function usableCores() {
  const { stdout } = spawnSync('taskset', ['-cp', `${process.pid}`], { encoding: 'utf8' });
  const ranges = stdout
    ?.split(':')[1]
    ?.split(',')
    .map((range) => range.split('-').map(Number));
  return ranges?.flatMap(([first, last = first]) => Array.from({ length: last - first + 1 }, (_, i) => first + i));
}

/** Holds this process, its compiler's and collector's threads too, to one core. False where that cannot be done. */
export function holdToOneCore() {
  const [core] = usableCores() ?? [];
  return core !== undefined && spawnSync('taskset', ['-acp', `${core}`, `${process.pid}`]).status === 0;
}

/** Core-seconds that the host of a Linux virtual machine has kept from it since it started; 0 elsewhere. */
export function stolenS() {
  return existsSync('/proc/stat') ? Number(readFileSync('/proc/stat', 'utf8').split(/\s+/, 9)[8]) / 100 : 0;
}
