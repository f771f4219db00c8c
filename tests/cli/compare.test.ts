import assert from 'node:assert/strict';
import { test } from 'node:test';
import { runCommand } from '../helpers';
import { folderWith } from '../report/helpers';

const PUBLISHED = 'table,row,column,value\n1,Linear,c,0.50\n1,Linear,C,2.0\n2,Linear,mean,7\n';

function compare(context, computed, ...flags) {
  const cwd = folderWith(context, { 'p.csv': PUBLISHED, 'c.csv': computed });
  return runCommand(['compare', 'p.csv', 'c.csv', ...flags], { cwd });
}

test('compare scores each cell, pairing labels exactly before loosely', (context) => {
  const computed = 'Table;Row;Column;Value;Standard error\n1;Linear;C;2,3;0,1\n1;Linear;c;0,504;\n2,0;LINEAR;mean;9;\n';
  const { status, stdout } = compare(context, computed, '--json');
  const { cells, summary, missing } = JSON.parse(stdout);
  assert.deepEqual([status, missing], [0, []]);
  assert.deepEqual(
    cells.map((cell) => [cell.published, cell.computed, cell.verdict]),
    [
      ['0.50', 0.504, 'matches'],
      ['2.0', 2.3, 'within-noise'],
      ['7', 9, 'differs'],
    ],
  );
  assert.deepEqual(summary, { matches: 1, 'within-noise': 1, close: 0, explained: 0, differs: 1 });
  assert.match(compare(context, computed).stdout, /Table 1[^]*Total +3 +1 +1 +0 +0 +1/);
});

test('compare fails on a missing cell, and suggests the label', (context) => {
  const { status, stdout, stderr } = compare(context, PUBLISHED.replace('mean', 'maen'));
  assert.equal(status, 1);
  assert.match(stdout, /matches 2/);
  assert.match(stderr, /Did you mean "mean"[^]*no value for 1 published cell/);
});

test('compare refuses files that it cannot use', (context) => {
  assert.equal(compare(context, 'table,row,column,value\n9,a,b,1').status, 2);
  const { status, stdout, stderr } = compare(context, PUBLISHED.replace('2.0', 'n/a'), '--json');
  assert.deepEqual([status, stdout], [2, '']);
  assert.match(stderr, /c\.csv, line 3/);
});
