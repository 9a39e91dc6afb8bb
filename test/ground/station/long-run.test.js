import { expect } from 'chai';
import { flyOnShortTables, flyWithGroundStopped } from '../../support/long-runs.js';

describe('a run that outlasts its 2-day tables', () => {
  it('has no gap in 14 days', () => {
    const { gapS, renewals, alarms, leastAcceptedInADay } = flyOnShortTables({ level: 'measurement', tick: '60s' });
    expect({ gapS, renewals, alarms }).to.deep.equal({ gapS: 0, renewals: 9, alarms: [] });
    expect(leastAcceptedInADay).to.be.above(0);
  });

  it('ends in a clean expiry and an alarm with the ground stopped, and recovers when it is back', () => {
    const result = flyWithGroundStopped({ level: 'measurement', tick: '60s' });
    expect(result.events).to.deep.equal(['tableExpiring warning', 'tableExpired alarm']);
    expect(result).to.include({ measuredPastEnd: 0, missingEstimates: 0 });
    expect(result.acceptedAfterReturn).to.be.above(0);
  });
});
