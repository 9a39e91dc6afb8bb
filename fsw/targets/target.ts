import { REFERENCE_AREA_CM2 } from '../../core/constants.js';
import { type Vec3, unit } from '../../core/math/vec3.js';
import type { Instant } from '../../core/time/instant.js';
import type { OnboardPulsar } from '../tables/onboard-table.js';

const WIDTH_SAMPLES = 512;
/** Information is tabulated at backgrounds this far apart in natural logarithm. */
const BACKGROUND_STEP = 0.05;

/** A pulsar with an active table, as this detector sees it. */
export class Target {
  readonly name: string;
  readonly pulsedCps: number;
  readonly backgroundCps: number;
  /** Good for planning and sensitivities, but not for phase. */
  readonly spinHz: number;
  readonly direction: Vec3;
  /** The scale of the profile's sharpest features, in cycles. */
  readonly pulseWidth: number;
  private readonly information = new Map<number, number>();

  constructor(
    readonly table: OnboardPulsar,
    epoch: Instant,
    areaCm2: number,
  ) {
    this.name = table.name;
    this.pulsedCps = (table.pulsedRateCps * areaCm2) / REFERENCE_AREA_CM2;
    this.backgroundCps = (table.backgroundRateCps * areaCm2) / REFERENCE_AREA_CM2;
    const middle = epoch.plus((table.startS + table.endS) / 2);
    this.spinHz = table.phases.frequencyHz(middle);
    this.direction = unit(table.phases.directionAt(middle));
    let power = 0;
    let slopePower = 0;
    for (let k = 0; k < WIDTH_SAMPLES; k++) {
      power += (table.profile.at(k / WIDTH_SAMPLES) - 1) ** 2;
      slopePower += table.profile.slopeAt(k / WIDTH_SAMPLES) ** 2;
    }
    this.pulseWidth = Math.sqrt(power / slopePower / 2);
  }

  covers(startS: number, endS: number): boolean {
    return this.table.startS <= startS && endS <= this.table.endS;
  }

  /** Fisher information on phase, in 1/(cycles²·s), with the background multiplied by `backgroundFactor`. */
  informationPerS(backgroundFactor: number): number {
    const step = Math.round(Math.log(backgroundFactor) / BACKGROUND_STEP);
    let information = this.information.get(step);
    if (information === undefined) {
      information = this.table.profile.fisherPerS(
        this.pulsedCps,
        this.backgroundCps * Math.exp(step * BACKGROUND_STEP),
      );
      this.information.set(step, information);
    }
    return information;
  }
}
