// A Word or Excel file is a zip of XML parts that name each other (ECMA-376, part 2).
import { escapeHtml, xmlText } from '../../report/escape';

export const SCHEMAS = 'http://schemas.openxmlformats.org';
const TYPES = 'application/vnd.openxmlformats-officedocument';

/** Every file has the same date, so that equal content gives equal bytes. */
const EPOCH = '1980-01-02T00:00:00';

/** A part, with its path from the folder of the main part. */
export interface Part {
  readonly path: string;
  /** What it is to the part that names it, such as `worksheet`, `styles` or `image`. */
  readonly role: string;
  /** XML, or the bytes of a PNG. */
  readonly content: string | Uint8Array;
}

/** Text that stays text in an element or an attribute. */
export const escapeXml = (text: string): string => escapeHtml(xmlText(text));

/** What the main part calls the part at a position among the others. */
export const partId = (position: number): string => `rId${position + 1}`;

function relationships(targets: readonly Pick<Part, 'path' | 'role'>[]): string {
  const items = targets.map(
    ({ path, role }, at) =>
      `<Relationship Id="${partId(at)}" Type="${SCHEMAS}/officeDocument/2006/relationships/${role}" Target="${path}"/>`,
  );
  return `<Relationships xmlns="${SCHEMAS}/package/2006/relationships">${items.join('')}</Relationships>`;
}

const KINDS = {
  word: { folder: 'word', file: 'document.xml', family: 'wordprocessingml', role: 'document.main' },
  excel: { folder: 'xl', file: 'workbook.xml', family: 'spreadsheetml', role: 'sheet.main' },
};

/** The bytes of a file with this main part, and the other parts that it names. */
export function officeFile(kind: keyof typeof KINDS, main: string, others: readonly Part[]): Uint8Array {
  const { strToU8, zipSync } = require('fflate') as typeof import('fflate');
  const { folder, file, family, role } = KINDS[kind];
  const parts = [{ path: file, role, content: main }, ...others];
  const types = parts.map(({ path, role, content }) => {
    const type = typeof content === 'string' ? `${TYPES}.${family}.${role}+xml` : 'image/png';
    return `<Override PartName="/${folder}/${path}" ContentType="${type}"/>`;
  });
  const defaults =
    '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>' +
    '<Default Extension="xml" ContentType="application/xml"/>';
  const entries: [string, string | Uint8Array][] = [
    [
      '[Content_Types].xml',
      `<Types xmlns="${SCHEMAS}/package/2006/content-types">${defaults}${types.join('')}</Types>`,
    ],
    ['_rels/.rels', relationships([{ path: `${folder}/${file}`, role: 'officeDocument' }])],
    [`${folder}/_rels/${file}.rels`, relationships(others)],
    ...parts.map(({ path, content }): [string, string | Uint8Array] => [`${folder}/${path}`, content]),
  ];
  const bytesOf = (content: string | Uint8Array): Uint8Array =>
    typeof content === 'string'
      ? strToU8(`<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n${content}`)
      : content;
  return zipSync(Object.fromEntries(entries.map(([path, content]) => [path, bytesOf(content)])), { mtime: EPOCH });
}
