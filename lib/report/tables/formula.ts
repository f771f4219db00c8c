// The mathematics that a label may hold: the part of LaTeX that one line of a table needs. A formula is read into a
// tree and every format is written from that tree, so nothing that a user types reaches LaTeX as a command of its own.

/** One piece of a formula. */
export type Term =
  | { readonly kind: 'symbol'; readonly text: string; readonly command?: string }
  | { readonly kind: 'words'; readonly text: string }
  | { readonly kind: 'script'; readonly sign: '_' | '^'; readonly body: Formula }
  | { readonly kind: 'group'; readonly command?: string; readonly body: Formula }
  | { readonly kind: 'fraction'; readonly over: Formula; readonly under: Formula };

export type Formula = readonly Term[];

const pairs = (names: string, characters: string): [string, string][] =>
  names.split(' ').map((name, at) => [name, [...characters][at]]);

const FUNCTIONS = 'log ln exp min max sin cos tan lim sup inf det arg Pr'.split(' ');

/** The commands that stand for a sign or a word. Plain LaTeX has them all. */
export const SYMBOLS: ReadonlyMap<string, string> = new Map([
  ...pairs('alpha beta gamma delta varepsilon epsilon zeta eta theta vartheta iota kappa lambda', 'αβγδεϵζηθϑικλ'),
  ...pairs('mu nu xi pi varpi rho varrho sigma varsigma tau upsilon varphi phi chi psi omega', 'μνξπϖρϱσςτυφϕχψω'),
  ...pairs('Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega', 'ΓΔΘΛΞΠΣΥΦΨΩ'),
  ...pairs('times cdot pm mp div leq geq neq le ge ne approx sim simeq equiv propto ll gg', '×·±∓÷≤≥≠≤≥≠≈∼≃≡∝≪≫'),
  ...pairs('to rightarrow leftarrow Rightarrow uparrow downarrow in notin subset cup cap perp', '→→←⇒↑↓∈∉⊂∪∩⊥'),
  ...pairs('infty partial nabla sum prod int surd ell forall prime ast star dagger ddagger circ', '∞∂∇∑∏∫√ℓ∀′*⋆†‡∘'),
  ...pairs('ldots dots cdots vdots vert mid Vert langle rangle otimes top', '……⋯⋮||‖⟨⟩⊗⊤'),
  ...pairs('% $ & # _ { } , ; quad qquad', '%$&#_{}    '),
  ['!', ''],
  ...FUNCTIONS.map((name): [string, string] => [name, name]),
]);

/** The commands that put a mark on their argument, each with that mark in Unicode. */
export const MARKS: ReadonlyMap<string, string> = new Map(
  pairs(
    'hat widehat tilde widetilde bar overline dot ddot check vec underline',
    '\u0302\u0302\u0303\u0303\u0304\u0305\u0307\u0308\u030C\u20D7\u0332',
  ),
);

const WRAPPERS = [...MARKS.keys(), ...'sqrt mathrm mathit mathbf mathsf mathcal mathbb boldsymbol'.split(' ')];
const WORDS = ['text', 'textrm', 'textit', 'textbf', 'mbox'];
/** A label is one line high, so its brackets have one size. */
const SIZES = /^(left|right|[bB]igg?[lr]?|displaystyle|textstyle)$/;

/** Other spellings. Those of `\lt` and `\gt` are no commands. */
const SYNONYMS: ReadonlyMap<string, string> = new Map(
  Object.entries({
    ...{ '\\operatorname': '\\mathrm', '\\bm': '\\boldsymbol', '\\tfrac': '\\frac', '\\dfrac': '\\frac' },
    ...{ '\\lvert': '\\vert', '\\rvert': '\\vert', '|': '\\vert', '\\lt': '<', '\\gt': '>' },
    ...{ '\\lVert': '\\Vert', '\\rVert': '\\Vert', '\\|': '\\Vert', '\\ ': '\\;', '\\:': '\\;', '~': '\\;' },
    '%': '\\%',
  }),
);

const LONGEST_FORMULA = 1000;
const DEEPEST_NESTING = 20;
const TOKEN = /\\[a-zA-Z]+|\\?\P{M}\p{M}*|\p{M}/gu;

/** Reads the text between two dollar signs. What it cannot read is a `SyntaxError` that says why. */
export function readFormula(source: string): Formula {
  if (source.length > LONGEST_FORMULA) throw new SyntaxError(`it has more than ${LONGEST_FORMULA} characters`);
  const tokens: readonly string[] = source.match(TOKEN) ?? [];
  let at = 0;

  const peek = (): string | undefined => {
    while (tokens[at]?.trim() === '') at++;
    return tokens[at];
  };

  function sequence(depth: number, end?: string): Formula {
    const terms: Term[] = [];
    while (peek() !== end) terms.push(...term(depth));
    at++;
    return terms;
  }

  function argument(depth: number): Formula {
    const terms = term(depth + 1);
    if (terms[0]?.kind === 'script') throw new SyntaxError('a subscript or superscript is misplaced');
    return terms[0]?.kind === 'group' && !terms[0].command ? terms[0].body : terms;
  }

  function words(): string {
    const end = tokens.indexOf('}', at);
    const text = peek() === '{' && end > at ? tokens.slice(at + 1, end).join('') : '{';
    if (/(?<!\\)\{|\\[a-zA-Z]/.test(text)) throw new SyntaxError('\\text takes plain words in braces');
    at = end + 1;
    return text.replace(/\\(.)/g, '$1');
  }

  function term(depth: number): Formula {
    if (depth > DEEPEST_NESTING) throw new SyntaxError(`it is nested more than ${DEEPEST_NESTING} deep`);
    const typed = peek();
    if (typed === undefined || typed === '}') throw new SyntaxError('a brace or an argument is missing');
    at++;
    const token = SYNONYMS.get(typed) ?? typed;
    if (token === '{') return [{ kind: 'group', body: sequence(depth + 1, '}') }];
    if (token === '_' || token === '^') return [{ kind: 'script', sign: token, body: argument(depth) }];
    if (!token.startsWith('\\')) return [{ kind: 'symbol', text: token === '-' ? '−' : token === "'" ? '′' : token }];
    const command = token.slice(1);
    const text = SYMBOLS.get(command);
    if (text !== undefined) return [{ kind: 'symbol', text, command }];
    if (WRAPPERS.includes(command)) {
      if (command === 'sqrt' && peek() === '[') throw new SyntaxError('a root other than the square must be a power');
      return [{ kind: 'group', command, body: argument(depth) }];
    }
    if (WORDS.includes(command)) return [{ kind: 'words', text: words() }];
    if (command === 'frac') return [{ kind: 'fraction', over: argument(depth), under: argument(depth) }];
    if (!SIZES.test(command)) throw new SyntaxError(`a label cannot use ${token}`);
    if (peek() === '.') at++;
    return [];
  }

  return sequence(0);
}
