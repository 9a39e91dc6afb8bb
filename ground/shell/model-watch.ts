import { createTask } from 'node-cron';
import { InputError } from '../../core/input/input-error.js';
import type { GroundStation, StationSetup } from '../station/ground-station.js';
import { type Pulsar, loadPulsar } from '../timing/pulsar.js';

const SILENT = { info: () => undefined, warn: () => undefined, error: () => undefined, debug: () => undefined };

/** On the `cron` schedule, reads the configured files again and has the station start what is due. Gives the way to stop. */
export function watchModels(
  station: GroundStation,
  setup: StationSetup,
  fail: (error: unknown) => void,
): () => Promise<void> {
  const problems = new Map<string, string>();

  function readAgain({ name, sources: { par, polyco, profile } }: Pulsar): Pulsar[] {
    try {
      const pulsar = loadPulsar({ name, par: par?.path, polyco: polyco?.path, profile: profile?.path }, setup);
      problems.delete(name);
      return [pulsar];
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const text = `${error.message}. The last good model stays in use`;
      if (problems.get(name) !== text) station.raise('tableRefused', 'alarm', text, name);
      problems.set(name, text);
      return [];
    }
  }

  function check(): void {
    try {
      station.refresh(setup.pulsars.flatMap(readAgain));
    } catch (error) {
      fail(error);
    }
  }

  const task = createTask(setup.settings.cron, check, { timezone: 'UTC', noOverlap: true, logger: SILENT });
  // node-cron never replays the ticks that it missed in a stall or a sleep. One check makes up for all of them.
  let catchUp: NodeJS.Immediate | undefined;
  task.on('execution:missed', () => {
    clearImmediate(catchUp);
    catchUp = setImmediate(check);
  });
  void task.start();
  return async () => {
    clearImmediate(catchUp);
    await task.destroy();
  };
}
