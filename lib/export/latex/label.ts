import type { Formula, Term } from '../../report/tables/formula';
import { piecesOf } from '../../report/tables/label';
import { escapeLatex } from './text';

/** A character that was typed as itself. A space after a sign keeps Markdown from seeing a tag or a link in it. */
function characterLatex(text: string): string {
  if (/^[a-zA-Z\d+=(),.;:!?/*@[]$/.test(text)) return text;
  if (/^[<>\]]$/.test(text)) return `${text} `;
  if (text === '−') return '-';
  const escaped = escapeLatex(text);
  return /^\$[^$]+\$$/.test(escaped) ? `${escaped.slice(1, -1)} ` : `\\textrm{${escaped}}`;
}

function termLatex(term: Term): string {
  switch (term.kind) {
    case 'symbol':
      if (!term.command) return characterLatex(term.text);
      return `\\${term.command}${/[a-z]$/.test(term.command) ? ' ' : ''}`;
    case 'words':
      return `\\textrm{${escapeLatex(term.text)}}`;
    case 'script':
      return `${term.sign}{${formulaLatex(term.body)}}`;
    case 'fraction':
      return `\\frac{${formulaLatex(term.over)}}{${formulaLatex(term.under)}}`;
    case 'group':
      return `${term.command ? `\\${term.command}` : ''}{${formulaLatex(term.body)}}`;
  }
}

/** A formula without its dollar signs. LaTeX stops at a second subscript or superscript, so that gets an empty base. */
export function formulaLatex(formula: Formula): string {
  let taken = '';
  const parts = formula.map((term) => {
    const isPrime = term.kind === 'symbol' && !term.command && term.text === '′';
    const sign = isPrime ? '^' : term.kind === 'script' ? term.sign : '';
    const repeated = sign !== '' && taken.includes(sign);
    taken = sign && !repeated ? taken + sign : sign;
    return `${repeated ? '{}' : ''}${isPrime ? "'" : termLatex(term)}`;
  });
  return (
    parts
      .join('')
      .replace(/ (?=[\\_^}()]|$)(?<![\]<] )/g, '')
      .trimEnd() || '{}'
  );
}

/** A label, in which all but its mathematics stays text. */
export function labelLatex(label: string): string {
  const pieces = piecesOf(label).map((piece) => {
    if ('formula' in piece) return `$${formulaLatex(piece.formula)}$`;
    const text = escapeLatex(piece.text);
    return piece.sign ? `\\text${piece.sign === '^' ? 'super' : 'sub'}script{${text}}` : text;
  });
  return pieces.join('');
}
