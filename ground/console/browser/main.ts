// Lays out the console, and keeps it up to date.
import { BlockGrid } from '../../pages/browser/block-grid.js';
import { type Child, element, patch } from '../../pages/browser/dom.js';
import { resetZooms } from '../../pages/browser/plot-view.js';
import type { Button } from '../../pages/spec.js';
import type { ConsoleView, PanelName } from '../view.js';
import { Client, TokenRefused } from './client.js';
import { CommandForm } from './command-form.js';
import { Outcome, field, offer } from './controls.js';
import { StatusBar } from './status-bar.js';
import { UploadForm } from './upload-form.js';

const REFRESH_MS = 1000;

const client = new Client();
const commandForm = new CommandForm(client);
const uploadForm = new UploadForm(client);
const grids = new Map<PanelName, BlockGrid>();
const links: HTMLElement[] = [];
const exportButtons = element('div', 'fields');
const toast = new Outcome();
const windowHours = viewMenu('hours', '24', {
  1: 'The last hour',
  6: 'The last 6 hours',
  24: 'The last day',
  72: 'The last 3 days',
});
const severity = viewMenu('severity', 'info', { info: 'All', warning: 'Warnings and alarms', alarm: 'Alarms' });

/** A choice of what to see, which lasts through a reload. */
function viewMenu(key: string, first: string, options: Record<string, string>): HTMLSelectElement {
  const menu = offer(element('select'), Object.entries(options));
  menu.value = sessionStorage.getItem(key) ?? first;
  menu.addEventListener('change', () => {
    sessionStorage.setItem(key, menu.value);
    resetZooms();
    void refresh();
  });
  return menu;
}

function panel(name: PanelName): HTMLElement {
  const grid = new BlockGrid();
  grids.set(name, grid);
  return grid.root;
}

function section(title: string, beside: Child, ...content: HTMLElement[]): HTMLElement {
  const id = title.toLowerCase();
  links.push(Object.assign(element('a', '', title), { href: `#${id}` }));
  const heading = element('header', '', element('h2', '', title), beside);
  return Object.assign(element('section', '', heading, ...content), { id });
}

const main = element(
  'main',
  '',
  Object.assign(panel('overview'), { id: 'overview' }),
  section('Navigation', field('Plots show', windowHours), panel('navigation')),
  section('Ahead', false, panel('ahead')),
  section('Profiles', false, panel('profiles')),
  section('Tables', false, panel('tables'), uploadForm.root, panel('uploads')),
  section('Commands', false, commandForm.root, panel('commands')),
  section('Health', field('Events shown', severity), panel('health')),
  section('Export', false, exportButtons),
);
const statusBar = new StatusBar(client, links);

function exportButton(name: string): HTMLElement {
  const button = element('button', '', name);
  button.dataset.export = name;
  return button;
}

function show(view: ConsoleView): void {
  for (const [name, grid] of grids) grid.update(view.panels[name]);
  commandForm.update(view.choices);
  uploadForm.update(view.choices);
  patch(exportButtons, ...view.choices.exports.map(exportButton));
  statusBar.update(view);
}

let shown: ConsoleView | undefined;
let refreshes = 0;
let timer: ReturnType<typeof setTimeout> | undefined;

/** A call while an earlier one waits for its answer takes over from it. */
async function refresh(): Promise<void> {
  const turn = ++refreshes;
  clearTimeout(timer);
  const path = `api/view?hours=${windowHours.value}&severity=${severity.value}`;
  const reply = await client.get<ConsoleView>(path).catch((error: Error) => error);
  if (turn !== refreshes) return;
  // Asking again without a token would only fill the station's log with refusals.
  const isLocked = reply instanceof TokenRefused;
  if (!isLocked) timer = setTimeout(() => void refresh(), REFRESH_MS);
  if (!(reply instanceof Error)) return show((shown = reply));
  // A bench closes its station once the run is over, and nothing has gone wrong then.
  if (!isLocked && shown?.contact.state === 'ended') return;
  statusBar.update({
    clock: '',
    bench: '',
    openAlarms: 0,
    ...shown,
    contact: { state: isLocked ? 'locked' : 'unreachable' },
  });
}

async function press({ dataset }: HTMLElement): Promise<void> {
  if (dataset.export) await client.download(`api/export/${dataset.export}`, dataset.export);
  if (!dataset.request) return;
  const { path, body } = JSON.parse(dataset.request) as Button['request'];
  await client.post(path, body);
}

main.addEventListener('click', ({ target, detail }) => {
  // The second click of a pair would send a command twice.
  if (target instanceof HTMLButtonElement && detail < 2) void toast.attempt(() => press(target));
});
for (const news of ['change', 'token']) client.addEventListener(news, () => void refresh());
toast.root.classList.add('toast');
toast.root.addEventListener('click', () => toast.root.replaceChildren());
document.body.append(statusBar.root, main, toast.root);
void refresh();
