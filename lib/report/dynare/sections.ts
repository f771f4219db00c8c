import type { CommandResults, DynareResults } from '../../analysis/dynare/results';

/** The part of a report that one command gives. */
export interface Section {
  readonly results: CommandResults;
  /** That of its run, if the file has several. */
  readonly label?: string;
  /** Starts the names of its tables and figures: `run-2-`. The first `stoch_simul` and the first path have none. */
  readonly prefix: string;
}

/** A section for each run that has a model. A solution that no run asks for goes with the first. */
export function sectionsOf(all: DynareResults): Section[] {
  const { runs, solution, impulses } = all;
  const isUnasked = runs.every(({ command }) => command !== 'stoch_simul');
  const sections = runs.flatMap(({ model, ...run }, index) => {
    if (!model) return [];
    const isFirst = runs.findIndex(({ command }) => command === run.command) === index;
    const label = runs.length > 1 ? run.label : undefined;
    return [{ results: { ...run, model }, label, prefix: isFirst ? '' : `run-${index + 1}-` }];
  });
  if (sections.length === 0) return [{ results: all, prefix: '' }];
  const [first, ...others] = sections;
  return isUnasked ? [{ ...first, results: { ...first.results, solution, impulses } }, ...others] : sections;
}

/** A title that says which run it belongs to. */
export const titleIn = ({ label }: Section, title: string): string => (label ? `${label}: ${title}` : title);
