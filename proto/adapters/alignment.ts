import type { Reading } from './reading.js';

/** Each stretch is judged alone, so that a slip late in a long file is not averaged away. */
const STRETCH = 256;
const FEWEST = 8;
/** Random tags step back one time in four at the least, and a readout's own never do. */
const MOST_DISORDER = 1 / 8;

/**
 * Judges whether binary records are read in step. They have no checksum, and any bytes make a time, which sorting and
 * unwrapping would then make look sound. So the tags are judged in the order in which they came.
 */
export class Alignment {
  private readonly lastTicks = new Map<number, bigint>();
  private tags = 0;
  private seen = 0;
  private disordered = 0;
  private disorder?: string;
  private previousTick?: bigint;
  private steps = 0;
  private longSteps = 0;
  /** The greatest common divisor of the first steps. */
  private divisorTicks = 0n;

  /** @param blindWrapTicks the counter's period, if no clock counts its wraps */
  constructor(
    private readonly ticksPerUnit: bigint,
    private readonly blindWrapTicks?: bigint,
  ) {}

  /** Why the records seem to be out of step; undefined if they do not. */
  get problem(): string | undefined {
    const disorder = this.disorder ?? this.judgeStretch();
    if (disorder || this.steps < FEWEST) return disorder;
    if (this.divisorTicks === 0n) return 'the time never changes';
    if (/^1(00)+$/.test((this.divisorTicks / this.ticksPerUnit).toString(16))) {
      return "the time's lowest byte never changes";
    }
    const wrapsTooOften = this.longSteps > this.steps / 4;
    return wrapsTooOften ? 'the time wraps about as often as events come, so its wraps cannot be counted' : undefined;
  }

  /** Takes an unwrapped reading. */
  add({ tick, detector }: Reading): void {
    this.count(tick < (this.lastTicks.get(detector) ?? tick));
    this.lastTicks.set(detector, tick);
    if (this.steps >= STRETCH) return;
    if (this.previousTick !== undefined) this.addStep(tick - this.previousTick);
    this.previousTick = tick;
  }

  /** Takes a reading that lay on another time line. */
  addStray(): void {
    this.count(true);
  }

  restart(): void {
    this.lastTicks.clear();
    this.previousTick = undefined;
  }

  private addStep(signedTicks: bigint): void {
    let ticks = signedTicks < 0n ? -signedTicks : signedTicks;
    this.steps++;
    if (this.blindWrapTicks && 4n * ticks > this.blindWrapTicks) this.longSteps++;
    while (ticks > 0n) [this.divisorTicks, ticks] = [ticks, this.divisorTicks % ticks];
  }

  private count(isDisordered: boolean): void {
    this.tags++;
    if (isDisordered) this.disordered++;
    if (++this.seen < STRETCH) return;
    this.disorder ??= this.judgeStretch();
    this.seen = this.disordered = 0;
  }

  private judgeStretch(): string | undefined {
    const { disordered, seen, tags } = this;
    // One reset gives three strays.
    if (disordered <= Math.max(3, MOST_DISORDER * seen)) return undefined;
    return `from event ${tags - seen + 1}, ${disordered} of ${seen} times leap about or run back on one input`;
  }
}
