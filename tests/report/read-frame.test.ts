import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import * as XLSX from '@e965/xlsx';
import fc from 'fast-check';
import { readFrame } from '../../lib/report/data/read-frame';
import { openPaper } from '../../lib/report/paper';
import { useHost } from '../../lib/support/host';
import { temporaryFolder, warningsOf } from '../helpers';
import { folderWith } from './helpers';

function read(text, options?) {
  const restore = useHost({ readData: (file) => [{ file, text }] });
  try {
    const { index, columns, values } = readFrame('a.csv', options);
    return { index, columns, values };
  } finally {
    restore();
  }
}

const labelsOf = (dates) => read(`date;y\n${dates.map((date) => `${date};1`).join('\n')}`).index;
const QUARTERS = ['1959Q3', '1959Q4', '1960Q1'];

test('the US data can be read from any folder, and a project’s own copy comes first', (context) => {
  const [start, project] = [process.cwd(), folderWith(context, { 'data/published/a': '', 'notebooks/a': '' })];
  context.after(() => process.chdir(start));
  process.chdir(join(project, 'notebooks'));
  const us = readFrame('data/us-quarterly.csv');
  assert.deepEqual([us.shape, us.index[0], us.index[202]], [[203, 10], '1959Q1', '2009Q3']);
  assert.equal(us.at('1959Q2', 'output'), 2778.801);
  writeFileSync('../data/us-quarterly.csv', 'year,output\n2020,1');
  assert.deepEqual(readFrame('data/us-quarterly.csv').index, ['2020']);
  assert.throws(() => readFrame('data/none.csv'), /no such file/);
});

test('every spelling of a quarter gives the same label, in the order of time', () => {
  const two = (number) => String(number).padStart(2, '0');
  const lastDay = (quarter) => [31, 30, 30, 31][quarter - 1];
  const spellings = [
    ...['Q', 'q', '-Q', ' Q', ':', ':Q', '.', ':0'].map((mark) => (year, quarter) => `${year}${mark}${quarter}`),
    (year, quarter) => `Q${quarter} ${year}`,
    (year, quarter) => `${quarter}Q${year}`,
    (year, quarter) => `${year}:${['I', 'II', 'III', 'IV'][quarter - 1]}`,
    (year, quarter) => year + (quarter - 1) / 4,
    (year, quarter) => `${year}-${two(3 * quarter - 2)}-01`,
    (year, quarter) => `${year}-${two(3 * quarter)}-${lastDay(quarter)} 00:00:00`,
    (year, quarter) => `${year}-${two(3 * quarter)}`,
    (year, quarter) => `${3 * quarter - 2}/1/${year}`,
    (year, quarter) => `01.${two(3 * quarter - 2)}.${year}`,
    (year, quarter) => `${['Jan', 'April', 'Jul', 'Oct'][quarter - 1]} ${year}`,
  ];
  const start = fc.integer({ min: 4 * 1800, max: 4 * 2100 });
  const property = fc.property(start, fc.constantFrom(...spellings), fc.boolean(), (first, spell, isReversed) => {
    const dates = [0, 1, 2, 3, 4].map((step) => [Math.floor((first + step) / 4), ((first + step) % 4) + 1]);
    const written = dates.map(([year, quarter]) => spell(year, quarter));
    assert.deepEqual(
      labelsOf(isReversed ? written.reverse() : written),
      dates.map(([year, quarter]) => `${year}Q${quarter}`),
    );
  });
  fc.assert(property, { seed: 1, numRuns: 150 });
});

