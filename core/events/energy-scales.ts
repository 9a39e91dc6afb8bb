/** Energy = kevAtZero + value · kevPerUnit. */
export interface EnergyScale {
  readonly kevPerUnit: number;
  readonly kevAtZero: number;
}

export const KEV_IN: ReadonlyMap<string, number> = new Map([
  ['ev', 1e-3],
  ['kev', 1],
  ['mev', 1e3],
  ['gev', 1e6],
]);

/**
 * The pulse-invariant (PI) channel of each mission that defines it as linear in energy, by TELESCOP and INSTRUME.
 * Sources: NICERsoft's values.py; nustar_gen's utils.py; Stingray.jl's mission table (XMM-Newton, IXPE); Swift XRT
 * scripts that take 0.3–10 keV as channels 30–1000; the Suzaku XIS questions and answers (3.65 eV).
 * RXTE's PHA channels are not: their energies changed with each gain epoch, so its events carry none.
 */
const PI_SCALES: readonly (readonly [instrument: RegExp, kevPerUnit: number, kevAtZero?: number])[] = [
  [/^NICER/, 0.01],
  [/^NUSTAR/, 0.04, 1.6],
  [/^SWIFT XRT/, 0.01],
  [/^XMM E(PN|MOS)/, 0.001],
  [/^IXPE/, 0.04],
  [/^SUZAKU XIS/, 0.00365],
];

export function piScale(telescope: string, instrument: string): EnergyScale | undefined {
  const known = PI_SCALES.find(([pattern]) => pattern.test(`${telescope} ${instrument}`.toUpperCase()));
  return known && { kevPerUnit: known[1], kevAtZero: known[2] ?? 0 };
}
