import { PROGRESS_MESSAGE } from './protocol';

export type Publish = (type: string, content: object) => void;

/** A cell may show this many characters. Each message counts for at least `MESSAGE_SIZE`. */
const MOST_OUTPUT = 20_000_000;
const MESSAGE_SIZE = 1000;

/** The messages that one cell sends to the front end. */
export class CellOutput {
  private size = 0;
  private readonly sent: Parameters<Publish>[] = [];
  private showsProgress = false;

  constructor(
    private readonly publish: Publish,
    private readonly headless: boolean,
  ) {}

  /** Sends an output, unless the cell has flooded the front end already. */
  send(type: string, content: object): void {
    if (this.size > MOST_OUTPUT) return;
    this.size += Math.max(MESSAGE_SIZE, JSON.stringify(content).length);
    const notice = { name: 'stderr', text: '\nThis cell shows too much. The rest of its output is left out.\n' };
    const message: Parameters<Publish> = this.size > MOST_OUTPUT ? ['stream', notice] : [type, content];
    if (!this.headless) this.sent.push(message);
    this.publish(...message);
  }

  /** Shows a line of progress in place of the one before. */
  progress(text: string): void {
    if (this.headless) return this.publish(PROGRESS_MESSAGE, { text });
    const content = { data: { 'text/plain': text }, metadata: {}, transient: { display_id: 'dsge-kit-progress' } };
    this.publish(this.showsProgress ? 'update_display_data' : 'display_data', content);
    this.showsProgress = true;
  }

  /** Takes the progress line away. Jupyter can only clear a whole cell, so the other outputs are sent again. */
  finish(): void {
    if (!this.showsProgress) return;
    this.publish('clear_output', { wait: false });
    for (const message of this.sent) this.publish(...message);
  }
}