test('years, months, days and names label rows too', () => {
  assert.deepEqual(labelsOf(['1959-01-01', '1960-01-01']), ['1959', '1960']);
  assert.deepEqual(labelsOf(['1959:11', '1959:12', '1960:1']), ['1959-11', '1959-12', '1960-01']);
  assert.deepEqual(labelsOf(['1959-01', '1959-02']), ['1959-01', '1959-02']);
  assert.deepEqual(labelsOf(['12/30/1959', '12/31/1959']), ['1959-12-30', '1959-12-31']);
  assert.deepEqual(labelsOf([1960, 1970, 1980]), ['1960', '1970', '1980']);
  assert.deepEqual(read('Year,Quarter,y\n1959,3,1\n,4,2\n1960,1,3').index, QUARTERS);
  assert.deepEqual(read(',year,quarter,y\n0,1959.0,3.0,1\n1,1959.0,4.0,2').columns, ['y']);
  assert.deepEqual(read('method,error\nLinear,1\nCubic,2').index, ['Linear', 'Cubic']);
  assert.deepEqual(read('k,c\n2000,1\n2010,2').columns, ['k', 'c']);
  assert.deepEqual(read('y,id\n1,007', { labels: 'id' }).index, ['007']);
  assert.deepEqual(read('year,id\n1959,007', { labels: false, text: ['id'] }).values, [[1959, '007']]);
  assert.deepEqual(read('e\n0,5\n-1,5'.replace(/(.*,.*)/g, '"$1"')).values, [[0.5], [-1.5]]);
});

test('gaps are NaN, whether a cell or a whole period is missing', () => {
  const text =
    'US data\nSource: BEA, 2020\n\nDATE;y;c\n;Billions;Per cent\n1959Q3;1.234,5;.\n1960Q1;NA;2\n1960Q2;#N/A;\nNote: revised';
  const warnings = warningsOf(() =>
    assert.deepEqual(read(text), {
      index: [...QUARTERS, '1960Q2'],
      columns: ['y', 'c'],
      values: [
        [1234.5, NaN],
        [NaN, NaN],
        [NaN, 2],
        [NaN, NaN],
      ],
    }),
  );
  assert.match(warnings.join(), /as units.*looks like a note.*skips 1 period, first 1959Q4/);
});

test('what is wrong or ambiguous is refused by its line', () => {
  for (const [text, message, options] of [
    ['date,y\n1959Q1,1\n1959Q2,l.5', /line 3: the y "l.5" is not a number/],
    ['date,y\n1959Q1,1\n1959Q1,2', /line 3: 1959Q1 is already on line 2/],
    ['date,y\n1959Q1,1\n1959Q2,1\n1959Q5,2', /line 4: "1959Q5" is not a date/],
    ['date,y\n1/1/59,1\n4/1/59,2', /line 2: .* does not say its century/],
    ['date,y\n1/2/1959,1\n5/7/1959,2', /line 2: .* the day or the month first/],
    ['date,y,y\n1959,1,2', /two columns are headed "y"/],
    ['1959,1\n1960,2', /starts with data/],
    ['date,y', /no data/],
    ['', /is empty/],
    ['date,y\n1959,1', /Unknown option "label"/, { label: 'date' }],
  ])
    assert.throws(() => read(text, options), message);
});

test('a workbook gives its stored numbers and dates, whatever their formats', (context) => {
  const file = join(temporaryFolder(context), 'a.xlsx');
  const rows = [21732, 21824, 21916].map((v) => [
    { t: 'n', v, z: 'mmm-yy' },
    { t: 'n', v: 0.05123, z: '0%' },
  ]);
  const book = XLSX.utils.book_new(XLSX.utils.aoa_to_sheet([['About']]), 'README');
  XLSX.utils.book_append_sheet(book, XLSX.utils.aoa_to_sheet([['observation_date', 'r'], ...rows]), 'Quarterly');
  writeFileSync(file, XLSX.write(book, { type: 'buffer' }));
  assert.throws(() => readFrame(file), /Choose one, as in \{ sheet: 'Quarterly' \}/);
  const frame = readFrame(file, { sheet: 'Quarterly' });
  assert.deepEqual([frame.index, frame.values[0]], [QUARTERS, [0.05123]]);
});

test('data/published may hold the tables as they are printed', (context) => {
  const folder = folderWith(context, {
    'data/published/a.csv': 'Table 3\n,sd\ny,1.50\n\nTable 4\n,mean\nc,2',
    'data/published/b.csv': ',sd\ny,1.50',
  });
  context.after(useHost({ projectRoot: () => folder }));
  assert.equal(openPaper('a').table(4).printed().at('c', 'mean'), 2);
  assert.equal(openPaper('b').table(1).printed().at('y', 'sd'), 1.5);
});
