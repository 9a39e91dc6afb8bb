import type { Vec3 } from '../../../core/math/vec3.js';

/** A place where pulses are timed. */
export type Site =
  | { readonly kind: 'barycentre' | 'geocentre'; readonly name: string }
  | { readonly kind: 'radio'; readonly name: string; readonly earthFixedKm: Vec3 };

/** Name, the codes of TEMPO, TEMPO2 and PINT, and ITRF metres (figures from PINT's list of observatories). */
const RADIO_SITES: [string, string, number, number, number][] = [
  ['Arecibo', '3 ao aoutc arecibo', 2390487.08, -5564731.357, 1994720.633],
  ['ATCA', 'atca narrabri', -4752329.7, 2790505.934, -3200483.747],
  ['CHIME', 'y ch chime', -2059166.313, -3621302.972, 4814304.113],
  ['Effelsberg', 'g ef eff effix effelsberg effelsberg_asterix leap', 4033947.146, 486990.898, 4900431.067],
  ['FAST', 'k fa fast', -1668557.0, 5506838.0, 2744934.0],
  ['GMRT', 'r gm gmrt', 1656342.3, 5797947.77, 2073243.16],
  ['Green Bank', '1 gb gbt', 882589.289, -4924872.368, 3943729.418],
  ['Green Bank 140-foot', 'a g1 gb140', 882872.57, -4924552.73, 3944154.92],
  ['Green Bank 85-3', 'b g8 gb853', 882315.33, -4925191.41, 3943414.05],
  ['Hartebeesthoek', 'hart hartebeesthoek', 5085442.78, 2668263.483, -2768697.034],
  ['Hobart', '4 ho hob hobart', -3950077.96, 2522377.31, -4311667.52],
  ['Jodrell Bank', '8 jb jodrell jbafb jbdfb jbroach jboafb jbodfb jboroach', 3822625.769, -154105.255, 5086486.256],
  ['Jodrell Bank Mk II', 'h j2 jb_mkii jbmk2 jbmk2roach jbmk2dfb', 3822846.76, -153802.28, 5086285.9],
  ['LOFAR', 't lf lofar', 3826577.462, 461022.624, 5064892.526],
  ['LWA', 'x lw lwa1', -1602196.6, -5042313.47, 3553971.51],
  ['MeerKAT', 'm mk meerkat', 5109360.133, 2006852.586, -3238948.127],
  ['Molonglo', 'e mo most', -4483311.64, 2648815.92, -3671909.31],
  ['MWA', 'u mw mwa', -2559454.08, 5095372.14, -2849057.18],
  ['Nançay', 'f w nc ncy nancay ncyobs nuppi op obspm', 4324165.81, 165927.11, 4670132.83],
  ['Nanshan', 'ns uao nanshan', 228310.702, 4631922.905, 4367064.059],
  ['Ooty', 'or ort', 1442712.95, 6087044.73, 1251052.35],
  ['Parkes', '7 pk pks parkes', -4554231.5, 2816759.1, -3454036.3],
  ['Sardinia', 'z sr srt', 4865182.766, 791922.689, 4035137.174],
  ['Tidbinbilla', 'tid43 dss_43', -4460892.6, 2682358.9, -3674756.0],
  ['VLA', '6 vl vla jvla', -1601192.0, -5041981.4, 3554871.4],
  ['Westerbork', 'i we ws wsrt', 3828445.659, 445223.6, 5064921.5677],
];

export const RADIO_SITE_NAMES = RADIO_SITES.map(([name]) => name);

export function findSite(code: string): Site | undefined {
  const wanted = code.toLowerCase().replace(/_pre_2021$/, '');
  if (/^(@|bat|ssb|-1|bary|barycent(er|re))$/.test(wanted)) return { kind: 'barycentre', name: 'the barycentre' };
  if (/^(0|o|coe|geo|geocent(er|re))$/.test(wanted)) return { kind: 'geocentre', name: 'the geocentre' };
  const row = RADIO_SITES.find(([, codes]) => codes.split(' ').includes(wanted));
  return row && { kind: 'radio', name: row[0], earthFixedKm: [row[2] / 1000, row[3] / 1000, row[4] / 1000] };
}
