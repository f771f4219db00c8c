import names from 'color-name';
import { InputError } from '../../support/errors';
import { suggestion } from '../../support/spelling';

const hexOf = (channels: readonly number[]): string =>
  `#${channels.map((channel) => Math.round(channel).toString(16).padStart(2, '0')).join('')}`;

/** A CSS name, `#rgb`, `#rrggbb` or `rgb(…)` as `#rrggbb`, with two more digits if it is translucent. */
export function readColour(colour: unknown): string | undefined {
  const text = String(colour).trim().toLowerCase();
  if (Object.hasOwn(names, text)) return hexOf(names[text as keyof typeof names]);
  if (/^#[\da-f]{3,4}$/.test(text)) return text.replace(/\w/g, '$&$&');
  if (/^#[\da-f]{6}([\da-f]{2})?$/.test(text)) return text;
  const parts = /^rgba?\(([\d., ]+)\)$/.exec(text)?.[1].trim().split(/[, ]+/) ?? [];
  const channels = parts.map((part, at) => Number(part) * (at === 3 ? 255 : 1));
  return [3, 4].includes(channels.length) && channels.every((channel) => channel <= 255) ? hexOf(channels) : undefined;
}

/** `readColour` for an option, which may be absent. */
export function checkColour(colour: string | undefined): string | undefined {
  if (colour === undefined) return undefined;
  const read = readColour(colour);
  if (read) return read;
  const advice = suggestion(String(colour), Object.keys(names)) || ' Give a CSS name, "#c00" or "rgb(204, 0, 0)".';
  throw new InputError(`"${colour}" is not a colour.${advice}`);
}

/** A grey, from 0 for black to 1 for white. */
export const greyOf = (lightness: number): string => hexOf(Array(3).fill(255 * lightness));

/** The grey of a colour's luma, darkened so that the lightest still prints. A grey stays as it is. */
export function toGrey(hex: string): string {
  const [red, green, blue] = [1, 3, 5].map((at) => parseInt(hex.slice(at, at + 2), 16));
  if (red === green && green === blue) return hex;
  return hexOf(Array(3).fill(0.9 * (0.299 * red + 0.587 * green + 0.114 * blue))) + hex.slice(7);
}

/** A colour that lets what is behind it show, unless it says how much already. */
export const translucent = (hex: string, opacity: number): string =>
  hex.length > 7 ? hex : hex + hexOf([255 * opacity]).slice(1);
