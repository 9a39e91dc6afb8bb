import { element, patch } from '../../pages/browser/dom.js';
import { formatDuration } from '../../pages/format.js';
import type { Tone } from '../../pages/spec.js';
import type { ConsoleView, Contact } from '../view.js';
import type { Client } from './client.js';
import { Outcome, actionForm, field, input } from './controls.js';

const CONTACT: Record<Contact['state'], { label: string; tone: Tone; warning?: (silence: string) => string }> = {
  live: { label: 'Live', tone: 'good' },
  ended: { label: 'Run ended', tone: 'muted' },
  waiting: { label: 'Waiting', tone: 'warning', warning: () => 'The flight software has not been heard yet.' },
  locked: { label: 'Locked', tone: 'warning' },
  stale: {
    label: 'Stale',
    tone: 'bad',
    warning: (silence) => `This data is stale: the flight software has been silent for ${silence}.`,
  },
  unreachable: {
    label: 'No contact',
    tone: 'bad',
    warning: () => 'This data is stale: the page cannot read from the ground station, and keeps trying.',
  },
};

/** Stays at the top of the window: which bench this is, its time, how fresh the data is, and the newest alarm. */
export class StatusBar {
  readonly root: HTMLElement;
  private readonly state = element('div', 'state');
  private readonly warning = element('div');
  private readonly bench = element('span', 'bench');

  constructor(client: Client, links: readonly HTMLElement[]) {
    const token = input({ type: 'password', required: true, pattern: '\\s*[!-~]+\\s*' });
    const outcome = new Outcome();
    const takeToken = async (): Promise<void> => {
      client.token = token.value.trim();
      token.value = '';
      await outcome.attempt(() => client.get('api/status'));
    };
    const unlock = actionForm('Unlock', takeToken, field('Enter the station’s token to unlock commands', token));
    const showLock = (): void => void (unlock.hidden = client.token !== '');
    client.addEventListener('token', showLock);
    showLock();
    this.warning.role = 'alert';
    const title = element('h1', '', element('span', 'brand', 'xnav-hil '), this.bench);
    const row = element('div', 'row', title, element('nav', '', ...links), this.state);
    this.root = element('header', 'status-bar', row, this.warning, unlock, outcome.root);
    // A link to a section must not put its heading under the bar, whose height varies.
    new ResizeObserver(() => {
      document.documentElement.style.scrollPaddingTop = `${this.root.offsetHeight + 12}px`;
    }).observe(this.root);
  }

  update({ contact, clock, bench, openAlarms, newestAlarm }: Omit<ConsoleView, 'panels' | 'choices'>): void {
    this.bench.textContent = this.bench.title = bench || 'Ground console';
    document.title = [bench, 'Ground console'].filter(Boolean).join(' – ');
    const { label, tone, warning } = CONTACT[contact.state];
    const alarms = Object.assign(element('a', 'badge bad', `${openAlarms} alarm${openAlarms === 1 ? '' : 's'}`), {
      href: '#',
      hidden: openAlarms === 0,
    });
    patch(this.state, alarms, element('time', '', clock && `${clock} UTC`), element('span', `badge ${tone}`, label));
    const text = warning?.(formatDuration(contact.silentS ?? 0));
    const alarm = newestAlarm
      ? [Object.assign(element('a', 'banner bad newest', element('span', '', newestAlarm)), { href: '#' })]
      : [];
    patch(this.warning, ...(text ? [element('p', `banner ${tone}`, text)] : []), ...alarm);
    document.body.dataset.contact = contact.state;
  }
}
