import type { DynareResults } from '../../analysis/dynare/results';
import type { Model } from '../../model/model';
import { maxAbs } from '../../numerics/linear/dense';
import { warn } from '../../support/notices';
import type { Figure } from '../figures/figure';
import { type PanelOptions, plot, type PlotOptions } from '../figures/plot';
import { shownResponses } from './responses';
import { type Section, sectionsOf, titleIn } from './sections';
import { movingShocks } from './tables';

const PANELS_IN_A_FIGURE = 12;
const MOST_FIGURES = 30;
/** More lines than this in a panel cannot be told apart. */
const MOST_LINES = 8;
/** A path that strays this little from its first value, beside that value, is flat but for rounding. */
const FLAT = 1e-11;

/** The plans of as many figures as the panels need, by the stems of their files. */
function paginate(name: string, title: string, panels: readonly PanelOptions[]): [string, PlotOptions][] {
  const count = Math.ceil(panels.length / PANELS_IN_A_FIGURE);
  return Array.from({ length: count }, (_, page) => {
    const own = panels.slice(page * PANELS_IN_A_FIGURE, (page + 1) * PANELS_IN_A_FIGURE);
    return [
      `${name}-plot${count > 1 ? `-${page + 1}` : ''}`,
      {
        title: count > 1 ? `${title} (${page + 1} of ${count})` : title,
        xLabel: 'Period',
        panels: own,
        columns: own.length === 4 ? 2 : Math.min(3, own.length),
      },
    ];
  });
}

/** What one run draws in one figure: its responses to a shock, or its path. */
interface Curves {
  readonly section: Section;
  readonly name: string;
  readonly title: string;
  readonly isPath: boolean;
  readonly paths: Readonly<Record<string, readonly number[]>>;
}

function curvesOf(section: Section): Curves[] {
  const { path, impulses } = section.results;
  const responses = Object.entries(shownResponses(section.results)).map(([shock, paths]) => {
    return {
      section,
      name: `responses-${shock}`,
      title: `Responses to ${impulses?.impulse} ${shock}`,
      isPath: false,
      paths,
    };
  });
  if (!path) return responses;
  const paths = { ...path.variables, ...movingShocks(path) };
  return [{ section, name: 'path', title: 'Perfect-foresight path', isPath: true, paths }, ...responses];
}

function titleOf({ structure }: Model, name: string): string {
  const description = structure.specification.labels.get(name)?.description;
  return description && description !== name ? `${description} (${name})` : name;
}

/** A panel for each variable that moves in one of `all`, with a line for each of them. */
function panelsOf(all: readonly Curves[]): PanelOptions[] {
  const [{ isPath, section }] = all;
  const moves = (path: readonly number[]): boolean =>
    isPath ? maxAbs(path.map((level) => level - path[0])) > FLAT * Math.abs(path[0]) : path.some(Boolean);
  return [...new Set(all.flatMap(({ paths }) => Object.keys(paths)))].flatMap((name) => {
    const having = all.filter(({ paths }) => Object.hasOwn(paths, name));
    if (!having.some(({ paths }) => moves(paths[name]))) return [];
    const lines = having.map(({ section: { label }, paths: { [name]: y } }) => [
      all.length > 1 ? label : isPath ? 'Path' : 'Response',
      { x: y.map((_, t) => t + Number(!isPath)), y, markers: y.length === 1 },
    ]);
    const inLogs = having.every(({ section }) => section.results.impulses?.logs.includes(name));
    const axis = isPath ? { yLabel: 'Level' } : { yLabel: inLogs ? 'Log deviation' : 'Deviation', horizontal: [0] };
    return { title: titleOf(section.results.model, name), lines: Object.fromEntries(lines), ...axis };
  });
}

/** The plans of the figures that lay the same curves of several runs over each other. */
function overlays(curves: readonly Curves[]): [string, PlotOptions][] {
  return [...new Set(curves.map(({ name }) => name))].flatMap((name) => {
    const alike = curves.filter((each) => each.name === name);
    if (alike.length < 2) return [];
    const shown = alike.slice(0, MOST_LINES);
    const isSame = shown.every(({ title }) => title === shown[0].title);
    const title = isSame ? shown[0].title : `Responses to ${name.replace('responses-', '')}`;
    const runs = shown.length < alike.length ? `the first ${MOST_LINES} runs` : 'each run';
    return paginate(`runs-${name}`, `${title}, in ${runs}`, panelsOf(shown));
  });
}

/** The figures of a report, by the stems of their files: each run's own, and those that compare the runs. */
export function figuresOf(results: DynareResults): Record<string, Figure> {
  const curves = sectionsOf(results).flatMap(curvesOf);
  const own = curves.map((each) =>
    paginate(each.section.prefix + each.name, titleIn(each.section, each.title), panelsOf([each])),
  );
  // If there are too many, those of the later runs are the ones to go.
  const ofRuns = (areFirst: boolean): [string, PlotOptions][] =>
    own.filter((_, i) => (curves[i].section.prefix === '') === areFirst).flat();
  const plans = [...ofRuns(true), ...overlays(curves), ...ofRuns(false)];
  if (plans.length > MOST_FIGURES)
    warn(
      `Only the first ${MOST_FIGURES} of ${plans.length} figures are drawn. List fewer variables, or give irf_shocks.`,
    );
  return Object.fromEntries(plans.slice(0, MOST_FIGURES).map(([name, plan]) => [name, plot(plan)]));
}
