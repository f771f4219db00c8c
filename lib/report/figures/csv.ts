import { type Field, formatSpreadsheetCsv } from '../csv/write';
import { dateText } from './dates';
import type { Attributes, Axis, Coordinate, Drawing, Panel } from './drawing';

const COLUMNS = ['panel', 'series', 'x', 'y', 'upper'] as const;
/** These are there only if the figure has error bars, or a grid. */
const FURTHER_COLUMNS = ['lower', 'z'] as const;

type Row = Partial<Record<(typeof COLUMNS | typeof FURTHER_COLUMNS)[number], Field>>;

function written({ categories, dates }: Axis, at: Coordinate): Field {
  return at !== null && dates ? dateText(at, dates) : (categories?.[at ?? NaN] ?? at);
}

function panelRows({ title, series, heatmap, contours, ...axes }: Panel, index: number): Row[] {
  const panel = title || index + 1;
  const curves = series.flatMap(({ name, x, y, upper, errors }) =>
    x.map((at, i) => {
      const ends = { upper: (upper ?? errors?.upper)?.[i], lower: errors?.lower[i] };
      return { panel, series: name, x: written(axes.x, at), y: y[i], ...ends };
    }),
  );
  const grids = Object.entries({ [heatmap?.label || 'heat map']: heatmap, contours }).flatMap(
    ([name, grid]) =>
      grid?.z.flatMap((row, j) =>
        row.map((z, i) => ({ panel, series: name, x: written(axes.x, grid.x[i]), y: written(axes.y, grid.y[j]), z })),
      ) ?? [],
  );
  return [...curves, ...grids];
}

function traceRows(trace: Attributes, index: number): Row[] {
  const list = (key: string): Field[] | undefined => (Array.isArray(trace[key]) ? trace[key] : undefined);
  const [x, y, z] = [list('x') ?? list('labels'), list('y') ?? list('values'), list('z')];
  const source = { panel: String(trace.yaxis ?? '').slice(1) || 1, series: String(trace.name ?? `trace ${index + 1}`) };
  const field = (value: unknown): Field => (typeof value === 'number' ? value : String(value ?? ''));
  if (Array.isArray(z?.[0])) {
    return (z as unknown as Field[][]).flatMap((row, j) =>
      row.map((value, i) => {
        const [across, up] = trace.transpose ? [j, i] : [i, j];
        return { ...source, x: field(x?.[across] ?? across), y: field(y?.[up] ?? up), z: field(value) };
      }),
    );
  }
  const length = Math.max(x?.length ?? 0, y?.length ?? 0);
  return Array.from({ length }, (_, i) => ({
    ...source,
    x: field(x ? x[i] : i),
    y: field(y?.[i]),
    z: z && field(z[i]),
  }));
}

/** A figure's data, with a line for each point. A band has its lower edge under `y`. */
export function drawingCsv({ panels, plotly }: Drawing): string {
  const rows = plotly ? plotly.data.flatMap(traceRows) : panels.flatMap(panelRows);
  const columns = [...COLUMNS, ...FURTHER_COLUMNS.filter((column) => rows.some((row) => row[column] !== undefined))];
  return formatSpreadsheetCsv([columns, ...rows.map((row) => columns.map((column) => row[column]))]);
}
