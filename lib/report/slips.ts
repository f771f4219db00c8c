// Hints for the slips that someone makes who comes from MATLAB or Python. They read the text of a cell, and need no compiler.
import { nearestName } from '../support/spelling';

/** Why a cell failed. `line` counts from 1, and is known for an error of syntax. */
export interface CellFailure {
  readonly name: string;
  readonly message: string;
  readonly line?: number;
}

/** What is around a cell. */
export interface SlipContext {
  /** The code that ran before it, in order. */
  readonly earlier: readonly string[];
  /** The kit's exports. */
  readonly kitNames: () => readonly string[];
}

/** A longer cell is pasted data, and so is a longer line. */
const LONGEST_CELL = 100_000;
const LONGEST_LINE = 500;
const MOST_HINTS = 4;

/** Comments, strings, and regular expressions where a value is due. */
const NOT_CODE =
  /\/\/.*|\/\*[^]*?(?:\*\/|$)|'(?:\\.|[^'\\\n])*'|"(?:\\.|[^"\\\n])*"|`(?:\\[^]|[^`\\])*`|(?<=[(,=:[!&|?>] ?)\/(?:\\.|[^/\\\n])+\//g;

/** The lines of a cell, with only the quotes left of each string, and nothing of its comments. */
function codeLines(source: string): string[] {
  if (source.length > LONGEST_CELL) return [];
  const blank = (text: string): string => (/^\/[/*]/.test(text) ? '' : '""') + text.replace(/[^\n]/g, '');
  return source
    .replace(NOT_CODE, blank)
    .split('\n')
    .map((line) => (line.length > LONGEST_LINE ? '' : line.trim()));
}

const POWER = 'A power is `x ** 2`. In TypeScript `^` works on the bits of whole numbers.';
const LOOP = 'A loop is `for (let j = 0; j < n; j++) { … }`.';
const FUNCTION = 'A function is `function f(x: number): number { return 2 * x; }`.';
const LOGIC = 'Conditions are joined with `&&` and `||`, and negated with `!`. "Not equal" is `!==`.';

/** Lines that are not TypeScript. The first pattern that fits a line speaks for it. */
const SYNTAX_SLIPS: readonly (readonly [RegExp, string])[] = [
  [/(^|[;{,])\s*%|\s%+\s*\p{L}+ +\p{L}/u, 'A comment starts with `//`, not with `%`.'],
  [/(^|[\s;])#/, 'A comment starts with `//`, not with `#`.'],
  [/^for\s*\(?\s*(let |const )?\w+\s*=[^;?]*:/, `TypeScript has no range \`1:n\`. ${LOOP}`],
  [/^for\s+[\w, ]+\s+in\b/, `${LOOP} Over a list it is \`for (const x of list) { … }\`.`],
  [/\[.*\sfor\s+[\w, ]+\s+in\b/, 'A list is made from another with `xs.map((x) => 2 * x)`.'],
  [/[−–×÷·‘’“”]/, 'A sign has been pasted from a document. Type `-`, `*`, `/` and quotes on the keyboard.'],
  [/^def\s|^function\s+(\w+|\[[\w, ]*\])\s*=/, FUNCTION],
  [/@\s*\(|\blambda\s+[\w, ]+:/, 'A short function is `(x: number) => 2 * x`.'],
  [
    /^from\s+[\w.]+\s+import\b|^import\s+[\w.]+(\s+as\s+\w+)?;?$/,
    "An import is `import { perturb } from 'dsge-kit';`.",
  ],
  [/^(\} *)?(elif|elseif)\b/, 'Write `else if (x > 0) { … }`.'],
  [/^(if|while)\s+[^(\s]/, 'A condition stands in parentheses, and its block in braces: `if (x > 0) { … }`.'],
  [/[\w)\]] *\.[*/^]/, 'There is no `.*`, `./` or `.^`. Work on each entry of a list: `xs.map((x) => x ** 2)`.'],
  [/~=|[\w)\]] (and|or) [\w(!]|\bnot [\w(]/, LOGIC],
  [
    /[=([] *(\d+ *: *[\w(\]-]|\w+ *: *(\d|end\b)|: *[\w,)\]])|, *: *[)\]]/,
    'TypeScript has no range `1:n`. Use `Array.from({ length: n }, (_, j) => j + 1)`, or `list.slice(from, to)` for a part.',
  ],
  [/(^|[^\w)\]\s]|\breturn) *- *[\w.]+ *\*\*/, 'A minus before a power needs parentheses: `-(x ** 2)`.'],
  [/^end;?$/, 'A block ends with `}`, not with `end`.'],
];

/** What to write for the names of MATLAB and Python, by the names that it stands for. */
const EQUIVALENTS: Readonly<Record<string, string>> = {
  pi: 'Write `Math.PI`.',
  ln: 'The natural logarithm is `Math.log`.',
  'Inf inf': 'Write `Infinity`.',
  nan: 'Write `NaN`.',
  'True False None': 'Write `true`, `false` and `undefined`.',
  'print disp fprintf printf': 'To print, write `console.log(x)`.',
  'len length numel size': 'The length of a list is `list.length`.',
  'zeros ones': 'A list of zeros is `new Array(n).fill(0)`.',
  'range arange': LOOP,
  linspace: 'A grid is `Array.from({ length: n }, (_, j) => a + ((b - a) * j) / (n - 1))`.',
  'mod rem': 'The remainder is `a % b`.',
  end: 'A block ends with `}`, and the last entry of a list is `list.at(-1)`.',
  self: 'In a class, write `this`.',
  'np numpy math': 'There is no NumPy or `math`. Functions of a number have names like `Math.exp`.',
};

/** The same for what is called as a method. */
const METHODS: Readonly<Record<string, string>> = {
  append: 'To add to a list, write `list.push(x)`.',
  copy: 'A copy of a list is `[...list]`.',
  length: 'The length of a list is `list.length`, with no parentheses.',
  ln: EQUIVALENTS.ln,
};

/** The names that a reader is likely to use of the other packages that every cell can import. */
const PACKAGE_NAMES: Readonly<Record<string, readonly string[]>> = {
  'danfojs-node': ['DataFrame', 'Series', 'concat', 'merge'],
  'ml-matrix': ['Matrix', 'solve', 'inverse', 'determinant', 'EigenvalueDecomposition'],
  'simple-statistics': [
    ...['mean', 'median', 'sum', 'variance', 'standardDeviation', 'quantile', 'linearRegression'],
    ...['sampleVariance', 'sampleStandardDeviation', 'sampleCovariance', 'sampleCorrelation'],
  ],
};

/** A name that was never declared, in the words of the browsers, of Node and of the compiler. */
const UNKNOWN_NAME =
  /^([\p{ID_Continue}$]+) is not defined|(?:Cannot find name '|find variable: |undeclared variable )([\p{ID_Continue}$]+)/gmu;
const NAME = /(?<![\p{ID_Continue}$.])[\p{ID_Start}$_][\p{ID_Continue}$]*/gu;
const DECLARATION = /\b(?:function|const|let|var|class) +([\p{ID_Continue}$]+)/gu;
/** The names in lists of parameters, of imports and of a record's parts. */
const LISTED_NAMES = /\(([^()]*)\) *(?:=>|[:{])|\{([^{}]*)\} *(?:=|from)/g;
const RECORD = /\bconst +([\p{ID_Continue}$]+) *= *\{([^{}]*)\}/gu;
/** What was called, and the object before it. */
const NOT_A_FUNCTION = /^(.*\.)?([\p{ID_Continue}$]+) is not a function/u;
/** What a statement at the left margin declares or imports. */
const TOP_DECLARATION = /^(?:import|function|const|let|var|class)\b([^=(:'"]*)/gm;

const namesIn = (code: string): string[] => code.match(NAME) ?? [];
const declaredIn = (code: string): string[] => [...code.matchAll(DECLARATION)].map(([, name]) => name);

function unknownNameHint(name: string, code: string, kitNames: readonly string[]): string | undefined {
  if (new RegExp(String.raw`^(for *\( *)?${name.replaceAll('$', '\\$')} *=(?![=>])`, 'm').test(code)) {
    if (!declaredIn(code).includes(name)) return `A new variable needs \`const\` or \`let\`: \`let ${name} = …\`.`;
  }
  if (Object.hasOwn(Math, name)) return `Write \`Math.${name}\`, not \`${name}\`.`;
  const packages = Object.entries({ 'dsge-kit': kitNames, ...PACKAGE_NAMES });
  const importOf = (wanted: string): string | undefined => {
    const from = packages.find(([, names]) => names.includes(wanted))?.[0];
    return from && `\`import { ${wanted} } from '${from}';\``;
  };
  const own = [...declaredIn(code), ...[...code.matchAll(LISTED_NAMES)].flatMap(([, a, b]) => namesIn(a ?? b))];
  if (importOf(name) && !own.includes(name)) return `\`${name}\` needs an import: ${importOf(name)}`;
  const equivalent = Object.keys(EQUIVALENTS).find((names) => names.split(' ').includes(name));
  if (equivalent) return EQUIVALENTS[equivalent];
  const record = [...code.matchAll(RECORD)].find(([, , fields]) => fields.split(/[\s,]+/).includes(`${name}:`));
  if (record) return `\`${name}\` is a part of \`${record[1]}\`. Write \`${record[1]}.${name}\`.`;
  // A name that is declared somewhere is spelt right: its cell has failed, or it is out of scope.
  if (own.includes(name)) return undefined;
  const near = nearestName(name, [...own, 'Math', 'console', ...packages.flatMap(([, names]) => names)]);
  if (near === undefined) return undefined;
  const needed = own.includes(near) ? undefined : importOf(near);
  return `Did you mean \`${near}\` for \`${name}\`?${needed ? ` It needs ${needed}` : ''}`;
}

/** In Python a function finds what is defined after it. Here it has only its own cell and those above. */
function orderHint(name: string, earlier: readonly string[]): string | undefined {
  const declares = (source: string): boolean =>
    [...source.matchAll(TOP_DECLARATION)].some(([, names]) => namesIn(names).includes(name));
  const above = earlier.slice(0, Math.max(0, earlier.findIndex(declares)));
  if (!above.some((source) => namesIn(codeLines(source).join('\n')).includes(name))) return undefined;
  return `A cell sees only the cells above it. Declare or import \`${name}\` above the cell that uses it.`;
}

function callHint(message: string): string | undefined {
  const [, owner, name] = NOT_A_FUNCTION.exec(message) ?? [];
  if (name === undefined) return undefined;
  if (owner) return Object.hasOwn(METHODS, name) ? METHODS[name] : undefined;
  return `An entry of a list is \`${name}[j]\`, counted from 0. A product needs its star: \`${name} * (…)\`.`;
}

/** The line of a `^` that was meant as a power. Code that has other operations on bits means what it says. */
function caretLine(lines: readonly string[]): number | undefined {
  if (lines.some((line) => /<<|>>> *\d|\^=|Math\.imul|\b0[xb][\da-f]/i.test(line))) return undefined;
  const index = lines.findIndex((line) => /[^.]\^/.test(line.replace(/(^|[;{,]\s*)%.*|#.*/, '')));
  return index < 0 ? undefined : index + 1;
}

/** A `^` throws nothing, so a check that fails may be the first sign of one in an answer that it uses. */
function caretBehind(lines: readonly string[], earlier: readonly string[][]): string | undefined {
  const wanted = new Set(namesIn(lines.join('\n')));
  const found = new Set<string>();
  for (const cell of earlier.toReversed()) {
    // A cell that has been corrected and run again stands for its earlier versions.
    const declared = declaredIn(cell.join('\n'));
    const name = declared.find((one) => wanted.has(one) && !found.has(one));
    if (name === undefined || found.has(declared[0])) continue;
    const line = caretLine(cell);
    if (line !== undefined) return `The cell of \`${name}\` has a \`^\` on line ${line}. ${POWER}`;
    for (const one of declared) found.add(one);
    for (const one of namesIn(cell.join('\n'))) wanted.add(one);
  }
  return undefined;
}

/** Each kind of slip once, from the line at which the compiler gave up. What stands above that line is TypeScript. */
function syntaxHints(lines: readonly string[], from: number): string[] {
  const firstLines = new Map<string, number>();
  for (const [index, line] of lines.entries()) {
    const hint = index + 1 < from ? undefined : SYNTAX_SLIPS.find(([pattern]) => pattern.test(line))?.[1];
    if (hint && !firstLines.has(hint)) firstLines.set(hint, index + 1);
  }
  return [...firstLines].map(([hint, line]) => `Line ${line}: ${hint}`);
}

/** The hints for a cell that has run, or that has ended in a `failure`. Most cells get none. */
export function slipHints(source: string, failure: CellFailure | undefined, context: SlipContext): string[] {
  const lines = codeLines(source);
  const caret = caretLine(lines);
  const hints: (string | undefined)[] = [];
  if (failure) {
    const { name, message, line = 1 } = failure;
    const earlier = context.earlier.map(codeLines);
    const unknown = [...message.matchAll(UNKNOWN_NAME)].map(([, thrown, compiled]) => thrown ?? compiled);
    // A remainder may begin on the line after a statement, so the compiler may stop one line late.
    if (/^(Compile|Syntax)Error$/.test(name)) hints.push(...syntaxHints(lines, line - 1));
    // The words of a comment that starts with % are not names.
    if (hints.length === 0) {
      const code = [...earlier, lines].flat().join('\n');
      const isUsedAbove = (one: string): boolean => !namesIn(lines.join('\n')).includes(one);
      for (const one of unknown) {
        const order = isUsedAbove(one) ? orderHint(one, context.earlier) : undefined;
        hints.push(order ?? unknownNameHint(one, code, context.kitNames()));
      }
    }
    if (name === 'TypeError') hints.push(callHint(message));
    if (name === 'CheckFailed') hints.push(caretBehind(lines, earlier));
  }
  if (caret !== undefined) hints.push(`Line ${caret}: ${POWER}`);
  return [...new Set(hints)].flatMap((hint) => (hint ? [`Hint: ${hint}`] : [])).slice(0, MOST_HINTS);
}
