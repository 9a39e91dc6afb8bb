import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { InputError } from '../../core/input/input-error.js';

/** Two serial ports that are joined as if by a null-modem cable. */
export interface PtyPair {
  readonly ports: readonly [string, string];
  readonly ended: Promise<void>;
  /** As if the cable were pulled out. */
  close(): Promise<void>;
}

const NAMES = ['flight-port', 'board-port'];

/** socat cannot tell that this process was killed. The shell can: its input ends. */
const SOCAT_UNTIL_EOF = `trap '' INT; socat -d -d "$@" & exec 2>&-; read _; kill -9 $!; wait`;

function explainFailure(said: string): Error {
  if (said.includes('socat[')) return new Error(`socat could not make a pair of pseudo-terminals: ${said.trim()}`);
  const cure = 'install socat, or name two connected serial ports with --ports';
  return new InputError('--link serial', 'socat, which makes the virtual cable, is not installed', cure);
}

/** Makes the pair with socat, as two links in `folder`. It cannot outlive this process. */
export async function openPtyPair(folder: string): Promise<PtyPair> {
  // Relative names, since a comma or colon in the folder's path would be syntax to socat.
  const ends = NAMES.map((name) => `pty,raw,echo=0,link=${name}`);
  const shell = spawn('/bin/sh', ['-c', SOCAT_UNTIL_EOF, 'sh', ...ends], {
    cwd: folder,
    env: { PATH: process.env.PATH },
    stdio: ['pipe', 'ignore', 'pipe'],
  });
  await once(shell, 'spawn').catch(() => Promise.reject(explainFailure('')));
  const ended = once(shell, 'close').then(() => undefined);
  const close = (): Promise<void> => {
    shell.stdin.destroy();
    return ended;
  };
  let said = '';
  await new Promise<void>((resolve, reject) => {
    shell.stderr.on('data', (text: Buffer) => {
      said = (said + text.toString()).slice(-1000);
      if (said.includes('starting data transfer')) resolve();
    });
    shell.stderr.on('end', () => void close().then(() => reject(explainFailure(said))));
  });
  return { ports: [join(folder, NAMES[0]), join(folder, NAMES[1])], ended, close };
}
