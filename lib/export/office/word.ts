import { PIXELS_PER_INCH } from '../../report/figures/render-options';
import { plainLabel } from '../../report/tables/label';
import { abridged } from '../../report/tables/layout';
import type { Table } from '../../report/tables/table';
import { type Exhibit, type FigureExhibit, headingOf } from '../exhibits';
import type { Rendering } from '../pictures/render';
import { documentFile, paragraphXml, PER_INCH, pictureXml, TEXT_WIDTH } from './document';
import { tableXml } from './word-table';

const TALLEST_PICTURE = 8.5 * PER_INCH;

/** Word is slow with more, so a report has only the head and tail of such a table. Its own files have it all. */
const MOST_CELLS = 10_000;

const fontOf = (font?: string): string => (font === 'serif' ? 'Times New Roman' : 'Arial');

/** A figure under its caption, at its true size if the page has room. */
function figureXml(
  { stem, drawing: { title } }: FigureExhibit,
  { width, height }: Rendering,
  position: number,
): string {
  const scale = Math.min(PER_INCH / PIXELS_PER_INCH, TEXT_WIDTH / width, TALLEST_PICTURE / height);
  const caption = paragraphXml(title, { style: 'Caption', keepNext: true });
  return caption + pictureXml(position, stem, plainLabel(title), scale * width, scale * height);
}

/** A .docx of one table, with every row. */
export function tableWordFile(table: Table, font?: string): Uint8Array {
  return documentFile(tableXml(table), [], fontOf(font));
}

/** A .docx of tables and figures. If there are several, each paper starts a page under its title. */
export function wordFile(
  exhibits: readonly Exhibit[],
  render: (figure: FigureExhibit) => Rendering,
  font?: string,
): Uint8Array {
  const pictures: Uint8Array[] = [];
  const exhibitXml = (exhibit: Exhibit): string => {
    if ('table' in exhibit) {
      const { table } = exhibit;
      return tableXml(abridged({ ...table, maxRows: Math.ceil(MOST_CELLS / table.header.length) }));
    }
    const rendering = render(exhibit);
    return figureXml(exhibit, rendering, pictures.push(rendering.png()) - 1);
  };
  const body = exhibits.map((exhibit, at) => {
    const { chapter } = exhibit;
    const startsChapter = chapter && exhibits.length > 1 && chapter !== exhibits[at - 1]?.chapter;
    const look = { style: 'Heading1', keepNext: true, startsPage: at > 1 } as const;
    return (startsChapter ? paragraphXml(headingOf(chapter) ?? chapter.paper, look) : '') + exhibitXml(exhibit);
  });
  return documentFile(body.join(''), pictures, fontOf(font));
}
