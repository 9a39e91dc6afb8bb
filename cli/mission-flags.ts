// The flags that name a mission's orbit and clock files, which `fold`, `calibrate`, `replay` and `events` share.
import type { Command } from 'commander';
import { ORBIT_FRAMES, type OrbitFrame, parseOrbitFrame } from '../core/frames/orbit-frames.js';

export interface OrbitFlags {
  readonly orbit?: readonly string[];
  readonly orbitFrame?: OrbitFrame;
}

export interface ClockFlag {
  readonly clockFile?: string;
}

/** @param role what the orbit is for in this command */
export function addOrbitFlags(command: Command, role: string): Command {
  return command
    .option(
      '--orbit <file>',
      `${role}: OEM, TLE, OMM, Horizons or FITS; repeat it to add files up`,
      (path: string, earlier: string[] = []) => [...earlier, path],
    )
    .option('--orbit-frame <frame>', `the orbit's frame, whatever its files say: ${ORBIT_FRAMES.join(', ')}`, (text) =>
      parseOrbitFrame(text, '--orbit-frame'),
    );
}

export function addClockFlag(command: Command): Command {
  return command.option('--clock-file <file>', "a table of times, and the seconds to add to the events' tags");
}
