import { read } from '@e965/xlsx';
import fc from 'fast-check';
import { strFromU8, unzipSync } from 'fflate';
import { JSDOM } from 'jsdom';
import katex from 'katex';
import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { exportModel, exportTable } from '../../lib/export/files';
import { tableFigure } from '../../lib/export/html/table';
import { formulaLatex, labelLatex } from '../../lib/export/latex/label';
import { tableLatex } from '../../lib/export/latex/table';
import { frameFiles, modelFiles } from '../../lib/export/table-files';
import { tableCsv, tableMarkdown } from '../../lib/export/text-tables';
import { parseDynare } from '../../lib/dynare/read';
import { defineModel, growth, moments, perturb, theoreticalMoments } from '../../lib/index';
import { crossTabulate, joinFrames, stackFrames, tabulate } from '../../lib/report/frames';
import { comparisonTable } from '../../lib/report/scoring/layout';
import { scoreCell } from '../../lib/report/scoring/results';
import { displayFrame } from '../../lib/report/tables/display';
import { tableHtml, tableText } from '../../lib/report/tables/formats';
import { readFormula } from '../../lib/report/tables/formula';
import { plainLabel } from '../../lib/report/tables/label';
import { isComplete, wholeTable } from '../../lib/report/tables/stored';
import { frameTable } from '../../lib/report/tables/table';
import { temporaryFolder, warningsOf } from '../helpers';
import { captureOutputs } from '../report/helpers';

const result = (rows, extras = {}) => ({ toFrame: () => tabulate(rows), ...extras });
const simulated = result({ y: { sd: 1.5, ac: 0.75 } }, { standardErrors: result({ y: { sd: 0.25, ac: 1e-17 } }) });
const sample = () => stackFrames({ Calm: joinFrames({ Data: { y: { sd: 1.75 } }, Model: simulated }) });
const OPTIONS = { title: 'Moments', decimals: 2, labels: { sd: '$\\sigma_y$' }, note: 'Per cent.' };
const table = frameTable(sample(), OPTIONS);
const fileOf = (ending) => frameFiles(sample(), `t.${ending}`, OPTIONS)[0][1] as Uint8Array;
const floatsIn = (latex) => latex.match(/\\begin\{table\}/g).length;

test('groups, standard errors, mathematics and notes as text, Markdown and CSV', () => {
  assert.deepEqual(tableText(table).split('\n'), [
    'Moments',
    '     Data     Model',
    '     ----  ------------',
    '      σ_y     σ_y    ac',
    'Calm',
    '  y  1.75    1.50  0.75',
    '           (0.25)',
    'Per cent.',
    'Standard errors are in brackets.',
  ]);
  assert.deepEqual(tableMarkdown(table).split('\n').slice(2, 8), [
    '|  | Data | Model |  |',
    '| :-- | --: | --: | --: |',
    '|  | **$\\sigma_{y}$** | **$\\sigma_{y}$** | **ac** |',
    '| **Calm** |  |  |  |',
    '| y | 1.75 | 1.50 | 0.75 |',
    '|  |  | (0.25) |  |',
  ]);
  assert.equal(
    tableCsv(frameTable(sample())),
    ',Data sd,Model sd,Model ac,Model sd s.e.,Model ac s.e.\nCalm y,1.75,1.5,0.75,0.25,1e-17\n',
  );
  assert.match(
    tableCsv(frameTable(sample(), { ...OPTIONS, csv: 'shown' })),
    /Moments,,,\n,Data,Model,\n,σ_y,σ_y,ac\nCalm,,,\ny,1.75,1.50,0.75\n,,\[0.25\],\nPer cent.,,,\n/,
  );
});

