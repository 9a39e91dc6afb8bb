import { createInterface } from 'node:readline';

export const YES_HELP = 'ask no question, even on a terminal';

/** Asks only someone who is at a terminal, so that a script never waits. Throws unless the answer is yes. */
export async function confirm(question: string, flags: { readonly yes?: boolean }): Promise<void> {
  if (flags.yes || !process.stdin.isTTY || !process.stderr.isTTY) return;
  const terminal = createInterface({ input: process.stdin, output: process.stderr });
  const answer = await new Promise<string>((resolve) => {
    terminal.once('close', () => resolve('')).question(`${question} [y/N] `, resolve);
  });
  terminal.close();
  if (!/^y(es)?$/i.test(answer.trim())) throw new Error('nothing was sent');
}
