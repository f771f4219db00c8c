import { strToU8, zipSync } from 'fflate';
import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { readFileSync, readdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { parseAssignment } from '../../lib/classroom/assignment';
import { collectFiles } from '../../lib/classroom/download/files';
import { handoutFor } from '../../lib/classroom/handout';
import { Directory } from '../../lib/classroom/download/owners';
import { readRoster } from '../../lib/classroom/roster';
import { formatNotebook } from '../../lib/jupyter/notebook-text';
import { readCsv } from '../../lib/report/csv/read';
import { root, runCommand, temporaryFolder } from '../helpers';
import { notebookOf, projectWith, write } from '../jupyter/projects';
import { EXAMPLE } from './example-assignment';

const NOTEBOOK = '{"cells": []}';
const zipOf = (files) =>
  zipSync(
    Object.fromEntries(
      Object.entries(files).map(([path, content]) => [path, typeof content === 'string' ? strToU8(content) : content]),
    ),
  );

function collected(context, archive) {
  const folder = temporaryFolder(context);
  write(join(folder, 'in.zip'), archive);
  write(join(folder, 'scratch/.keep'), '');
  const files = collectFiles(join(folder, 'in.zip'), join(folder, 'scratch'));
  assert.deepEqual(readdirSync(folder).sort(), ['in.zip', 'scratch']);
  return files.map(({ path, file, problem }) => [path, problem ?? (file && readFileSync(file, 'utf8'))]);
}

test('a zip gives its notebooks under any name and at any depth, and none of its names is ever a path', (context) => {
  const archive = zipOf({
    '../up.ipynb': NOTEBOOK,
    'Zoë\\work.txt': NOTEBOOK,
    'bo.zip': zipOf({ 'deep/er/a.ipynb': NOTEBOOK, '__MACOSX/._a.ipynb': 'litter' }),
    'notes.txt': 'text',
    'torn.zip': 'PK',
  });
  assert.deepEqual(collected(context, archive), [
    ['../up.ipynb', NOTEBOOK],
    ['bo.zip/deep/er/a.ipynb', NOTEBOOK],
    ['notes.txt', undefined],
    ['torn.zip', 'invalid zip data'],
    ['Zoë/work.txt', NOTEBOOK],
  ]);
});

test('a zip is read within limits, and a damaged entry costs no other', (context) => {
  /** A zip whose directory gives `value` for the field at `offset` of each of the first `count` entries. */
  const altered = (files, offset, value, count = 1) => {
    const archive = Buffer.from(zipOf(files));
    for (let at = -1; count > 0; count--)
      archive.writeUInt32LE(value, (at = archive.indexOf('PK\x01\x02', at + 1)) + offset);
    return archive;
  };
  const SIZE = 24;
  const METHOD = 10;
  // A stated size has to be one that the packed bytes could have.
  const bulky = NOTEBOOK + randomBytes(3e5).toString('base64');
  const two = { 'a.ipynb': bulky, 'b.ipynb': NOTEBOOK };
  assert.deepEqual(collected(context, altered(two, SIZE, 2 ** 28)), [
    ['a.ipynb', 'it is larger than 200 MB'],
    ['b.ipynb', NOTEBOOK],
  ]);
  assert.deepEqual(
    collected(context, altered(two, SIZE, 3))[0],
    ['a.ipynb', '{"c'],
    'no more than the stated size is unpacked',
  );
  assert.match(collected(context, altered(two, METHOD, 99)).join(), /^a.ipynb,it is damaged.*b.ipynb,\{/);
  const many = Object.fromEntries(Array.from({ length: 21 }, (_, index) => [`${index}.ipynb`, bulky]));
  assert.throws(() => collected(context, altered(many, SIZE, 2 ** 27 * 1.5, 21)), /unpacks to more than 4000 MB/);
  const nested = [1, 2, 3].reduce((inner) => zipOf({ 'z.zip': inner }), zipOf(two));
  assert.match(collected(context, nested)[0][1], /more than 3 zips deep/);
  assert.throws(() => collected(context, Buffer.from('text')), /as a folder or a zip/);
});

test('a link back to its own folder is followed once', (context) => {
  const folder = temporaryFolder(context);
  write(join(folder, 'ada/a.ipynb'), NOTEBOOK);
  symlinkSync(folder, join(folder, 'ada/loop'), 'junction');
  assert.deepEqual(
    collectFiles(folder, folder).map(({ path }) => path),
    ['ada/a.ipynb'],
  );
});

test('each system’s file names point to their student', (context) => {
  const numbered = join(temporaryFolder(context), 'class.csv');
  write(numbered, 'id,name,username\n1,Zoë van Dam,z_dam\n2,Bo Li,bli\n12345,Bo Li,bli2');
  for (const [roster, path, stored, expected] of [
    ['canvas', 'twob_LATE_502_501_aruoba-1.ipynb', '501', '502'],
    ['canvas', 'studenttest_999_88_aruoba.ipynb', undefined, undefined],
    ['moodle-participants', 'B Two_12345_assignsubmission_file/x.ipynb', undefined, 's02@example.edu'],
    ['moodle-participants', 'week 1/s02/x.ipynb', undefined, 's02@example.edu'],
    ['moodle-worksheet-de', 'Bo C. Birch_7002_assignsubmission_file/x.ipynb', undefined, 'Teilnehmer/in7002'],
    ['moodle-worksheet-de', 'Teilnehmerin_7002_assignsubmission_file/x.ipynb', undefined, 'Teilnehmer/in7002'],
    ['moodle-worksheet-ja', '参加者_7001_assignsubmission_file/x.ipynb', undefined, '参加者7001'],
    ['moodle-grades-pl', 'Bo Birch_5_assignsubmission_file/x.ipynb', undefined, 'bo@example.org'],
    ['moodle-worksheet-en', 'Team A_12_assignsubmission_file/x.ipynb', undefined, undefined],
    ['moodle-worksheet-en', 'Team A_12_assignsubmission_file/x.ipynb', 'Participant 11', 'Participant 11'],
    ['gradescope-roster', 'submission_77/aruoba-4002 (1).ipynb', '4002', '4002'],
    ['google-classroom', 'aruoba-bo@example.org.ipynb', undefined, 'bo@example.org'],
    ['blackboard', 'HW_1_s02_attempt_2025-03-01-10-00-00_s01.ipynb', undefined, 's02'],
    ['brightspace', '1001-456 - B Two - Mar 1, 2025 1002 PM/aruoba.ipynb', undefined, '#s02'],
    ['brightspace', 'aruoba_s01_final.ipynb', undefined, '#s01'],
    [numbered, 'aruoba (1).ipynb', '2', '2'],
    [numbered, '1/2/aruoba.ipynb', undefined, '2'],
    [numbered, 'Zoe van Dam_12345_assignsubmission_file_aruoba.ipynb', undefined, '1'],
    [numbered, 'HW_z_dam_attempt_2025-01-02-10-00-00_aruoba.ipynb', undefined, '1'],
    [numbered, 'Bo Li_7_assignsubmission_file/aruoba.ipynb', '12345', '12345'],
    [numbered, 'Bo Li_7_assignsubmission_file/aruoba.ipynb', undefined, undefined],
    [numbered, 'work.ipynb', 'bli', '2'],
  ]) {
    const { students } = readRoster(
      roster === numbered ? roster : join(root, 'tests/fixtures/rosters', `${roster}.csv`),
    );
    const directory = new Directory(students, 'aruoba');
    assert.equal(directory.ownerOf(path, directory.withId(stored)).student?.id, expected, path);
  }
});

test('grade says which of a student’s files it chose, and lists those that are nobody’s', (context) => {
  const assignment = parseAssignment('a', notebookOf(EXAMPLE));
  const essay = 'A patient household values the distant future more.';
  const handedIn = (id, answers) => {
    const handout = handoutFor(assignment, id);
    const sourceOf = (cell, index) =>
      !answers.includes(index) ? cell.source : index === 9 ? essay : EXAMPLE[index].source;
    return formatNotebook({
      ...handout,
      cells: handout.cells.map((cell, index) => ({ ...cell, source: sourceOf(cell, index) })),
    });
  };
  const cwd = projectWith(context, {
    'notebooks/assignments/a.ipynb': EXAMPLE,
    'class.csv': 'id\nada\nbo\ncy\ndee\neve',
    'in.zip': zipOf({
      'ada/a.ipynb': handedIn('ada', []),
      'ada/a (1).ipynb': handedIn('ada', [3, 5, 7, 9]),
      'x_1_10_a.ipynb': handedIn('bo', [5]),
      'x_1_11_a.ipynb': handedIn('bo', [3]),
      'HW_cy_attempt_2025-03-01-10-00-00_a.ipynb': handedIn('dee', [7, 9]),
      'eve/a.html': '<html>',
      'other.ipynb': handedIn('zed', [3]),
    }),
  });
  const { status, stdout, stderr } = runCommand(
    ['grade', 'a', 'in.zip', '--roster', 'class.csv', '--out', 'grades.csv'],
    { cwd },
  );
  assert.equal(status, 0, stderr);
  const rows = readCsv(join(cwd, 'grades.csv'), { score: {}, note: {} }).rows.map(
    ({ cells }) => `${cells.score}: ${cells.note}`,
  );
  assert.equal(
    rows[0],
    '7: Graded ada/a (1).ipynb. Passed over: ada/a.ipynb (nothing is written in it). Identical to cy (exercise-3-written).',
  );
  assert.equal(rows[1], '2: Graded x_1_10_a.ipynb. Passed over: x_1_11_a.ipynb (it earns 1 point).');
  assert.match(rows[2], /^4: .*handed out to dee\. It counts for cy.*Identical to ada/);
  assert.match(rows[3], /^0: There is no notebook of a\. HW_cy.* counts for cy/);
  assert.equal(rows[4], '0: There is no notebook of a, only eve/a.html.');
  assert.match(stdout, /no student of the roster:\n {2}other.ipynb \(handed out to zed/);
  assert.doesNotMatch(readFileSync(join(cwd, 'grades-feedback/cy.html'), 'utf8'), /\b(ada|dee)\b(?![+/=])/);
});
