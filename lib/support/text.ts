/** Text that stays text on one line of Markdown, in a table cell too. */
export function escapeMarkdown(text: string): string {
  return text
    .replace(/\s+/g, ' ')
    .replace(/[\\`*_[\]<>|~$&#]/g, '\\$&')
    .replace(/^[-+](?= )/, '\\$&')
    .replace(/^(\d+)([.)] )/, '$1\\$2');
}

/** `3 cells`, `1 cell`. */
export function countOf(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}
