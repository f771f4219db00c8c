import { INSTRUCTIONS_HEADING } from '../browser/parts';
import { listNames } from '../support/spelling';
import { type Cell, KERNEL, type Metadata, type Notebook, withoutOutputs } from '../jupyter/notebook';
import { type Assignment, type Part, partsWithRole } from './assignment';
import { calibrate } from './calibration';
import { answersOf } from './exercises';
import { hasRegion, replaceRegions } from './regions';
import { byHandExceptions, withTagsExplained } from './tags';

const CODE_STUB = ['// YOUR CODE HERE', "throw new Error('Not answered yet');"];
const TEXT_STUB = ['YOUR ANSWER HERE'];

/** The text of a part as the student `id` receives it. */
export function handoutSource(assignment: Assignment, { cell, role, isStudents }: Part, id: string): string {
  const isCode = cell.cell_type === 'code';
  if (role === 'check') return replaceRegions(cell.source, 'HIDDEN TESTS', () => []).trimEnd();
  if (!isStudents) return isCode ? calibrate(cell.source, assignment.name, id) : cell.source;
  const stub = isCode ? CODE_STUB : TEXT_STUB;
  // A student must be told of the rule, even if its tag stands inside the solution.
  const blank = (solution: string[]): string[] => [
    ...solution.filter(byHandExceptions).map((tag) => tag.trim()),
    ...stub,
  ];
  if (hasRegion(cell.source, 'SOLUTION')) return withTagsExplained(replaceRegions(cell.source, 'SOLUTION', blank));
  return withTagsExplained(blank(cell.source.split('\n')).join('\n'));
}

/** What a page needs in order to apply the rule for answers by hand, as the grader will. */
function rulesOf(assignment: Assignment, part: Part): Metadata {
  if (!partsWithRole(assignment, 'answer').some(({ cell }) => cell.source.split('\n').some(byHandExceptions)))
    return {};
  const answers = answersOf(assignment);
  const answer = answers.find((one) => one.part === part);
  if (answer) return { 'dsge-kit': { names: answer.names, byHand: answer.byHand } };
  const tests = answers.filter(({ checks }) => checks.includes(part)).map((one) => one.part.gradeId);
  return tests.length > 0 ? { 'dsge-kit': { tests } } : {};
}

function handoutCell(assignment: Assignment, part: Part, id: string): Cell {
  const { cell, isStudents, gradeId } = part;
  const locks = gradeId === undefined ? {} : { deletable: false, ...(isStudents ? {} : { editable: false }) };
  const source = handoutSource(assignment, part, id);
  // A picture pasted into a solution or a mark scheme is part of it.
  const isShown = (name: string): boolean => source.includes(name) || source.includes(encodeURI(name));
  const shown = Object.entries(cell.attachments ?? {}).filter(([name]) => isShown(name));
  const attachments = shown.length > 0 ? Object.fromEntries(shown) : undefined;
  return withoutOutputs({
    ...cell,
    source,
    attachments,
    metadata: { ...cell.metadata, ...locks, ...rulesOf(assignment, part) },
  });
}

function instructions({ name, files }: Assignment): string {
  const paths = listNames([...files.students.keys()].map((path) => `\`${path}\``));
  const beside = paths && ` That folder must also hold ${paths}, which the page has inside it.`;
  return `${INSTRUCTIONS_HEADING}

- **Start.** Open \`${name}.html\` in a web browser: there is nothing to install. If you prefer Jupyter, install dsge-kit and run \`dsge-kit lab\` in the folder of \`${name}.ipynb\`.${beside}
- **The language is TypeScript**, which is JavaScript with types. A power is \`x ** a\`, functions have names like \`Math.exp\` and \`Math.sqrt\`, and lists count from 0. \`console.log(x)\` prints.
- **Answer.** Shift+Enter runs a cell. Under each \`YOUR CODE HERE\`, replace the \`throw\` line with your code, and run the check below it. You may add cells.
- **Write.** Click a written answer (in Jupyter, twice) to type in it. Mathematics goes between dollar signs: \`$\\beta E_t x_{t+1}$\`.
- **If you are stuck, go on.** An exercise may use an earlier answer. Its check then fails here while that answer is wrong, but it is graded with a correct one.
- **Hand in** the one .ipynb file. In the browser, **Save notebook** puts it among your downloads, with your id in its name: the .html file does not hold your work.`;
}

/** The notebook that the student `id` receives. */
export function handoutFor(assignment: Assignment, id: string): Notebook {
  const { name, version, notebook, parts } = assignment;
  const labels = { student: id, assignment: name, version };
  const metadata = { ...notebook.metadata, celltoolbar: undefined, kernelspec: KERNEL, 'dsge-kit': labels };
  const cells = parts.map((part) => handoutCell(assignment, part, id));
  if (parts[0].role === 'given' && cells[0].cell_type === 'markdown') {
    cells[0] = { ...cells[0], source: `${cells[0].source.trimEnd()}\n\n${instructions(assignment)}` };
  } else {
    const cellId = notebook.nbformat_minor >= 5 ? 'dsge-kit-instructions' : undefined;
    cells.unshift({ cell_type: 'markdown', id: cellId, metadata: {}, source: instructions(assignment) });
  }
  return { ...notebook, metadata, cells };
}
