/** A token bucket: a steady rate, and a burst of up to one second's worth. */
export class RateLimit {
  private tokens: number;
  private filledMs = performance.now();

  constructor(readonly perS: number) {
    this.tokens = perS;
  }

  allows(): boolean {
    const nowMs = performance.now();
    this.tokens = Math.min(this.perS, this.tokens + (this.perS * (nowMs - this.filledMs)) / 1000);
    this.filledMs = nowMs;
    if (this.tokens < 1) return false;
    this.tokens--;
    return true;
  }
}