test('the same in LaTeX, HTML, Word and Excel', () => {
  const latex = tableLatex(table);
  assert.ok(latex.includes('\\multicolumn{2}{c}{Model} \\\\\n\\cmidrule(lr){2-2}\\cmidrule(lr){3-4}'));
  assert.match(latex, /\$\\sigma_\{y\}\$[^]*Calm[^]*\\quad y & 1.75[^]*\(0.25\)[^]*Per cent/);

  for (const html of [tableHtml(table), tableFigure(table)]) {
    const { rows } = new JSDOM(html).window.document.querySelector('table');
    const spans = [...rows].map(({ cells }) => [...cells].map(({ colSpan }) => colSpan).join(''));
    assert.deepEqual(spans, ['112', '1111', '4', '1111']);
    assert.match(html, /(<sub>|<msub>)[^]*1.50<br>\(0.25\)/);
  }

  const xml = strFromU8(unzipSync(fileOf('docx'))['word/document.xml']);
  const word = new JSDOM(xml, { contentType: 'text/xml' }).window.document;
  assert.equal(
    [...word.getElementsByTagName('w:tc')].map((cell) => cell.textContent).join(),
    ',Data,Model,,σy,σy,ac,Calm,y,1.75,1.50,0.75,,,(0.25),',
  );
  assert.match(xml, /gridSpan w:val="2"[^]*subscript[^]*gridSpan w:val="4"[^]*Per cent/);

  const sheet = read(fileOf('xlsx')).Sheets.t;
  assert.deepEqual(sheet['!merges'], [{ s: { r: 1, c: 2 }, e: { r: 1, c: 3 } }]);
  assert.deepEqual(
    [sheet.A4.v, sheet.C5.v, sheet.C6.v, sheet.C6.w, sheet.A8.v],
    ['Calm', 1.5, 0.25, '(0.25)', 'Per cent.'],
  );
});

test('nested names give levels of spanning headers, and groups can be named for any frame', () => {
  const nested = crossTabulate(['r'], ['A', 'B'], () => ({ 'in logs': { x: 1, y: 2 } }));
  assert.deepEqual(frameTable(nested).columnGroups.at(-1), ['B', 'in logs']);
  const { header, columnGroups, rowGroups } = frameTable(
    { 'Low risk a': { 'US data x': 1, 'US y': 2, z: 3 } },
    { columnGroups: ['US', 'US data'], rowGroups: ['Low risk'] },
  );
  assert.deepEqual(
    [header, columnGroups, rowGroups],
    [['', 'x', 'y', 'z'], [[], ['US data'], ['US'], []], ['Low risk']],
  );
  assert.equal(frameTable(nested, { columnGroups: [] }).columnGroups, undefined);
});

test('a result’s options are defaults, and its errors can be replaced, left out or outdated', () => {
  const titled = result({ a: { b: 1 / 3 } }, { tableOptions: { title: 'Own', note: 'N', decimals: 1 } });
  const { title, notes, rows } = frameTable(titled, { title: 'Mine', note: undefined, digits: 2 });
  assert.deepEqual([title, notes, rows], ['Mine', ['N'], [['a', '0.33']]]);
  assert.equal(frameTable(simulated, { standardErrors: false }).rows[0][1], '1.5000');
  assert.equal(frameTable(simulated, { standardErrors: { y: { sd: 0.1234 } } }).rows[0][1], '1.5000\n(0.12)');
  const changed = joinFrames([simulated]);
  changed.mul(100, { inplace: true });
  assert.equal(frameTable(changed).rows[0][1], '150');
});

test('danfo’s selections keep groups and errors, and its arithmetic keeps only the groups', () => {
  const chosen = frameTable(
    sample()
      .loc({ columns: ['Model sd'] })
      .head(1),
    { decimals: 2 },
  );
  assert.deepEqual(
    [chosen.columnGroups, chosen.rowGroups, chosen.rows],
    [[[], ['Model']], ['Calm'], [['y', '1.50\n(0.25)']]],
  );
  const scaled = frameTable(sample().mul(100).round(1));
  assert.deepEqual([scaled.columnGroups, scaled.rows], [table.columnGroups, [['y', '175', '150', '75']]]);
});

test('moments export as a table of moments, and simulated ones with their standard errors', () => {
  const solution = perturb(growth);
  const parts = { Exact: theoreticalMoments(solution), Sample: moments(solution, { paths: 3, periods: 50 }) };
  assert.deepEqual(frameTable(parts.Exact).header, ['', 'Mean', 'Standard deviation', 'Autocorrelation']);
  const [header, first] = frameTable(joinFrames(parts)).data;
  assert.equal(first[header.indexOf('Sample Mean s.e.')], parts.Sample.standardErrors.mean.c);
});

test('a table’s options are checked', () => {
  for (const [options, message] of [
    [{ standardErrors: { z: { sd: 1 } } }, /name no cell/],
    [{ standardErrors: { y: { sd: -1 } } }, /row "y", column "sd" is -1/],
    [{ labels: { sdd: 'x' } }, /Did you mean "sd"/],
    [{ columnGroups: ['Data'] }, /No label starts with the group "Data"/],
    [{ width: 85 }, /write 85mm/],
    [{ split: 'no' }, /true or false/],
    [{ note: 3 }, /must be text/],
    [{ widht: 3 }, /Did you mean "width"/],
  ] as const) {
    assert.throws(() => frameFiles(simulated, 't', options as never), message);
  }
});

