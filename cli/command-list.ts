/** What `xnav --help` lists, under its headings. Each name is a file in `commands/`, loaded only when it is wanted. */
export const COMMANDS: Readonly<Record<string, Readonly<Record<string, string>>>> = {
  'Simulate:': {
    init: 'write a commented scenario to start from, and its JSON Schema for editors',
    run: 'fly a scenario on the emulated bench, and score it',
    campaign: 'fly a scenario over many settings and seeds, on all cores',
    worker: 'fly the cases that campaigns put on a Redis queue',
    visibility: "plot a year of pulsar availability for a scenario's orbit",
  },
  'Work with photons and timing models:': {
    replay: 'fly recorded or real photons through the flight software, or send them out as a board would',
    events: 'export the photons of a recording or an event file as FITS, one file for each target',
    fold: 'fold photons on a timing model: profile, H-test and phases',
    calibrate: "fit a pulsar's profile, phase and rates to photons",
    polyco: "write a pulsar's geocentric phase polynomials in TEMPO's layout",
    kernels: "list, add or download JPL's planetary kernels, on which timing models are evaluated",
  },
  'Test a board, and run a real bench:': {
    ports: "list this computer's serial ports, and the bundled board formats",
    check: 'listen to a detector board, and give a verdict with plots; exits 1 if it fails',
    broker: 'run an MQTT broker for a real bench',
    fsw: 'run the flight software alone, for a real bench, until Ctrl-C',
    board: "run the emulated board alone, until the scenario's end",
    source: 'run an emulated X-ray source and the detector that it shines on, until Ctrl-C',
  },
  'Operate the ground station:': {
    ground: 'run the ground station and its console, for a real bench',
    command: 'command the flight software through a running ground station',
    table: 'manage the timing tables on board through a running ground station',
    alarm: "list and acknowledge a running ground station's alarms",
    export: "write a ground station's telemetry archive as CSV and OEM",
  },
};
