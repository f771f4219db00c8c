import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { writtenHtml } from '../../lib/export/html/written';

test('a written answer keeps its asterisks and its lines, and may still have emphasis, lists and mathematics', () => {
  for (const text of ['2*3*4', 'beta*E_t*x', 'x**2 + y**2', '(a)*(b)*(c)', 'k* and c*', 'a *b*c', 'f(*a*)', '2*x**2*y'])
    assert.equal(writtenHtml(text), `<p>${text}</p>\n`);
  assert.equal(writtenHtml('a = 1\nb = 2'), '<p>a = 1<br>\nb = 2</p>\n');
  assert.equal(writtenHtml('**No**, it *falls*.'), '<p><strong>No</strong>, it <em>falls</em>.</p>\n');
  assert.match(writtenHtml('- $k^* = a*b$\n- `a*b*c`'), /<li><span class="katex[^]*<code>a\*b\*c<\/code>/);

  const term = fc.constantFrom('x', '2', 'E_t', '(1-b)', 'c_{t+1}', 'f(k)');
  const operator = fc.constantFrom('*', '**', ' * ', ' + ', '/');
  const formula = fc.tuple(term, fc.array(fc.tuple(operator, term))).map((parts) => parts.flat(2).join(''));
  fc.assert(
    fc.property(formula, (text) => writtenHtml(text) === `<p>${text}</p>\n`),
    { seed: 1, numRuns: 500 },
  );
});
