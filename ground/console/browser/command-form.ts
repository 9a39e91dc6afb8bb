import { element, fill } from '../../pages/browser/dom.js';
import type { Choices } from '../view.js';
import type { Client } from './client.js';
import { COMMAND_KINDS, type Field } from './command-kinds.js';
import { Outcome, actionForm, asOptions, field, offer } from './controls.js';
import { sendCommand } from './questions.js';

type Control = HTMLInputElement | HTMLSelectElement | HTMLTextAreaElement;

function controlFor({ options, multiline, example = '', optional }: Field): Control {
  if (options) return Object.assign(element('select'), { required: true });
  return Object.assign(element(multiline ? 'textarea' : 'input'), { placeholder: example, required: !optional });
}

export class CommandForm {
  readonly root: HTMLElement;
  private readonly kind = element('select');
  private readonly fields = element('div', 'contents');
  private readonly hint = element('p', 'caption');
  private readonly outcome = new Outcome();
  private controls = new Map<Field, Control>();
  private choices: Choices = { pulsars: [], parameters: [], exports: [] };

  constructor(private readonly client: Client) {
    const kinds = Object.entries(COMMAND_KINDS).map(([type, { label }]) => [type, label] as const);
    offer(this.kind, kinds).addEventListener('change', () => this.showFields());
    const send = (): Promise<void> => this.outcome.attempt(() => this.send());
    const form = actionForm('Send', send, field('Command', this.kind), this.fields);
    this.root = element('article', 'card', form, this.hint, this.outcome.root);
    this.showFields();
  }

  update(choices: Choices): void {
    this.choices = choices;
    for (const [{ options }, control] of this.controls)
      if (options && control instanceof HTMLSelectElement) offer(control, asOptions(options(choices)));
  }

  private showFields(): void {
    const { fields, hint } = COMMAND_KINDS[this.kind.value];
    this.controls = new Map(fields.map((each) => [each, controlFor(each)]));
    fill(this.fields, ...[...this.controls].map(([{ label }, control]) => field(label, control)));
    fill(this.outcome.root);
    this.hint.textContent = hint;
    this.update(this.choices);
  }

  private async send(): Promise<void> {
    const values = [...this.controls]
      .filter(([, { value }]) => value.trim() !== '')
      .map(([{ key, read = String }, { value }]) => [key, read(value.trim())]);
    await sendCommand(this.client, { type: this.kind.value, ...Object.fromEntries(values) });
  }
}
