// Paragraphs and pictures as the XML of a .docx (ECMA-376, part 1, section 17). Word is strict about the order of
// elements. It measures lengths in twentieths of a point, and text in half points.
import { labelRuns, type Run } from '../../report/tables/label';
import { escapeXml, officeFile, partId, SCHEMAS } from './package';

export const PER_INCH = 1440;
/** The page is A4, and its text also fits a Letter page. */
const PAGE = { width: 11906, height: 16838, margin: 1134 };
export const TEXT_WIDTH: number = PAGE.width - 2 * PAGE.margin;
export const TABLE_TEXT_SIZE = 18;
/** Pictures are measured in 914,400ths of an inch. */
const PICTURE_UNITS = 635;

const STYLES = {
  Heading1: { name: 'heading 1', size: 28, bold: true, before: 360, after: 160 },
  Caption: { name: 'caption', size: 20, bold: true, before: 280, after: 80 },
  TableText: { name: 'Table Text', size: TABLE_TEXT_SIZE, bold: false, before: 10, after: 10 },
  TableNote: { name: 'Table Note', size: 16, bold: false, before: 40, after: 0 },
};

const WORD = `xmlns:w="${SCHEMAS}/wordprocessingml/2006/main"`;
const DRAWING = `${SCHEMAS}/drawingml/2006`;

export interface ParagraphLook {
  readonly style: keyof typeof STYLES;
  /** It stays on a page with the next paragraph. */
  readonly keepNext?: boolean;
  readonly startsPage?: boolean;
  /** It has a rule under it. */
  readonly ruled?: boolean;
  readonly indent?: { readonly left?: number; readonly right?: number };
  readonly align?: 'left' | 'center' | 'right';
  readonly italic?: boolean;
  /** In place of the style's. */
  readonly size?: number;
}

/** A border, with its thickness in eighths of a point. */
export function ruleXml(side: 'top' | 'bottom', thickness: number, colour = '000000'): string {
  return `<w:${side} w:val="single" w:sz="${thickness}" w:space="0" w:color="${colour}"/>`;
}

function runProperties({ bold, italic, sign }: Omit<Run, 'text'>, size?: number): string {
  const properties = [
    bold && '<w:b/>',
    italic && '<w:i/>',
    size && `<w:sz w:val="${size}"/>`,
    sign && `<w:vertAlign w:val="${sign === '_' ? 'sub' : 'super'}script"/>`,
  ].filter(Boolean);
  return properties.length > 0 ? `<w:rPr>${properties.join('')}</w:rPr>` : '';
}

/** A label as a paragraph. Its mathematics is text in italics, subscripts and superscripts, which anyone can edit. */
export function paragraphXml(label: string, look: ParagraphLook): string {
  const { style, keepNext, startsPage, ruled, indent, align, size } = look;
  const properties = [
    `<w:pStyle w:val="${style}"/>`,
    keepNext && '<w:keepNext/>',
    startsPage && '<w:pageBreakBefore/>',
    ruled && `<w:pBdr>${ruleXml('bottom', 4)}</w:pBdr>`,
    indent && `<w:ind w:left="${indent.left ?? 0}" w:right="${indent.right ?? 0}"/>`,
    align && `<w:jc w:val="${align}"/>`,
    runProperties({}, size),
  ];
  const runs = labelRuns(label).map((run) => {
    const lines = run.text.split('\n').map((line) => `<w:t xml:space="preserve">${escapeXml(line)}</w:t>`);
    return `<w:r>${runProperties({ ...run, italic: run.italic || look.italic }, size)}${lines.join('<w:br/>')}</w:r>`;
  });
  return `<w:p><w:pPr>${properties.filter(Boolean).join('')}</w:pPr>${runs.join('')}</w:p>`;
}

/** A paragraph that holds the document's picture at this `position` among its pictures. */
export function pictureXml(position: number, name: string, description: string, width: number, height: number): string {
  const size = `cx="${Math.round(PICTURE_UNITS * width)}" cy="${Math.round(PICTURE_UNITS * height)}"`;
  const identity = `id="${position + 1}" name="${escapeXml(name)}" descr="${escapeXml(description)}"`;
  return (
    `<w:p><w:r><w:drawing><wp:inline xmlns:wp="${DRAWING}/wordprocessingDrawing">` +
    `<wp:extent ${size}/><wp:docPr ${identity}/>` +
    `<a:graphic xmlns:a="${DRAWING}/main"><a:graphicData uri="${DRAWING}/picture">` +
    `<pic:pic xmlns:pic="${DRAWING}/picture"><pic:nvPicPr><pic:cNvPr ${identity}/><pic:cNvPicPr/></pic:nvPicPr>` +
    `<pic:blipFill><a:blip r:embed="${partId(position)}"/><a:stretch><a:fillRect/></a:stretch></pic:blipFill>` +
    `<pic:spPr><a:xfrm><a:off x="0" y="0"/><a:ext ${size}/></a:xfrm><a:prstGeom prst="rect"><a:avLst/></a:prstGeom>` +
    '</pic:spPr></pic:pic></a:graphicData></a:graphic></wp:inline></w:drawing></w:r></w:p>'
  );
}

function stylesXml(font: string): string {
  const styles = Object.entries(STYLES).map(
    ([id, { name, size, bold, before, after }]) =>
      `<w:style w:type="paragraph" w:styleId="${id}"><w:name w:val="${name}"/><w:basedOn w:val="Normal"/><w:qFormat/>` +
      `<w:pPr><w:spacing w:before="${before}" w:after="${after}"/>` +
      `${id === 'Heading1' ? '<w:outlineLvl w:val="0"/>' : ''}</w:pPr>${runProperties({ bold }, size)}</w:style>`,
  );
  const fonts = `<w:rFonts w:ascii="${font}" w:hAnsi="${font}" w:cs="${font}"/>`;
  return (
    `<w:styles ${WORD}><w:docDefaults><w:rPrDefault><w:rPr>${fonts}<w:sz w:val="22"/></w:rPr></w:rPrDefault>` +
    '<w:pPrDefault/></w:docDefaults>' +
    `<w:style w:type="paragraph" w:default="1" w:styleId="Normal"><w:name w:val="Normal"/></w:style>` +
    `${styles.join('')}</w:styles>`
  );
}

/** Without this, Word opens the file in its mode for those of 2007. */
const SETTINGS =
  `<w:settings ${WORD}><w:compat><w:compatSetting w:name="compatibilityMode" ` +
  'w:uri="http://schemas.microsoft.com/office/word" w:val="15"/></w:compat></w:settings>';

/** The bytes of a .docx with this body, and the PNG pictures that it holds in their order. */
export function documentFile(body: string, pictures: readonly Uint8Array[], font: string): Uint8Array {
  const margins = ['top', 'right', 'bottom', 'left'].map((side) => `w:${side}="${PAGE.margin}"`).join(' ');
  const page = `<w:pgSz w:w="${PAGE.width}" w:h="${PAGE.height}"/><w:pgMar ${margins} w:header="0" w:footer="0" w:gutter="0"/>`;
  // Word wants a paragraph after the last table.
  const document =
    `<w:document ${WORD} xmlns:r="${SCHEMAS}/officeDocument/2006/relationships">` +
    `<w:body>${body}<w:p/><w:sectPr>${page}</w:sectPr></w:body></w:document>`;
  return officeFile('word', document, [
    ...pictures.map((content, at) => ({ path: `media/image${at + 1}.png`, role: 'image', content })),
    { path: 'styles.xml', role: 'styles', content: stylesXml(font) },
    { path: 'settings.xml', role: 'settings', content: SETTINGS },
  ]);
}
