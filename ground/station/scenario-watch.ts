import type { ScenarioLabel, Status } from '../../proto/messages.js';
import { scenarioMismatch } from '../../proto/scenario-label.js';
import type { StationPorts } from '../station-ports.js';

/** Raises an alarm when the flight software was started on another scenario than this station. */
export class ScenarioWatch {
  /** As the flight software last gave it. */
  flight?: ScenarioLabel;
  private mismatch?: string;

  constructor(
    private readonly context: Pick<StationPorts, 'raise' | 'clear'>,
    readonly own: ScenarioLabel,
  ) {}

  hearLabel(label: ScenarioLabel): void {
    this.flight = label;
    this.compare(label);
    if (!this.mismatch) this.context.clear('scenarioMismatch');
  }

  /** Flight software that sends no label still gives its epoch, unless it leaves the field empty. */
  hearStatus({ epoch }: Status): void {
    if (!this.flight && epoch.seconds !== 0) this.compare({ name: '', epoch, centre: this.own.centre, pulsars: [] });
  }

  private compare(theirs: ScenarioLabel): void {
    const [before, mismatch] = [this.mismatch, scenarioMismatch(this.own, theirs, 'the flight software')];
    this.mismatch = mismatch;
    if (mismatch && mismatch !== before) this.context.raise('scenarioMismatch', 'alarm', mismatch);
    if (before && !mismatch) this.context.clear('scenarioMismatch');
  }
}
