/** One value in the browser's storage, which may be full, damaged or switched off. */
export class Stored<Value> {
  /** The stored text as this tab last saw it. */
  private seen: string | null = null;

  constructor(private readonly key: string) {}

  private text(): string | null {
    try {
      return localStorage.getItem(this.key);
    } catch {
      return null;
    }
  }

  read(): Value | undefined {
    try {
      return JSON.parse((this.seen = this.text()) ?? '') ?? undefined;
    } catch {
      return undefined;
    }
  }

  /** Returns whether the browser has taken the value. */
  write(value: Value): boolean {
    try {
      const text = JSON.stringify(value);
      localStorage.setItem(this.key, text);
      this.seen = text;
      return true;
    } catch {
      return false;
    }
  }

  /** Whether another tab has written the value since this one read or wrote it. */
  get hasChangedElsewhere(): boolean {
    return this.text() !== this.seen;
  }

  /** Calls `action` when another tab has written the value. A tab that was asleep finds out when it is shown again. */
  onChangeElsewhere(action: () => void): void {
    for (const event of ['storage', 'pageshow', 'visibilitychange']) {
      addEventListener(event, () => this.hasChangedElsewhere && action());
    }
  }
}

/** The keys in the browser's storage, or undefined if pages may not use it. */
export function storedKeys(): string[] | undefined {
  try {
    return Object.keys(localStorage);
  } catch {
    return undefined;
  }
}