test('a formula has a form for plain text and one for LaTeX, and money is no formula', () => {
  for (const [label, plain, latex] of [
    ['σ_{y}', 'σ_y', '$\\sigma$\\textsubscript{y}'],
    ['$\\hat{y}_{t+1}^2$', 'y\u0302_(t+1)²', '$\\hat{y}_{t+1}^{2}$'],
    ['$\\frac{a+b}{c} = -β$', '(a + b)/c = −β', '$\\frac{a+b}{c}=-\\beta$'],
    ['$\\log c\\ \\text{(5% a year)}$', 'log c (5% a year)', '$\\log c\\;\\textrm{(5\\% a year)}$'],
    ['$x_a_b$', 'x_ab', '$x_{a}{}_{b}$'],
    ['$5 to $6, \\$x\\$', '$5 to $6, $x$', '\\$5 to \\$6, \\$x\\$'],
    ['$\\input{x}$', '$\\input{x}$', '\\$\\textbackslash{}input\\{x\\}\\$'],
  ]) {
    assert.deepEqual([plainLabel(label), labelLatex(label)], [plain, latex]);
  }
});

test('whatever is typed between dollars stays text, or becomes LaTeX that parses and runs nothing', () => {
  const units = [
    ..."{}^_'%#&$<>[]()|~ a1σ-",
    '^^5c',
    ...'\\ input def frac text hat left alpha mathbb sqrt'.split(' '),
  ];
  const unit = fc.constantFrom(...units.map((text) => (/^[a-z]{2}/.test(text) ? `\\${text}` : text)));
  let formulas = 0;
  const property = fc.property(fc.string({ unit, maxLength: 7 }), (source) => {
    assert.doesNotMatch(labelLatex(`$${source}$`), /\\input|\\def|\^\^|(?<!\\)[%#&]/);
    assert.doesNotMatch(tableHtml({ ...table, title: `$<img ${source}>$` }), /<img/);
    let formula;
    try {
      formula = readFormula(source);
    } catch (error) {
      return assert.ok(error instanceof SyntaxError);
    }
    formulas++;
    katex.renderToString(formulaLatex(formula), { strict: 'ignore' });
  });
  fc.assert(property, { seed: 3, numRuns: 1500 });
  assert.ok(formulas > 300);
  assert.throws(() => readFormula('{'.repeat(100)), /nested/);
});

test('a table stays whole if it fits, and is otherwise split between its groups unless that is forbidden', () => {
  const wide = (groups) =>
    crossTabulate(['Consumption'], groups, () => ({ 'Standard dev.': 0.012345, Autocorrelation: -0.91234 }));
  assert.equal(floatsIn(tableLatex(frameTable(wide(['Data', 'Linear', 'Nonlinear'])))), 1);
  const seven = wide([...'ABCDEFG']);
  const split = tableLatex(frameTable(seven));
  assert.ok(floatsIn(split) > 1 && !split.includes('\\multicolumn{1}'));
  assert.equal(floatsIn(tableLatex(frameTable(seven, { split: false }))), 1);
  assert.equal(floatsIn(tableLatex(frameTable(seven, { width: '14in' }))), 1);
  assert.ok(floatsIn(tableLatex(frameTable(wide([...'ABC']), { width: '85mm' }))) > 1);
  const word = strFromU8(
    unzipSync(frameFiles(seven, 't.docx', { split: false, width: '5in' })[0][1])['word/document.xml'],
  );
  const widths = [...word.matchAll(/tblW w:w="(\d+)/g)].map(([, width]) => Math.round(Number(width) / 144));
  assert.deepEqual(widths, [50]);
});

test('the ending of a path chooses the format, and the file is there when the call returns', (context) => {
  const folder = temporaryFolder(context);
  for (const name of ['t.docx', 'a[1].XLSX', 't.html', 't.txt', 'v1.2']) exportTable(simulated, join(folder, name));
  assert.equal(readdirSync(folder).slice(1).join(' '), 'a[1].XLSX t.docx t.html t.txt v1.2.csv v1.2.md v1.2.tex');
  assert.deepEqual(read(readFileSync(join(folder, 'a[1].XLSX'))).SheetNames, ['a 1']);
});

test('a long frame shows its head and tail, and is stored compactly for a whole export', (context) => {
  const outputs = captureOutputs(context);
  const long = (count) => crossTabulate([...Array(count).keys()], [1, 2, 3], (row, column) => Math.sin(row * column));
  const storedOf = (at) => JSON.parse(outputs[at].metadata['dsge-kit'].table);
  displayFrame(long(203));
  assert.match(outputs[0].text, /\n9 .*\n… .*\n193 [^]*\n202 .*\nThe first 10 and the last 10 of 203 rows\.$/);
  assert.deepEqual(wholeTable(storedOf(0)).data, frameTable(long(203)).data);
  displayFrame(long(203), { maxRows: Infinity });
  assert.equal(outputs[1].text.split('\n').length, 204);

  const huge = long(21_000);
  displayFrame(huge);
  assert.ok(!isComplete(storedOf(2)) && JSON.stringify(outputs[2]).length < 20_000);
  displayFrame(huge, {}, { name: 'path' });
  assert.equal(wholeTable(storedOf(3)).rows.length, 21_000);
  assert.ok(JSON.stringify(outputs[3]).length < 1e6);
  assert.throws(() => wholeTable({ ...storedOf(0), packed: 'AAAA' }), /cannot be unpacked/);
});

test('a comparison shows no rounding noise as a standard error, and its verdicts have colours', () => {
  const scored = (column, value, error) => scoreCell({ table: '1', row: 'r', column, published: '1.00' }, value, error);
  const compared = comparisonTable('Table 1', [scored('a', 1, 1.3e-17), scored('b', 2, 1.3e-7)]);
  assert.match(tableText(compared), /\(0\) +\(1\.3e-7\)/);
  assert.match(tableHtml(compared), /color:#116b43[^>]*>matches<[^]*color:#b0301a[^>]*>differs \[1\]</);
});

test('a model exports its equations and parameters, and no command that a label smuggles in', (context) => {
  const terms = Array.from({ length: 14 }, (_, at) => `0.01*y(-${at + 1})`).join(' + ');
  const model = parseDynare(`var y x; varexo e;
    parameters rho $\\varrho$ (long_name='Persistence, in %') b $\\openout1=x$; rho = 0.95; b = 2;
    model; [name='Law & order'] x = rho*x(-1) + b*e; y = 0.1*y(+1) + x*(${terms}); end;`);
  const folder = temporaryFolder(context);
  exportModel(model, join(folder, 'm.tex'));
  const latex = readFileSync(join(folder, 'm.tex'), 'utf8');
  assert.ok(latex.includes('Law \\& order\n\\begin{equation}\\label{eq:m-1}\nx_{t} = \\varrho x_{t-1} + b e_{t}'));
  assert.ok(latex.includes('$\\varrho$ & Persistence, in \\% & 0.95 \\\\'));
  assert.match(latex, /^% Needs \\usepackage\{booktabs,amsmath,amssymb\}[^]*\\begin\{multline\}/);
  assert.doesNotMatch(latex, /openout/);
  for (const line of latex.split('\n')) assert.equal(line.split('\\left').length, line.split('\\right').length, line);
  assert.doesNotMatch(String(modelFiles(model, 'm', { parts: ['steady-state'] })[0][1]), /equation|varrho/);
  assert.throws(() => modelFiles(model, 'm.docx', {}), /writes LaTeX/);
  assert.equal(read(frameFiles(model, 'p.xlsx', {})[0][1]).Sheets.p.C3.v, 0.95);
});

test('an ending that asks for a format which is not written gets a warning', (t) => {
  const folder = temporaryFolder(t);
  const said = (name) => warningsOf(() => exportTable(simulated, join(folder, name))).join();
  assert.match(said('t.pdf'), /cannot be written as \.pdf, so the files are t\.tex, t\.md, t\.csv/);
  assert.equal(said('u.TEX') + said('v1.2') + said('w.docx'), '');
});

test('a name of several letters is set apart from the other factors of a product', () => {
  const parameters = { hab: 0.5, s: 1 };
  const model = defineModel({ variables: 'c', shocks: 'ez', parameters, equations: ['c = hab*c(-1) + s*ez + s*s'] });
  const latex = modelFiles(model, 'm', {})[0][1] as string;
  assert.ok(latex.includes(String.raw`\mathit{hab} \, c_{t-1} + s \, \mathit{ez}_{t} + s s`), latex);
});
