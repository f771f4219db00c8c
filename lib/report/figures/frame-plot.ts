// A frame's `plot()`: the kit's figure of its columns, which also has danfo's own plotting methods.
import { checkChoice, checkOptions } from '../../support/checks';
import { InputError } from '../../support/errors';
import { lazy } from '../../support/lazy';
import { type Cell, cellsOf, isMissing, type Labelled } from '../danfo/cells';
import { isFrame } from '../frames';
import { justShown } from '../show';
import { errorsIn } from './curves';
import { dateText, readDate } from './dates';
import type { Drawing } from './drawing';
import { displayFigure, Figure, toFigure } from './figure';
import type { PanelOptions, PlotOptions } from './options';
import { plot } from './plot';
import { markup } from './text';

const KINDS = { line: 'lines', bar: 'bars', scatter: 'points', hist: 'histograms', density: 'densities' } as const;

/** Plotly's settings for a window, which danfo takes beside the columns. They have no effect here. */
const SCREEN_SETTINGS = ['responsive', 'displayModeBar', 'displaylogo', 'scrollZoom', 'staticPlot'];

/** The options of `plot`, and how a frame's columns of numbers are drawn. */
export interface FramePlotOptions extends PlotOptions {
  /** `'line'` unless given. */
  readonly kind?: keyof typeof KINDS;
  /** Give each column a panel of its own. */
  readonly subplots?: boolean;
}

/** What danfo's plotting methods take. */
export interface DanfoPlotOptions {
  /** The columns to draw: one as `x` and one as `y`, or some `columns`. A pie takes `labels` and `values`. */
  readonly config?: {
    readonly x?: string;
    readonly y?: string;
    readonly columns?: readonly string[];
    readonly labels?: string;
    readonly values?: string;
  };
  /** Plotly's layout. */
  readonly layout?: object;
}

type Column = readonly [name: string, cells: readonly Cell[]];

function columnsOf(source: Labelled): Column[] {
  const { columns, data } = cellsOf(source);
  return columns.map((name, at) => [name, data[at]]);
}

function numericColumns(source: Labelled): Column[] {
  const isNumeric = ([, cells]: Column): boolean => cells.every((cell) => typeof cell === 'number' || isMissing(cell));
  const columns = columnsOf(source).filter(isNumeric);
  if (columns.length === 0) throw new InputError('The frame has no column of numbers to draw.');
  return columns;
}

function drawingOf(source: Labelled, { kind = 'line', subplots, ...options }: FramePlotOptions): Drawing {
  const option = KINDS[checkChoice('kind', kind, Object.keys(KINDS) as (keyof typeof KINDS)[])];
  const isSample = option === 'histograms' || option === 'densities';
  const hasErrors = kind === 'bar' && isFrame(source) && !options.errors && !options.stacked;
  const errors = new Map(Object.entries(hasErrors ? errorsIn(source) : {}));
  const panelOf = (columns: readonly Column[]): PanelOptions => {
    const curves = columns.map(([name, values]) => [
      name,
      isSample
        ? values.filter((cell) => !isMissing(cell))
        : { y: { index: source.index, values }, ...(errors.has(name) && { errors: errors.get(name) }) },
    ]);
    return { [option]: { ...Object.fromEntries(curves), ...options[option] } };
  };
  const columns = numericColumns(source);
  const panels = subplots
    ? { panels: columns.map((column) => ({ title: column[0], ...panelOf([column]) })) }
    : panelOf(columns);
  return plot({ ...options, ...panels }).drawing;
}

/** The figure of a frame's or a Series' columns. Each of danfo's methods draws at once, and returns its own figure. */
export class FramePlot extends Figure {
  private readonly source: Labelled;

  /** @internal */
  constructor(source: Labelled, options?: FramePlotOptions | string) {
    const hasOptions = typeof options === 'object';
    const drawing = lazy(() => drawingOf(source, hasOptions ? options : {}));
    // With no options, one of danfo's methods may follow, so the lines are drawn only if they are asked for.
    super(hasOptions ? drawing() : (undefined as never));
    Object.defineProperty(this, 'drawing', { get: drawing });
    this.source = source;
  }

  line(options?: DanfoPlotOptions): Figure {
    return this.curves({ type: 'scatter', mode: 'lines' }, options);
  }

  scatter(options?: DanfoPlotOptions): Figure {
    return this.curves({ type: 'scatter', mode: 'markers' }, options);
  }

  bar(options?: DanfoPlotOptions): Figure {
    return this.curves({ type: 'bar' }, options);
  }

  hist(options?: DanfoPlotOptions): Figure {
    return this.draw(options, ({ x, y, columns }) =>
      this.chosen(x ?? y, columns).map(([name, cells]) => ({ type: 'histogram', name: markup(name), x: cells })),
    );
  }

  box(options?: DanfoPlotOptions): Figure {
    return this.spreads('box', options);
  }

  violin(options?: DanfoPlotOptions): Figure {
    return this.spreads('violin', options);
  }

  pie(options?: DanfoPlotOptions): Figure {
    return this.draw(options, ({ labels, values, columns }) => {
      const chosen = this.chosen(values, columns, labels);
      if (chosen.length > 1)
        throw new InputError('A pie draws one column. Name it, as in { config: { values: "share" } }.');
      return [{ type: 'pie', labels: labels ? this.column(labels)[1] : this.source.index, values: chosen[0][1] }];
    });
  }

  table(): never {
    throw new InputError('A table cannot be drawn as a figure. Use show(frame) or exportTable(frame, path).');
  }

  private column(name: string): Column {
    const { columns } = this.source;
    return columnsOf(this.source)[columns.indexOf(checkChoice('column', name, columns))];
  }

  /** The column or columns that are named, or else all those of numbers but the one that labels them. */
  private chosen(one?: string, several?: readonly string[], labels?: string): Column[] {
    const names = one === undefined ? several : [one];
    return names?.map((name) => this.column(name)) ?? numericColumns(this.source).filter(([name]) => name !== labels);
  }

  private curves(kind: object, options?: DanfoPlotOptions): Figure {
    return this.draw(options, ({ x, y, columns }) => {
      const labels = x === undefined ? this.source.index : this.column(x)[1];
      // Plotly reads no quarters, so they become their first days.
      const dates = labels.map(readDate);
      const across = dates.every((date) => date !== undefined)
        ? dates.map(({ years }) => dateText(years, 'day'))
        : labels;
      return this.chosen(y, columns, x).map(([name, cells]) => ({ ...kind, name: markup(name), x: across, y: cells }));
    });
  }

  private spreads(type: string, options?: DanfoPlotOptions): Figure {
    return this.draw(options, ({ x, y, columns }) => {
      const groups = x === undefined ? undefined : this.column(x)[1];
      return this.chosen(y, columns, x).map(([name, cells]) => ({ type, name: markup(name), x: groups, y: cells }));
    });
  }

  private draw(
    options: DanfoPlotOptions = {},
    tracesFor: (config: NonNullable<DanfoPlotOptions['config']>) => object[],
  ): Figure {
    checkOptions(options, ['config', 'layout']);
    const { config = {}, layout } = options;
    checkOptions(config as Record<string, unknown>, ['x', 'y', 'columns', 'labels', 'values', ...SCREEN_SETTINGS]);
    const figure = toFigure({ data: tracesFor(config), layout });
    displayFigure(figure);
    return justShown(figure);
  }
}
