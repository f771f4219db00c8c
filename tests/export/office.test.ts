import { read } from '@e965/xlsx';
import { strFromU8, unzipSync } from 'fflate';
import { JSDOM } from 'jsdom';
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { isDeepStrictEqual } from 'node:util';
import { excelFile } from '../../lib/export/office/excel';
import { wordFile } from '../../lib/export/office/word';
import { renderFigure } from '../../lib/export/pictures/render';
import { plot } from '../../lib/report/figures/plot';
import { toFrame } from '../../lib/report/frames';
import { frameTable } from '../../lib/report/tables/table';
import '../helpers';

const AWKWARD = ['=1+1', '+a', '@b', '<w:p>&amp;"', 'σ 😀', '007', '1234567890123456', 'a\u0000b\u001b\ud800\uffff'];
const tableOf = (rows, options = {}) => frameTable(toFrame(rows), options);
const awkward = tableOf(Object.fromEntries(AWKWARD.map((text) => [text, { '=x': -1 / 3, text }])), {
  title: '=A1',
  decimals: 2,
});
const render = ({ drawing }) => renderFigure(drawing, { width: '85mm', dpi: 50 });

/** The parts of a file. Parsing them throws if one is not well formed. */
function partsOf(file) {
  const parts = Object.entries(unzipSync(file)).filter(([name]) => /\.(xml|rels)$/.test(name));
  const parse = (bytes) => new JSDOM(strFromU8(bytes), { contentType: 'text/xml' }).window.document;
  return Object.fromEntries(parts.map(([name, bytes]) => [name, parse(bytes)]));
}

test('a sheet has numbers as numbers at full precision, and text that is never a formula', () => {
  const file = excelFile([{ stem: 'p/t', table: awkward }]);
  assert.ok(Object.values(partsOf(file)).every((part) => !part.querySelector('f')));
  const sheet = read(file).Sheets['p t'];
  assert.deepEqual([sheet.A1.v, sheet.B2.v, sheet.B3.t, sheet.B3.v, sheet.B3.w], ['=A1', '=x', 'n', -1 / 3, '-0.33']);
  AWKWARD.slice(0, -1).forEach((text, row) =>
    assert.deepEqual([sheet[`C${row + 3}`].t, sheet[`C${row + 3}`].v], ['s', text]),
  );
});

test('sheets get distinct names that Excel takes, and the first lists them', () => {
  const stems = ['a', 'b', 'c'].map((end) => `collard-juillard/${'long'.repeat(9)}${end}`);
  const { SheetNames, Sheets } = read(excelFile(stems.map((stem) => ({ stem, table: awkward }))));
  assert.equal(new Set(SheetNames).size, 4);
  assert.ok(SheetNames.every((name) => name.length <= 31));
  assert.deepEqual(
    ['A2', 'A3', 'A4'].map((cell) => Sheets.Contents[cell].v),
    SheetNames.slice(1),
  );
});

test('Word gets native tables, and figures at their true size under their captions', () => {
  const { drawing } = plot({ title: 'Capital k_{t}', lines: { a: [1, 2] } });
  const file = wordFile(
    [
      { stem: 't', table: awkward },
      { stem: 'f', drawing },
    ],
    render,
  );
  const page = partsOf(file)['word/document.xml'];
  const cells = [...page.getElementsByTagName('w:tc')].map((cell) => cell.textContent);
  assert.deepEqual(cells.slice(0, 6), ['', '=x', 'text', '=1+1', '−0.33', '=1+1']);
  assert.ok(AWKWARD.slice(0, -1).every((text) => cells.includes(text)));
  assert.equal(Math.round(Number(page.getElementsByTagName('wp:extent')[0].getAttribute('cx')) / 36_000), 85);
  assert.match(page.documentElement.textContent, /Capital kt$/);
  assert.equal(Object.keys(unzipSync(file)).filter((name) => name.endsWith('.png')).length, 1);
});

test('each picture in a Word file has its own id', () => {
  const figure = { stem: 'f', drawing: plot({ lines: { a: [1, 2] } }).drawing };
  const page = partsOf(wordFile([figure, figure], render))['word/document.xml'];
  assert.equal(new Set([...page.getElementsByTagName('wp:docPr')].map((picture) => picture.id)).size, 2);
});

test('a table that is too wide for Word continues, and loses no cell', () => {
  const row = Object.fromEntries(Array.from({ length: 70 }, (_, column) => [`c${column}`, 1000 + column]));
  const page = partsOf(wordFile([{ stem: 't', table: tableOf({ row }) }], render))['word/document.xml'];
  assert.deepEqual(page.documentElement.textContent.match(/10\d\d/g).map(Number), Object.values(row));
  for (const grid of page.getElementsByTagName('w:tblW')) assert.ok(Number(grid.getAttribute('w:w')) <= 9638);
});

test('Word and Excel files have the same bytes on another day', (context) => {
  const exhibits = [
    { stem: 't', table: awkward },
    { stem: 'f', drawing: plot({ lines: { a: [1, 2] } }).drawing },
  ];
  const both = () => [wordFile(exhibits, render), excelFile([exhibits[0] as never])];
  const first = both();
  context.mock.timers.enable({ apis: ['Date'], now: Date.now() + 1e9 });
  assert.ok(isDeepStrictEqual(both(), first));
});
