import { type Vec3, angleRad } from '../../core/math/vec3.js';
import { Profile } from '../../core/pulsar/profile.js';
import type { Pulsar } from '../../ground/timing/pulsar.js';
import { faultUnderWay } from '../scenario/fault-timeline.js';
import type { Scenario } from '../scenario/scenario.js';
import { apparentDirectionOf, pulsarNamed, pulsarsOf } from '../world/pulsars.js';
import { type Pulse, TruePulse } from '../world/true-pulse.js';
import { type SkySpan, type TrueSky, trueSkyOf } from '../world/true-sky.js';
import { truthOf } from '../world/truth.js';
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
}

/** A time in which the same light falls on the detector. */
export interface LightSpan {
  readonly startS: number;
  readonly endS: number;
  readonly backgroundCps: number;
  readonly source?: Source;
}

interface Star {
  readonly pulsar: Pulsar;
  readonly profile: Profile;
  readonly pulse: TruePulse;
}

interface Aim {
  readonly axis: Vec3;
  readonly star?: Star;
  readonly response: number;
}

function starsOf(scenario: Scenario): Star[] {
  const { faults, durationS } = scenario;
  return pulsarsOf(scenario).map((pulsar) => {
    const own = faults.flatMap((fault, i) =>
      'pulsar' in fault && pulsarNamed(scenario, fault.pulsar, ['faults', i, 'pulsar']) === pulsar ? [fault] : [],
    );
    const pulse = new TruePulse(pulsar.model, truthOf(scenario), durationS, own);
    return { pulsar, profile: new Profile(pulsar.profile), pulse };
  });
}

/** What reaches the detector, from where it really is and where it really points. No target's name comes into it. */
export class Light {
  private readonly stars: Star[];
  private readonly sky: TrueSky;
  private aim?: Aim;

  constructor(
    private readonly scenario: Scenario,
    private readonly detector: Pick<Detector, 'areaScale' | 'response'>,
  ) {
    this.stars = starsOf(scenario);
    this.sky = trueSkyOf(scenario);
  }

  /** @param pointing at most one tick long */
  spans({ startS, endS, direction }: Pointing): LightSpan[] {
    const flare = faultUnderWay(this.scenario.faults, 'backgroundFlare', startS)?.factor ?? 1;
    const backgroundScale = this.detector.areaScale * this.sky.viewAt(startS).backgroundFactor * flare;
    const empty = { startS, endS, backgroundCps: EMPTY_SKY_CPS * backgroundScale };
    if (!direction) return [empty];
    if (this.aim?.axis !== direction) this.aim = this.aimAlong(direction, startS);
    const { star, response } = this.aim;
    if (!star) return [empty];
    return this.sky
      .spans(startS, endS, star.pulsar.direction)
      .map((span) =>
        span.isClear
          ? this.lit(span, star, response, backgroundScale)
          : { ...empty, startS: span.startS, endS: span.endS },
      );
  }

  private aimAlong(axis: Vec3, tS: number): Aim {
    const time = this.scenario.epoch.plus(tS);
    let best: Aim = { axis, response: LEAST_RESPONSE };
    for (const star of this.stars) {
      const response = this.detector.response(angleRad(axis, apparentDirectionOf(star.pulsar, time)));
      if (response > best.response) best = { axis, star, response };
    }
    return best;
  }

  private lit({ startS, endS }: SkySpan, star: Star, response: number, backgroundScale: number): LightSpan {
    const { name, pulsedRateCps, backgroundRateCps } = star.pulsar;
    const { phaseAt, frequencyHz } = star.pulse.over(startS, endS);
    const pulsedCps = pulsedRateCps * this.detector.areaScale * response;
    // What is above the empty sky comes from the target, as the Crab's nebula does, and so dims off axis.
    const backgroundCps = (backgroundRateCps * response + EMPTY_SKY_CPS * (1 - response)) * backgroundScale;
    return {
      startS,
      endS,
      backgroundCps,
      source: { pulsar: name, pulsedCps, profile: star.profile, phaseAt, frequencyHz },
    };
  }
}
