import type { LinkReport, Serial } from '../../proto/messages.js';
import type { GroundFolder } from '../archive/ground-folder.js';
import type { GroundStation } from '../station/ground-station.js';
import type { Inbox } from './inbox.js';

/** The flight software answers a receipt within two seconds, by sending what is missing. */
const STUCK_AFTER_CHECKS = 10;
/** How long a restarted station waits for a flight that was under way. */
const MISSING_AFTER_CHECKS = 10;
const SILENT = 'the flight software is silent: its process has stopped, or the link to it is down';

/** Turns changes in the ground's own link and disk into events. */
export class HealthWatch {
  private link?: LinkReport;
  private hasBeenUp = false;
  private checks = 0;
  private isDiskFailing = false;
  private shed = 0;
  private stuck = { checks: 0, at: undefined as Serial | undefined };

  constructor(private readonly station: Pick<GroundStation, 'raise' | 'clear' | 'askForStatus'>) {
    // The link will find it again if it is still there.
    station.clear('secondSender');
  }

  /** @param isFlying a flight has begun, and has not reached the end of its run */
  checkLink(report: LinkReport, isFlying: boolean): void {
    const { up = false, lost = 0, damaged = 0, shed = 0 } = this.link ?? {};
    const { station } = this;
    if (up && !report.up) station.raise('linkDown', isFlying ? 'alarm' : 'warning', SILENT);
    if (++this.checks === MISSING_AFTER_CHECKS && isFlying && !this.hasBeenUp && !report.up)
      station.raise('linkDown', 'alarm', SILENT);
    if (!up && report.up) {
      station.clear('linkDown');
      station.askForStatus(false);
    }
    if (!up && report.up && this.hasBeenUp) station.raise('linkUp', 'info', 'the link to the flight software is up');
    if (report.lost > lost) station.raise('framesLost', 'warning', `${report.lost - lost} telemetry frames were lost`);
    if (report.damaged > damaged)
      station.raise('framesDamaged', 'warning', `${report.damaged - damaged} frames were damaged`);
    if (report.shed > shed) station.raise('framesShed', 'warning', `${report.shed - shed} frames were shed`);
    this.hasBeenUp ||= report.up;
    this.link = report;
  }

  /** A flight that refuses receipts never fills the gap, so even its alarm about that would not get through. */
  checkInbox(inbox: Inbox): void {
    const { serial } = inbox.receipt();
    const isStuck = inbox.hasGap && this.link?.up && !this.isDiskFailing && serial === this.stuck.at;
    this.stuck = { checks: isStuck ? this.stuck.checks + 1 : 0, at: serial };
    if (this.stuck.checks !== STUCK_AFTER_CHECKS) return;
    const text =
      'telemetry is held up, since the flight software takes no receipt from this station; give both the same --key-file';
    this.station.raise('accessRefused', 'alarm', text);
  }

  checkDisk(folder: GroundFolder): void {
    if (folder.problem) folder.retry();
    const { problem, shed } = folder;
    if (problem && !this.isDiskFailing) {
      this.station.raise(
        'checkpointFailed',
        'alarm',
        `${problem}. Records are held in memory meanwhile, and the flight software keeps its own`,
      );
    } else if (!problem && this.isDiskFailing) {
      const lost = shed - this.shed;
      this.shed = shed;
      this.station.raise(
        lost > 0 ? 'framesShed' : 'checkpointFailed',
        lost > 0 ? 'alarm' : 'info',
        `the disk takes records again; ${lost} were shed`,
      );
    }
    if (!problem) this.station.clear('checkpointFailed');
    this.isDiskFailing = problem !== undefined;
  }
}
