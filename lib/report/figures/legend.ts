import { checkChoice } from '../../support/checks';
import type { Drawing, LegendPlace, Panel, PanelLegendPlace } from './drawing';
import type { Theme } from './theme';

// In pixels. The first three are Plotly's own, and do not grow with the text.
const LEAST_ROW = 16;
const ROW_GAP = 3;
const AROUND_SAMPLE = 15;
const AFTER_NAME = 6;

/** The names that a legend lists, for the panels with these numbers. */
export interface Listing {
  readonly place: LegendPlace;
  readonly names: readonly string[];
  readonly panels: readonly number[];
}

/** A legend in equal columns. */
export interface Legend extends Listing {
  /** The lines of each name. */
  readonly entries: ReadonlyMap<string, readonly string[]>;
  readonly entryWidth: number;
  readonly rows: number;
  readonly width: number;
  readonly height: number;
}

/** Reads the option `legend`, in which true and false stand for the usual place and for none. */
export function legendPlace<Place extends LegendPlace>(
  option: string | boolean | undefined,
  places: readonly Place[],
): Place | undefined {
  if (option === undefined) return undefined;
  return checkChoice('legend', option === true ? 'bottom' : option === false ? 'none' : option, places);
}

export const isCorner = (place: LegendPlace): place is PanelLegendPlace => place.includes('-');

const curvesOf = ({ series }: Panel): Panel['series'] => series.filter(({ kind }) => kind !== 'mark');

function namesIn(panels: readonly Panel[]): string[] {
  const curves = panels.flatMap(curvesOf).map(({ name }) => name);
  const periods = panels.flatMap(({ shaded = [] }) => shaded.map(({ label }) => label));
  return [...new Set([...curves, ...periods])].filter(Boolean);
}

/** Whether there are several panels, no two of which have a curve or a look in common. */
export function areUnrelated(panels: readonly Panel[]): boolean {
  const keys = panels.flatMap((panel) => [...new Set(curvesOf(panel).flatMap(({ name, style }) => [name, style]))]);
  return panels.length > 1 && new Set(keys).size === keys.length;
}

/**
 * What the figure's legend lists, outside the panels, and what each panel's own does. A single curve is listed only
 * if a place was asked for, or if nothing else tells its panel from the others.
 */
export function listingsOf({ panels, legend }: Drawing): { outer: Listing; inner: (Listing | undefined)[] } {
  const place = legend ?? 'bottom';
  const isForEach = place === 'none' || (isCorner(place) && areUnrelated(panels));
  const inner = panels.map((panel, at): Listing | undefined => {
    const own = panel.legend ?? (place === 'each' ? 'bottom' : isForEach ? place : undefined);
    const names = namesIn([panel]);
    const isNeeded = names.length > 1 || panel.legend !== undefined || (!panel.title && panels.length > 1);
    return own && { place: own, names: own !== 'none' && isNeeded ? names : [], panels: [at] };
  });
  const rest = [...panels.keys()].filter((at) => !inner[at]);
  const names = namesIn(rest.map((at) => panels[at]));
  const shared = { place, names: names.length > 1 || legend ? names : [], panels: rest };
  if (['bottom', 'top', 'right'].includes(place)) return { outer: shared, inner };
  if (rest.length > 0) inner[rest[0]] = shared;
  return { outer: { place: 'bottom', names: [], panels: [] }, inner };
}

/** A legend within a width. Above or below it has as many columns as fit, and elsewhere one. */
export function legendOf(listing: Listing, width: number, theme: Theme): Legend {
  const { legend: text, scale } = theme;
  const sample = theme.sample + AROUND_SAMPLE / scale;
  const room = Math.max(width - sample - 2 * AFTER_NAME, 4 * text.size);
  const entries = new Map(listing.names.map((name) => [name, text.wrap(name, room)]));
  const lines = [...entries.values()].flat();
  const entryWidth = Math.ceil(text.widest(lines)) + AFTER_NAME;
  const isWide = listing.place === 'bottom' || listing.place === 'top';
  const rows = Math.ceil(entries.size / (isWide ? Math.max(1, Math.floor(width / (entryWidth + sample))) : 1));
  if (rows === 0) return { ...listing, entries, entryWidth, rows, width: 0, height: 0 };
  const rowHeight = Math.max(1.3 * text.size, LEAST_ROW / scale) + ROW_GAP / scale;
  const height = rows * rowHeight + (lines.length - entries.size) * text.leading + 8;
  return {
    ...listing,
    entries,
    entryWidth,
    rows,
    width: Math.ceil(entries.size / rows) * (entryWidth + sample),
    height,
  };
}
