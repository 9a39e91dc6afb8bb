import { messageOf } from '../../../core/input/input-error.js';
import { type Child, element, fill } from '../../pages/browser/dom.js';

export function field(label: string, control: HTMLElement): HTMLElement {
  control.ariaLabel = label;
  return element('label', 'field', element('span', '', label), control);
}

type InputProperties = Partial<Pick<HTMLInputElement, 'type' | 'required' | 'pattern'>>;

export function input(properties: InputProperties): HTMLInputElement {
  return Object.assign(element('input'), properties);
}

/** Gives a menu these values and labels. It is left alone if it has them, since it may be open. */
export function offer(select: HTMLSelectElement, options: readonly (readonly [string, string])[]): HTMLSelectElement {
  const current = [...select.options].map(({ value, textContent }) => [value, textContent]);
  if (JSON.stringify(current) === JSON.stringify(options)) return select;
  const chosen = select.value;
  fill(select, ...options.map(([value, label]) => new Option(label, value, false, value === chosen)));
  return select;
}

export function asOptions(names: readonly string[]): [string, string][] {
  return names.map((name) => [name, name]);
}

/** Where an action's failure is shown. Its success shows in the panels. */
export class Outcome {
  readonly root = element('div', 'outcome');

  constructor() {
    this.root.role = 'alert';
  }

  async attempt(action: () => Promise<void>): Promise<void> {
    fill(this.root);
    try {
      await action();
    } catch (error) {
      fill(this.root, element('p', 'banner bad', messageOf(error)));
    }
  }
}

/** A form whose button is disabled while its action is under way, so that a double click sends once. */
export function actionForm(label: string, act: () => Promise<void>, ...fields: Child[]): HTMLFormElement {
  const button = element('button', 'primary', label);
  const form = element('form', 'fields', ...fields, button);
  form.addEventListener('submit', (event) => {
    event.preventDefault();
    button.disabled = true;
    void act().finally(() => (button.disabled = false));
  });
  return form;
}
