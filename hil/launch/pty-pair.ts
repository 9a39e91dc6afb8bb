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

/** Makes the pair with socat, as two links in `folder`. It ends no later than this process's exit. */
export async function openPtyPair(folder: string): Promise<PtyPair> {
  // Relative names, since a comma or colon in the folder's path would be syntax to socat.
  const ends = NAMES.map((name) => `pty,raw,echo=0,link=${name}`);
  const socat = spawn('socat', ['-d', '-d', ...ends], { cwd: folder, stdio: ['ignore', 'ignore', 'pipe'] });
  await once(socat, 'spawn').catch(() => {
    const cure = 'install socat, or name two connected serial ports with --ports';
    throw new InputError('--link serial', 'socat, which makes the virtual cable, is not installed', cure);
  });
  const kill = (): void => void socat.kill('SIGKILL');
  process.once('exit', kill);
  const ended = once(socat, 'close').then(() => void process.off('exit', kill));
  let said = '';
  await new Promise<void>((resolve, reject) => {
    socat.stderr.on('data', (text: Buffer) => {
      said = (said + text.toString()).slice(-1000);
      if (said.includes('starting data transfer')) resolve();
    });
    void ended.then(() => reject(new Error(`socat could not make a pair of pseudo-terminals: ${said.trim()}`)));
  });
  const close = (): Promise<void> => {
    kill();
    return ended;
  };
  return { ports: [join(folder, NAMES[0]), join(folder, NAMES[1])], ended, close };
}
