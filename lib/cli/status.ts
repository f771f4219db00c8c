const QUIET_MS = 5000;

/**
 * The progress of several tasks, on standard error. A terminal gets one line that is rewritten; a log gets a line
 * whenever nothing has been said for a few seconds.
 */
export class StatusLine {
  private readonly tasks = new Map<string, string>();
  private lastSpoke = performance.now();

  update(task: string, status: string): void {
    this.tasks.set(task, status);
    if (process.stderr.isTTY) this.draw();
    else if (performance.now() - this.lastSpoke > QUIET_MS) this.say(this.text());
  }

  /** Prints a line that stays. */
  say(line: string): void {
    process.stderr.write(`${process.stderr.isTTY ? '\r\x1b[K' : ''}${line}\n`);
    this.lastSpoke = performance.now();
    if (process.stderr.isTTY) this.draw();
  }

  finish(task: string, line: string): void {
    this.tasks.delete(task);
    this.say(line);
  }

  private text(): string {
    return [...this.tasks].map(([task, status]) => `${task}: ${status}`).join(' | ');
  }

  private draw(): void {
    process.stderr.write(`\r\x1b[K${this.text().slice(0, (process.stderr.columns || 80) - 1)}`);
  }
}
