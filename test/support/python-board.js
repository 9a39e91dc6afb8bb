import { openPtyPair } from '#hil/processes/pty-pair.js';
import { startBroker } from '#proto/broker/broker.js';
import { openLink } from '#proto/links/open-link.js';
import { listening, startProgram, startXnav, until } from './links.js';
import { kitFile } from './python.js';
import { scratchFolder } from './xnav.js';

/** Starts the manual's bench around board.py. Gives the board's process, and the measurements so far. */
export async function startPythonBench(keep, python, link, scenario, boardFlags = []) {
  const { url } = keep(await startBroker({ port: 0 }));
  const monitor = keep(listening(openLink(url, 'monitor')));
  const ports = link === 'serial' ? keep(await openPtyPair(scratchFolder())).ports : undefined;
  const [flightEnd, boardEnd] = ports?.map((port) => `serial:${port}`) ?? [url, url];
  keep(startXnav(['ground', scenario, '--no-console', '--broker', url]));
  keep(startXnav(['fsw', scenario, '--broker', url, '--link', flightEnd]));
  await until(() => monitor.heard.some(({ code }) => code === 'tableActivated'));
  const board = keep(startProgram(python, [kitFile('board.py'), boardEnd, ...boardFlags]));
  const measurements = () => {
    if (board.child.exitCode) throw new Error(board.output.stderr);
    return monitor.heard.filter(({ type }) => type === 'measurement');
  };
  return { board, measurements };
}
