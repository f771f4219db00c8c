import { outputHtml, proseHtml } from '../browser/cell-html';
import { printedHtml } from '../export/html/output';
import { htmlPage } from '../export/html/page';
import { tableFigure } from '../export/html/table';
import { escapeHtml } from '../report/escape';
import { countOf } from '../support/text';
import { type Assignment, checksByExercise, exerciseOf, partsWithRole, totalPoints } from './assignment';
import { NO_ANSWER, type Row, TO_READ, markIn, remarkIn } from './grades/rows';
import { OutputBudget, clip, isTypeset } from './kept-outputs';
import type { Marking } from './marks';
import type { StepResult } from './run-submission';
import { NOTEBOOK_END, NOTEBOOK_START } from './grades/saved-feedback';
import type { Step } from './submission';

const SHOWN_CHARACTERS = 20_000;
const SHOWN_CELLS = 300;

const STYLE = `
.step { margin: 1em 0; padding: 0.1em 0 0.1em 1em; border-left: 4px solid var(--rule); }
.step .label { margin: 0.3em 0; font: 600 0.9rem var(--sans); }
.step .aside { margin: 0.3em 0; font: 0.85rem var(--sans); color: var(--muted); }
.total { font: 1.15rem var(--sans); }
.step .mark { margin: 0.3em 0; font: 0.95rem var(--sans); color: var(--accent); white-space: pre-wrap; }
.comment { white-space: pre-wrap; }
.yours { border-color: var(--accent); }
.passed { border-color: var(--good); }
.passed .label { color: var(--good); }
.failed { border-color: var(--bad); }
.failed .label { color: var(--bad); }
figure.table td[align='right'] { white-space: normal; }`;

function summaryHtml(assignment: Assignment, row: Row): string {
  const written = partsWithRole(assignment, 'written');
  const header = ['Exercise', 'Points', 'Out of'];
  const rows = [
    ...[...checksByExercise(assignment)].map(([name, checks]) => [name, row[name], totalPoints(checks)]),
    ...written.map(({ gradeId = '', points }) => [gradeId, markIn(row[gradeId]) ?? row[gradeId], points]),
  ].map((cells) => cells.map((cell) => String(cell ?? '')));
  const unread = totalPoints(written.filter(({ gradeId = '' }) => row[gradeId] === TO_READ));
  const details = [
    row.max_total !== row.max_score && `Score from the checks: ${row.score} of ${row.max_score}.`,
    unread > 0 && `Written answers worth ${countOf(unread, 'point')} are left to the teacher.`,
  ];
  return [
    `<p class="total"><b>${escapeHtml(`Total: ${row.total} of ${row.max_total}.`)}</b></p>`,
    `<p>${escapeHtml(details.filter(Boolean).join(' '))}</p>`,
    row.comment
      ? `<div class="step yours"><p class="label">From your teacher</p><p class="comment">${escapeHtml(row.comment)}</p></div>`
      : '',
    tableFigure({ title: '', header, labelColumns: 1, rows, notes: [], data: [header, ...rows] }),
  ].join('\n');
}

/** The style and heading of a step. */
function labelOf({ part, isStudents }: Step, { passed }: Marking): [style: string, label: string] {
  if (part?.role === 'written') return ['yours', `${part.gradeId} (${countOf(part.points, 'point')})`];
  if (isStudents) return ['yours', part ? 'Your answer' : 'A cell that you added'];
  if (part?.role !== 'check') return ['given', ''];
  if (passed.includes(part)) return ['passed', `✓ ${part.gradeId}: ${part.points} of ${part.points}`];
  return ['failed', `✗ ${part.gradeId}: 0 of ${part.points}`];
}

function borrowedHtml({ borrowed = [] }: StepResult): string {
  const exercises = [...new Set(borrowed.map(({ part }) => exerciseOf(part)))].join(' and ');
  return (
    exercises && `<p class="aside">Checked with a correct answer to ${escapeHtml(exercises)} in place of yours.</p>`
  );
}

const labelHtml = (label: string): string => `<p class="label">${escapeHtml(label)}</p>`;
const codeHtml = (text: string): string => `<pre><code>${escapeHtml(text)}</code></pre>`;

