import assert from 'node:assert/strict';
import { appendFileSync, cpSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { writeExport } from '../../lib/export/folder';
import { OwnFiles } from '../../lib/node/own-files';
import { root, temporaryFolder } from '../helpers';
import { snapshot } from '../jupyter/projects';

function released(context, name) {
  const folder = temporaryFolder(context);
  cpSync(join(root, 'tests/fixtures/released', name), folder, { recursive: true });
  return folder;
}

test('a folder exported by version 0.1 is replaced where it is unedited', (context) => {
  const folder = released(context, 'exported');
  appendFileSync(join(folder, 't.tex'), '% mine');
  const before = snapshot(folder);
  const files = ['t.csv', 't.md', 't.tex'].map((path) => [path, 'new']);
  assert.throws(() => writeExport(folder, files), /Nothing was written[^,]*, [^,]*t\.tex\. Move/);
  assert.deepEqual(snapshot(folder), before);
  writeExport(folder, files.slice(0, 1));
  writeExport(folder, files.slice(1, 2));
  const after = snapshot(folder);
  assert.deepEqual([after['t.csv'], after['t.md'], after['t.tex']], ['new', 'new', before['t.tex']]);
});

test('the record of a class graded by version 0.1 tells edited files from the rest', (context) => {
  const folder = released(context, 'graded');
  const [grades, page] = ['grades.csv', 'grades-feedback/cy.html'].map((path) => join(folder, path));
  const own = () => new OwnFiles(join(folder, 'grades-feedback/.written'));
  own().write(new Map([[grades, 'new']]));
  assert.deepEqual([own().holdsUsersWork(grades), own().holdsUsersWork(page)], [false, false]);
  appendFileSync(page, 'Well done');
  assert.throws(() => own().write(new Map([[page, 'new']])), /cy\.html/);
});

test('a write that is cut short leaves every file known', (context) => {
  const folder = temporaryFolder(context);
  const own = () => new OwnFiles(join(folder, 'record'));
  const both = (a, b) => new Map([[join(folder, 'a'), a]]).set(join(folder, 'b'), b);
  own().write(both('1', '1'));
  const failsOnceAIsWritten = () => {
    assert.equal(readFileSync(join(folder, 'a'), 'utf8'), '1', 'cut short');
    return Buffer.from('2');
  };
  assert.throws(() => own().write(both('2', failsOnceAIsWritten)), /cut short/);
  own().write(both('3', '3'));
  assert.deepEqual([snapshot(folder).a, snapshot(folder).b], ['3', '3']);
});

test('with a damaged record, whatever is there is the user’s', (context) => {
  const folder = temporaryFolder(context);
  writeFileSync(join(folder, 'record'), '{"file": ');
  writeFileSync(join(folder, 'file'), 'mine');
  mkdirSync(join(folder, 'folder'));
  symlinkSync(join(folder, 'nowhere'), join(folder, 'link'), 'junction');
  const own = new OwnFiles(join(folder, 'record'));
  for (const name of ['file', 'folder', 'link']) assert.ok(own.holdsUsersWork(join(folder, name), 'new'), name);
  assert.ok(!own.holdsUsersWork(join(folder, 'file'), 'mine'), 'writing the same bytes loses nothing');
});
