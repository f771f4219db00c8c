import { dirname, isAbsolute, join } from 'pathe';
import { literal } from '../../model/expression';
import type { Token } from '../../model/scanner';
import { listNames } from '../../support/spelling';
import { loseParameters } from './matlab';
import type { Reading } from './reading';
import { isFile, readSource, splitLines } from '../text/source';
import { skipStatement, skipUntil } from '../text/syntax';
import { initialName } from './timeline';

/** Reads `load_params_and_steady_state('file')`. Each line of that file is a name and a number. */
export function readSavedValues(reading: Reading, keyword: Token): void {
  const { scanner } = reading;
  scanner.expect('(');
  const given = skipUntil(scanner, [')']).replace(/^['"]|['"]$/g, '');
  skipStatement(scanner);
  const file = isAbsolute(given) ? given : join(dirname(reading.file), given);
  if (!isFile(file)) {
    reading.skip(keyword.text, keyword.offset);
    return loseParameters(reading, reading.names('parameter'), keyword, `There is no file ${file}.`);
  }
  const undeclared: string[] = [];
  splitLines(readSource(file), file).forEach((line, index) => {
    if (!line.trim()) return;
    const [, name, text] = /^\s*([A-Za-z_]\w*)\s+(\S+)\s*$/.exec(line) ?? [];
    const value = Number(text?.replace(/inf$/i, 'Infinity'));
    if (Number.isNaN(value) && !/^nan$/i.test(text))
      throw reading.error(keyword, `Line ${index + 1} of ${given} must be a name and a number, as in "beta 0.99".`);
    const kind = reading.kinds.get(name);
    if (kind)
      reading.assign(kind === 'parameter' ? name : initialName(name), literal(value), { ...keyword, text: name });
    // Dynare saves its auxiliary variables too.
    else if (!name.startsWith('AUX_')) undeclared.push(name);
  });
  if (undeclared.length > 0) reading.remarks.add(`${given} holds undeclared names: ${listNames(undeclared)}.`);
}