/** What the cell showed as it was graded. If it did not run to its end, the figures and tables that were saved with it. */
function outputsHtml({ cell }: Step, result: StepResult | undefined, budget: OutputBudget): string[] {
  const { outputs = [], error } = result ?? {};
  const isComplete = outputs.some(isTypeset) || (result !== undefined && error === undefined);
  const saved = isComplete ? [] : budget.keep(cell?.outputs?.filter(isTypeset));
  return [
    ...outputs.map(outputHtml),
    error ? printedHtml(error, 'error') : '',
    saved.length > 0 ? '<p class="aside">As saved in your notebook:</p>' : '',
    ...saved.map(outputHtml),
  ];
}

function stepHtml(step: Step, marking: Marking, budget: OutputBudget): string {
  const result = marking.results.get(step);
  const source = clip(step.shown, SHOWN_CHARACTERS);
  // All of a student's text is shown as a written answer is, wherever it was typed.
  const metadata = { nbgrader: { solution: step.isStudents, grade: step.isStudents } };
  const content = step.isCode ? codeHtml(source) : proseHtml({ cell_type: 'markdown', ...step.cell, source, metadata });
  if (!step.isCode && step.part?.role === 'given') return content;
  const [style, label] = labelOf(step, marking);
  return [
    `<div class="step ${style}">`,
    label && labelHtml(label),
    content,
    result && borrowedHtml(result),
    ...outputsHtml(step, result, budget),
    '</div>',
  ]
    .filter(Boolean)
    .join('\n');
}

/** The notebook as it was graded. It shows no solution and no hidden code. */
export function notebookHtml(marking: Marking): string {
  let own = 0;
  const budget = new OutputBudget();
  const isMarked = ({ part, isStudents }: Step): boolean =>
    part !== undefined && (!isStudents || part.role === 'written');
  const steps = marking.steps.filter((step) => isMarked(step) || (step.shown.trim() && ++own <= SHOWN_CELLS));
  return [
    marking.note && printedHtml(marking.note, 'warning'),
    ...steps.map((step) => stepHtml(step, marking, budget)),
    own > SHOWN_CELLS ? `<p>Only the first ${SHOWN_CELLS} of your cells are shown.</p>` : '',
  ].join('\n');
}

/** What the teacher has typed for a part that is out of `most` points. */
function markHtml(cell: string, most: number): string {
  const points = markIn(cell);
  const text = points === undefined ? cell : `${points} of ${most}. ${remarkIn(cell)}`;
  const words = cell === TO_READ || cell === NO_ANSWER ? `(${cell})` : `From your teacher: ${text.trim()}`;
  return `<p class="mark">${escapeHtml(words)}</p>`;
}

/** The `notebook` may come from an earlier page, so the marks are put in afresh, each under the label of its cell. */
function withMarks(notebook: string, assignment: Assignment, row: Row, entries: Row): string {
  const marks = new Map<string | undefined, string>();
  for (const { gradeId = '', points } of partsWithRole(assignment, 'written'))
    marks.set(gradeId, markHtml(row[gradeId], points));
  for (const [name, checks] of checksByExercise(assignment))
    if (entries[name]) marks.set(checks.at(-1)?.gradeId, markHtml(entries[name], totalPoints(checks)));
  return notebook
    .replace(/<p class="mark">[^<]*<\/p>/g, '')
    .replace(/<p class="label">(?:[✓✗] )?([\w-]+)[^<]*<\/p>/g, (label, id: string) => label + (marks.get(id) ?? ''));
}

/** A student's feedback: the points and the comment in their row of the grades file, and then the `notebook`'s HTML. */
export function feedbackPage(assignment: Assignment, row: Row, entries: Row, notebook: string): string {
  const marked = withMarks(notebook, assignment, row, entries);
  const title = `Feedback on ${assignment.name} for ${row.id}`;
  const body = `<h1>${escapeHtml(title)}</h1>\n${summaryHtml(assignment, row)}\n${NOTEBOOK_START}${marked}${NOTEBOOK_END}`;
  return htmlPage({ title, body, style: STYLE });
}
