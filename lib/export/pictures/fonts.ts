import type { Font, FontCollection } from 'fontkit';
import { existsSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { loadPackage, packageFile } from '../../node/packages';
import { FONT_STACKS } from '../../report/figures/text';
import { InputError } from '../../support/errors';
import { lazy } from '../../support/lazy';
import { type MathJax, type Typesetter, typesetterOf, widthFrom } from './mathjax';

const OWN_FILES = { sans: 'DejaVuSans.ttf', serif: 'DejaVuSerif.ttf' };
const MOST_BYTES = 100e6;

/** A font that figures can be set in. */
export interface Typeface {
  readonly file: string;
  readonly font: Font;
  readonly family: string;
  /** The family and its substitutes, for CSS. */
  readonly stack: string;
}

const builtFile = (path: string): string => resolve(packageFile('dsge-kit/package.json'), '../dist', path);

const opened = new Map<string, Typeface>();

function readFont(file: string, name: string): Font {
  const refuse = (why: string): InputError =>
    new InputError(`The font "${name}" ${why}. Give sans, serif, or the path of a .ttf or .otf file.`);
  const entry = existsSync(file) ? statSync(file) : undefined;
  if (!entry?.isFile()) throw refuse('is not a file');
  if (entry.size > MOST_BYTES) throw refuse(`is larger than ${MOST_BYTES / 1e6} MB`);
  const fontkit = loadPackage<typeof import('fontkit')>('fontkit');
  let found: Font | FontCollection;
  try {
    found = fontkit.openSync(file);
    if (found.type === 'TTF' && !(name in OWN_FILES)) found.layout('0').glyphs[0].path.toSVG(); // Tables are read only when they are used.
  } catch {
    throw refuse('cannot be read as a font');
  }
  if (found.type !== 'TTF') throw refuse('fonts' in found ? 'holds several fonts' : 'is a web font');
  return found;
}

/** The typeface `sans`, `serif`, or in a file. */
export function typeface(name = 'sans'): Typeface {
  const own = name === 'sans' || name === 'serif' ? name : undefined;
  const key = own ?? resolve(name);
  const known = opened.get(key);
  if (known) return known;
  const file = own ? builtFile(`fonts/${OWN_FILES[own]}`) : key;
  const font = readFont(file, name);
  const family = (font.getName('preferredFamily', 'en') ?? font.familyName ?? '').replace(/[^\p{L}\p{N} _.+-]/gu, '');
  const face = { file, font, family, stack: own ? FONT_STACKS[own] : `'${family}', ${FONT_STACKS.sans}` };
  opened.set(key, face);
  return face;
}

/** The visible characters of a text that a typeface does not have. */
export function missingFrom({ font }: Typeface, text: string): string[] {
  const visible = text.match(/[^\s\p{Cc}\p{Default_Ignorable_Code_Point}]/gu) ?? [];
  return visible.filter((character) => !font.hasGlyphForCodePoint(character.codePointAt(0) ?? 0));
}

/** The typeface that a label is set in: the wanted one, unless it lacks a character and `sans` lacks fewer. */
export function typefaceFor(text: string, wanted: Typeface): Typeface {
  const missing = missingFrom(wanted, text).length;
  return missing > 0 && missingFrom(typeface(), text).length < missing ? typeface() : wanted;
}

/** The width of plain text in multiples of the font's size, without kerning. */
export function textWidth(text: string, fontName?: string): number {
  const { font } = typefaceFor(text, typeface(fontName));
  let units = 0;
  for (const character of text.replace(/\p{Default_Ignorable_Code_Point}/gu, '')) {
    units += font.glyphForCodePoint(character.codePointAt(0) ?? 0).advanceWidth;
  }
  return units / font.unitsPerEm;
}

const typesetter = lazy(() => typesetterOf(loadPackage<MathJax>(builtFile('mathjax.js'))));

/** Typesets LaTeX. MathJax is loaded for the first formula. */
export const typeset: Typesetter = (latex) => typesetter()(latex);

/** The width of a formula in multiples of the font's size. */
export const formulaWidth: (latex: string) => number = widthFrom(typeset);
