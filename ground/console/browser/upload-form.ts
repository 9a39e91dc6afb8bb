import { BlockGrid } from '../../pages/browser/block-grid.js';
import { element } from '../../pages/browser/dom.js';
import { type Choices, JUMP_QUESTION, type PreviewView } from '../view.js';
import type { Client } from './client.js';
import { Outcome, actionForm, asOptions, field, input, offer } from './controls.js';
import { confirmed } from './questions.js';

/** Choose a file, see what it would change, and upload it. Activating it is a step of its own. */
export class UploadForm {
  readonly root: HTMLElement;
  private readonly file = input({ type: 'file' });
  private readonly pulsar = element('select');
  private readonly allowJump = input({ type: 'checkbox' });
  private readonly change = new BlockGrid();
  private readonly review: HTMLElement;
  private readonly outcome = new Outcome();
  private preview?: PreviewView;
  private previewsAsked = 0;

  constructor(private readonly client: Client) {
    for (const control of [this.file, this.pulsar])
      control.addEventListener('change', () => void this.outcome.attempt(() => this.showChange()));
    const allowJump = element('label', 'tick', this.allowJump, 'Allow a jump above the flight software’s limit');
    const upload = (): Promise<void> => this.outcome.attempt(() => this.upload());
    this.review = element('div', 'review', this.change.root, actionForm('Upload', upload, allowJump));
    this.root = element(
      'article',
      'card',
      element('header', '', element('h3', '', 'Upload a timing model')),
      element('div', 'fields', field('Par, polyco, predictor or profile file', this.file), field('For', this.pulsar)),
      element(
        'p',
        'caption',
        'You see the change first. Once the upload is validated, activate it in the table above.',
      ),
      this.review,
      this.outcome.root,
    );
    this.show(undefined);
  }

  update({ pulsars }: Choices): void {
    offer(this.pulsar, [['', 'The pulsar that the file names'], ...asOptions(pulsars)]);
  }

  private show(preview: PreviewView | undefined): void {
    this.preview = preview;
    this.review.hidden = !preview;
    this.allowJump.checked = false;
    this.change.update(preview?.blocks ?? []);
  }

  private async showChange(): Promise<void> {
    const asked = ++this.previewsAsked;
    const file = this.file.files?.[0];
    this.show(undefined);
    if (!file) return;
    const query = new URLSearchParams({ fileName: file.name, ...(this.pulsar.value && { pulsar: this.pulsar.value }) });
    const preview = await this.client.post<PreviewView>(`api/view/preview?${query}`, file);
    // A slow answer about an earlier file must not stand in for the one now chosen.
    if (asked === this.previewsAsked) this.show(preview);
  }

  private async upload(): Promise<void> {
    const facts = this.preview ? [this.preview.jump] : [];
    if (this.allowJump.checked && !(await confirmed(JUMP_QUESTION, facts, 'Allow the jump'))) return;
    await this.client.post('api/uploads', { previewId: this.preview?.id, allowJump: this.allowJump.checked });
    this.file.value = '';
    this.show(undefined);
  }
}
