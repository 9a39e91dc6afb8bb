import { expect } from 'chai';
import { UplinkRig } from '../../support/uplink-rig.js';

describe('a pulsar whose pulse is missing', () => {
  it('is no longer a fault of the detector once it is removed', () => {
    const pulsar = 'B1821-24';
    const faults = [{ kind: 'glitch', at: '1s', pulsar, frequencyStep: 1e-4 }];
    const rig = new UplinkRig({ pulsars: [pulsar], flight: { pointAt: pulsar, safeAfterS: 3600 }, faults });
    rig.until(() => rig.events('pulseMissing').length > 0);
    rig.command({ type: 'removePulsar', pulsar });
    expect(rig.flyTo(1.5).events('navigationLost')).to.eql([]);
  });
});
