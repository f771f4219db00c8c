import { join } from 'node:path';
import { measureAccuracy } from '../analysis/accuracy/compare';
import type { Model } from '../model/model';
import { presentAccuracy, sideBySide } from '../report/accuracy';
import { exportFigure, exportTable } from '../export/files';
import { mapValues } from '../report/frames';
import { show } from '../report/show';

/** Compares the methods, prints the table unless `quiet`, and writes it and the figure to `folder`. Returns its JSON. */
export function printAccuracy(model: Model, { quiet, folder }: { quiet: boolean; folder?: string }): object {
  const accuracy = measureAccuracy(model);
  if (!quiet || folder !== undefined) {
    const [{ figure, note }, frame] = [presentAccuracy(model.name, accuracy), sideBySide(accuracy)];
    const options = { title: `Accuracy of the methods on ${model.name}`, note };
    if (!quiet) show(frame, options);
    if (folder === undefined) console.error('Add --out DIR for this table and its figure as files.');
    else {
      exportTable(frame, join(folder, 'accuracy'), options);
      exportFigure(figure, join(folder, 'euler-errors'));
      console.error(`Wrote accuracy.* and euler-errors.* in ${folder}.`);
    }
  }
  const methods = mapValues(accuracy.methods, ({ errors, ...rest }) => ({
    maxEulerError: errors.max,
    meanEulerError: errors.logOfMean,
    ...rest,
  }));
  return { methods, skipped: Object.fromEntries(accuracy.skipped) };
}
