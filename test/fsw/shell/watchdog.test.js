import { expect } from 'chai';
import { WATCH_MS, Watchdog } from '#fsw/shell/watchdog.js';

describe('the watchdog', () => {
  let watchdog, nowMs;

  /** What it says in so many checks, while these stages keep moving. */
  function watch(checks, ...moving) {
    return Array.from({ length: checks }).flatMap(() => {
      moving.forEach((stage) => watchdog.moved(stage));
      return watchdog.check((nowMs += WATCH_MS)).map(({ severity, text }) => `${severity}: ${text}`);
    });
  }

  beforeEach(() => {
    [watchdog, nowMs] = [new Watchdog(), 0];
    expect([...watch(30), ...watch(30, 'intake', 'navigation')]).to.eql([]);
  });

  it('blames only the first stage that has stopped, once, and says when it moves again', () => {
    expect(watch(30)).to.eql(['alarm: intake: no batch has come from the board for 10 s']);
    expect(watch(30, 'intake', 'navigation')).to.eql(['info: intake is moving again']);
  });

  it('notices batches that do not move time', () => {
    expect(watch(30, 'intake').join()).to.match(/^alarm: navigation: [^:]* for 10 s$/);
  });

  it('expects nothing after the end of a stream', () => {
    watchdog.rest();
    expect(watch(30)).to.eql([]);
  });

  it('reports its own absence, and blames no stage for it', () => {
    nowMs += 45_000;
    expect(watch(1)).to.eql(['warning: the flight process did not run for 45 s']);
  });
});
