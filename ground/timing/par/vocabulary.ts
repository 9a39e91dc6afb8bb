// The words that TEMPO, TEMPO2, PINT, TempoNest and the ATNF catalogue put in par files.

/** Other spellings, and the one used here. */
const ALIASES = new Map(
  Object.entries({
    PSRJ: 'PSR',
    PSRB: 'PSR',
    NAME: 'PSR',
    JNAME: 'PSR',
    BNAME: 'PSR',
    RA: 'RAJ',
    DEC: 'DECJ',
    LAMBDA: 'ELONG',
    BETA: 'ELAT',
    PMLAMBDA: 'PMELONG',
    PMBETA: 'PMELAT',
    F: 'F0',
    FA: 'F10',
    DM0: 'DM',
    P: 'P0',
    PDOT: 'P1',
    E: 'ECC',
    ECCDOT: 'EDOT',
    XDOT: 'A1DOT',
    X2DOT: 'A2DOT',
    FB: 'FB0',
    DTHETA: 'DTH',
    STIGMA: 'STIG',
    VARSIGMA: 'STIG',
    NHARMS: 'NHARM',
    TZRFREQ: 'TZRFRQ',
    WAVEOM: 'WAVE_OM',
  }),
);

/** The one name used here for a parameter, however it is written: `e_1` gives ECC, and `GLEP_01` gives GLEP_1. */
export function usualName(written: string): string {
  const spelled = written
    .toUpperCase()
    .replace(/(?<=[A-Z_])0+(?=[1-9]\d*$)/, '')
    // TEMPO may number the first companion's orbit, and PSRCHIVE writes FB1 as FB_1.
    .replace(/^(A1|E|ECC|T0|PB|OM)_1$/, '$1')
    .replace(/^FB_(?=\d)/, 'FB');
  return ALIASES.get(spelled) ?? spelled;
}

function anyOf(words: string): RegExp {
  return new RegExp(`^(${words.trim().split(/\s+/).join('|')})$`);
}

/** Lines that leave X-ray phase alone: radio propagation, instruments, noise, the fit, and catalogue facts. */
export const RADIO_ONLY = anyOf(String.raw`
  DM DM\d+ DMEPOCH DM_SERIES DMX DMX\d?_\d+ DMX(R1|R2|F1|F2|EP|CM)_\d+ DMXFIX DMDATA DMMODEL DMOFF _DM _CM DMVAL\d*
  DM_[SC]1YR DMJUMP DMEFAC DMEQUAD DMWX\w+ WAVDM\w+ NDDM CM CM\d+ CMEPOCH CMX(R[12])?_\d+ CMWX\w+ CHROMX(R[12])?_\d+
  FD\d+ FDD[CI] FD\d*JUMP\w* SX(R1|R2|ER)?_\d+ EXP(EP|PH|TAU|INDEX)_\d+ EXPDIP\w+ GAUS(EP|AMP|SIG|INDEX)_\d+ CHROMGAUSS\w+
  NE_SW\w* _NE_SW NE1AU SOLARN\d SWM SWP SWEPOCH SWX\w+ IPM CORRECT_TROPO(SPHERE)? DILATEFREQ
  DMVAR[12] XMX\w+
  JUMP(_?\d+)? SATJUMP FJUMP TOFFSET CLK CLOCK CLK_CORR_CHAIN T2CMETHOD TIMEEPH EOP_FILE
  (T2)?E(FAC|QUAD) ECORR TN[A-Z]\w* RNAMP RNIDX PLRED\w+ TCORR DCOVFILE
  MODE WEIGHT NITS NTOA TRES DMRES CHI2R? INFO TRACK NOTRACK NPRNT IBOOT [NT]SPAN NCOEFF MAXHA REFPHS GAIN
  CONSTRAIN\w* EPHVER TEMPO1 WHITE_NOISE_MODEL_FILE PHIMIN TZNSPAN TZNCOEF
  RM DIST\w* S\d+G? W[15]0 SPINDX TAU_SC GL GB AGE BSURF ASSOC SURVEY TYPE BINCOMP NGLT MINMASS MEDMASS MASSFN
  RAJD DECJD PML PMB PMTOT VTRANS (P1|AGE|BSURF|EDOT)_I EDOTD2 B_LC R_LUM(14)? DMSINB XX YY ZZ DATE OSURVEY UPRMASS
  PMERR_PA SI\d+ MINOMDOT UNKNOWN MASS_Q OM_ASC SURVEY_\w+ RM_\w+ TAU_SC_\w+ C[1-4] H0_SD LUM\w*
  (RAJ|DECJ|PM\w+|PX|[FP]\d|DM|S\d+G?|W[15]0)_(ERR|REF)
`);

/** Real parameters that change phase. One that the model has not used is refused, unless it is zero. */
export const CHANGES_PHASE = anyOf(String.raw`
  [FP]\d+ PM(RA|DEC|ELONG|ELAT|LAMBDA|BETA)2? PMRV DSHK D_AOP BRAKE?\w* DMASSPLANET\d DPHASEPLANET\d PHOFF
  GL(EP|PH|F0|F1|F2|F0D\d?|TD\d?)_\d+ NUDOT_\w+ PW(EP|START|STOP|PH|F0|F1|F2)_\d+
  WAVE\w* WX\w+ S?IFUNC\d* S?ORBIFUNC\d* ORBWAVE\w* S?QIFUNC\w* QUAD\w* GW\w+ S?TEL\w+
  (PB|A1|T0|TASC|OM|ECC|E|EPS1|EPS2|PBDOT|OMDOT|EDOT|A1DOT|XDOT|SINI|M2|GAMMA)(_\d)? FB\d+ FBJ\w* TFBJ\w* BPJ\w+
  EPS[12]DOT LNEDOT XPBDOT XOMDOT (PB|OM|A|E)2DOT (XDOT|EDOT|OMDOT)\d (T0X|A1X|XR1|XR2)_\d+
  MTOT SHAPMAX H3 H4 STIG NHARM KIN KOM K96 DR DTH A0 B0 AFAC BP BPP
`);
