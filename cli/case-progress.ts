import { SingleBar } from 'cli-progress';

const LOG_EVERY_MS = 10_000;

/** A campaign's progress on stderr: a bar on a terminal, and a line now and then in a log. */
export class CaseProgress {
  private readonly bar = new SingleBar({
    format: '{bar} {value}/{total} cases, {eta_formatted} left',
    barCompleteChar: '█',
    barIncompleteChar: '░',
    noTTYOutput: true,
    notTTYSchedule: LOG_EVERY_MS,
    etaBuffer: 50,
    linewrap: true,
  });
  private isStarted = false;

  readonly show = (done: number, total: number): void => {
    if (this.isStarted) this.bar.update(done);
    else this.bar.start(total, done);
    this.isStarted = true;
  };

  stop(): void {
    this.bar.stop();
  }
}
