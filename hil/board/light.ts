import { type Vec3, angleRad } from '../../core/math/vec3.js';
import type { Profile } from '../../core/pulsar/profile.js';
import type { FaultOf } from '../scenario/fault-settings.js';
import { faultsOf, isUnderWay } from '../scenario/fault-timeline.js';
import type { Scenario } from '../scenario/scenario.js';
import { ChangingBackground } from '../world/changing-background.js';
import { farCentreOf } from '../world/far-flight.js';
import { apparentDirectionOf } from '../world/pulsars.js';
import { type TruePulsar, truePulsarsOf } from '../world/true-pulsars.js';
import type { Pulse } from '../world/true-pulse.js';
import { type SkySpan, type TrueSky, trueSkyOf } from '../world/true-sky.js';
import type { Detector } from './detector.js';
import type { Pointing } from './gimbal.js';

/** What 1800 cm² counts on empty sky outside the belts: the lowest background in Yu (2015), table 3.1. */
const EMPTY_SKY_CPS = 0.2;
/** A pulsar that gives less than this share of its photons is out of the beam. */
const LEAST_RESPONSE = 1e-4;

/** A pulsar in the beam: its photons arrive at the rate pulsedCps·h(phaseAt(t)). */
export interface Source extends Pulse {
  readonly pulsar: string;
  readonly pulsedCps: number;
  readonly profile: Profile;
  /** How much later in phase this profile peaks than the one on board. */
  readonly lateCycles?: number;
}

/** A time in which the same light falls on the detector. */
export interface LightSpan {
  readonly startS: number;
  readonly endS: number;
  readonly backgroundCps: number;
  readonly source?: Source;
}

interface Aim {
  readonly axis: Vec3;
  readonly star?: TruePulsar;
  readonly response: number;
}

/** What reaches the detector, from where it really is and where it really points. No target's name comes into it. */
export class Light {
  readonly stars: readonly TruePulsar[];
  private readonly background?: ChangingBackground;
  private readonly flares: readonly FaultOf<'backgroundFlare'>[];
  private readonly sky: TrueSky;
  private aim?: Aim;

  constructor(
    private readonly scenario: Scenario,
    private readonly detector: Pick<Detector, 'areaScale' | 'response'>,
  ) {
    this.stars = truePulsarsOf(scenario);
    if (scenario.background) this.background = new ChangingBackground(scenario.background, scenario.seed);
    this.flares = faultsOf(scenario.faults, 'backgroundFlare');
    this.sky = trueSkyOf(scenario);
  }

  /** @param pointing at most one tick long */
  spans({ startS, endS, direction }: Pointing): LightSpan[] {
    const flare = this.flares.reduce((all, fault) => (isUnderWay(fault, startS) ? all * fault.factor : all), 1);
    const backgroundScale = this.detector.areaScale * this.sky.viewAt(startS).backgroundFactor * flare;
    const changingCps = this.background?.cpsAt(startS) ?? 0;
    const empty = { startS, endS, backgroundCps: (EMPTY_SKY_CPS + changingCps) * backgroundScale };
    if (!direction) return [empty];
    if (this.aim?.axis !== direction) this.aim = this.aimAlong(direction, startS);
    const { star, response } = this.aim;
    if (!star) return [empty];
    return this.sky
      .spans(startS, endS, star.pulsar.direction)
      .map((span) =>
        span.isClear
          ? this.lit(span, star, response, changingCps, backgroundScale)
          : { ...empty, startS: span.startS, endS: span.endS },
      );
  }

  private aimAlong(axis: Vec3, tS: number): Aim {
    const time = this.scenario.epoch.plus(tS);
    const isFar = farCentreOf(this.scenario) !== undefined;
    let best: Aim = { axis, response: LEAST_RESPONSE };
    for (const star of this.stars) {
      const response = this.detector.response(angleRad(axis, apparentDirectionOf(star.pulsar, time, isFar)));
      if (response > best.response) best = { axis, star, response };
    }
    return best;
  }

  private lit(
    { startS, endS }: SkySpan,
    star: TruePulsar,
    response: number,
    changingCps: number,
    backgroundScale: number,
  ): LightSpan {
    const { name, pulsedRateCps, backgroundRateCps } = star.pulsar;
    const { phaseAt, frequencyHz } = star.pulse.over(startS, endS);
    const pulsedCps = pulsedRateCps * this.detector.areaScale * response;
    // What is above the empty sky comes from the target, as the Crab's nebula does, and so dims off axis.
    const backgroundCps =
      (backgroundRateCps * response + EMPTY_SKY_CPS * (1 - response) + changingCps) * backgroundScale;
    return {
      startS,
      endS,
      backgroundCps,
      source: { pulsar: name, pulsedCps, profile: star.profile, lateCycles: star.lateCycles, phaseAt, frequencyHz },
    };
  }
}
