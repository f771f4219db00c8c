import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { parseDynare, readDynare } from '../../lib/dynare/read';
import { perturb } from '../../lib/solvers/perturbation/perturb';
import { assertClose, root, temporaryFolder, warningsOf } from '../helpers';
import { assertSameResults, autoregression, quietly, read, resultsOf } from './helpers';

// expected.json is Dynare 5.3's output, from scripts/dynare-fixtures.cjs.
const folder = join(root, 'tests/fixtures/dynare');
const expected = JSON.parse(readFileSync(join(folder, 'expected.json'), 'utf8'));
const fixture = (name, options = {}) => quietly(() => readDynare(join(folder, `${name}.mod`), options));
const defaultsOf = (model) => model.structure.specification.defaults;

for (const name of Object.keys(expected)) {
  test(`${name}.mod has Dynare's steady state and impulse responses`, () => {
    assertSameResults(resultsOf(fixture(name)), expected[name], 1e-9);
  });
}

test("long leads have Dynare's correction for risk at order 2", () => {
  const { steadyState, risk } = expected['long-dates'];
  const values = perturb(fixture('long-dates')).at();
  assert.ok(Math.abs(risk.p) > 1e-3);
  for (const name of Object.keys(risk)) assertClose(values[name], steadyState[name] + risk[name], 1e-12, name);
});

test('labels and equation names are kept as text', () => {
  const { labels, equations } = fixture('declarations').structure.specification;
  assert.deepEqual(labels.get('c'), { latex: 'C_{\\%}', description: 'consumption; 50% // of it' });
  assert.equal(labels.get('e').description, 'productivity /* shock');
  assert.deepEqual([equations[0].name, equations[0].place], ['Euler; tagged', 'line 23']);
});

test('the first stoch_simul gives the defaults', () => {
  const withCommand = (command) => defaultsOf(read(autoregression().replace('stoch_simul(order=1);', command)));
  assert.deepEqual(withCommand('stoch_simul;'), { order: 2, irf: 40 });
  assert.deepEqual(withCommand('stoch_simul(ORDER=3, irf=0, pruning, loglinear) y; stoch_simul(order=1);'), {
    order: 3,
    irf: 0,
    pruning: true,
    logs: true,
  });
  assert.deepEqual(withCommand('options_.order = 3;\noptions_.pruning = true;\nstoch_simul;'), {
    order: 2,
    irf: 40,
    pruning: true,
  });
  assert.deepEqual(withCommand(''), {});
  assert.equal(defaultsOf(fixture('linear')).order, 1);
});

test('a changed parameter carries those derived from it, the shocks and the steady state', () => {
  const edited = readFileSync(join(folder, 'closed-form.mod'), 'utf8').replace('hours = 1/3', 'hours = 0.2');
  const changed = fixture('closed-form').with({ hours: 0.2 });
  assert.deepEqual(changed.parameters, read(edited).parameters);
  assert.deepEqual(resultsOf(changed), resultsOf(read(edited)));
  assert.notEqual(changed.covariance[0], fixture('closed-form').covariance[0]);
  assert.throws(() => changed.with({ chi: 1 }), /the steady state computes it/);
  const throughHelper = read(autoregression('parameters half;\nhalf = 0.2;\ntwice = 2*half;\nrho = twice;'));
  assert.equal(throughHelper.with({ half: 0.4 }).parameters.rho, 0.8);
});

test('the caller may give what the file does not', () => {
  const text = autoregression("set_param_value('rho', rand);");
  assert.equal(read(text, { parameters: { rho: 0.7 } }).with({}).parameters.rho, 0.7);
  assert.throws(() => read(autoregression(), { parameters: { roh: 0.7 } }), /Did you mean "rho"/);
  assert.equal(read(autoregression('rho = @{given};'), { define: { given: 0.25 } }).parameters.rho, 0.25);
});

test("a macro variable of the caller's that has no effect is named", () => {
  const warningsWith = (text, define) => warningsOf(() => parseDynare(autoregression(text), { define })).join();
  assert.match(warningsWith('@#define n = 1', { n: 0 }), /own @#define of n \(line 5\) wins over yours/);
  assert.match(
    warningsWith('@#define size = 1', { sise: 0 }),
    /sise that you define is never read. Did you mean "size"/,
  );
  for (const text of ['@#ifndef n\n@#define n = 1\n@#endif', '@#define n = n + 1', '@#define n = 0\nrho = @{n};'])
    assert.equal(warningsWith(text, { n: 0 }), '', text);
});

test('every encoding and line ending gives the same model', (context) => {
  const text = autoregression("// Galí\nparameters b (long_name='Galí');\nb = 1; % é\nrho = 0.75;");
  const file = join(temporaryFolder(context), 'model.mod');
  for (const ending of ['\n', '\r\n', '\r']) {
    const lines = text.replaceAll('\n', ending);
    for (const bytes of [
      Buffer.from(lines),
      Buffer.from(`\ufeff${lines}`),
      Buffer.from(lines, 'latin1'),
      Buffer.from(`\ufeff${lines}`, 'utf16le'),
    ]) {
      writeFileSync(file, bytes);
      const model = readDynare(file);
      assert.equal(model.parameters.rho, 0.75);
      assert.equal(model.structure.specification.labels.get('b').description, 'Galí');
    }
  }
});

test('what is skipped gets one notice, and a plain file none', () => {
  assert.deepEqual(
    warningsOf(() => parseDynare(autoregression('helper = 2;\nsteady; check;'))),
    [],
  );
  const text = autoregression(
    'disp(1)\nvarobs y;\nverbatim;\n  system("x");\nend;',
    'plot(y)\nrplot y;\n/* never closed',
  );
  assert.deepEqual(
    warningsOf(() => parseDynare(text)),
    [
      'model.mod: Skipped, and not run: MATLAB (line 5 and 1 more), varobs (line 6), verbatim (line 7), rplot (line 12).',
    ],
  );
});

test('MATLAB that the model does not depend on is harmless', () => {
  for (const [middle, rho] of [
    ['parameters spare;\nspare = fzero(@f, 1);', 0.5],
    ["load data\nset_param_value('rho', r);\nrho = 0.25;", 0.25],
    ['x = rand;\nx = 0.5^2;\nrho = x;', 0.25],
    ['for i = 1:2, if i > 1, x(i) = 1; end, end\nrho = 0.25;', 0.25],
    ["x = y'; s = 'if'; z = x(end);\nrho = 0.25;", 0.25],
    ["disp('set_param_value(rho)')", 0.5],
    ['x = M_.params(1) == 2;', 0.5],
  ]) {
    assert.equal(read(autoregression(middle)).parameters.rho, rho, middle);
  }
});

test('with no stoch_simul the model is taken before estimation', () => {
  assert.equal(
    read(autoregression('estimation(datafile=x);\nrho = 0.1;').replace(/stoch_simul.*/, '')).parameters.rho,
    0.5,
  );
});

test('a steady state that MATLAB would solve for is searched for, with a notice', () => {
  const text = `var h k; varexo e; parameters a; a = 3;
    model; h^3 = a + e; k = 2*h(-1); end;
    steady_state_model; h = helper(a); k = 2*h; end; steady;`;
  assert.match(warningsOf(() => parseDynare(text))[0], /gets h from a MATLAB function/);
  assertClose(read(text).steadyState().k, 2 * Math.cbrt(3), 1e-12);
  assert.throws(() => read(text.replace('k = 2*h; end', 'k = 2*h; a = k; end')), /line 3: The model depends on helper/);
});

test('a later guess may build on an earlier steady state', () => {
  const text = 'var y; parameters a; a = 4; model; y^2 = a; end; initval; y = 1; end; steady; endval; y = -y; end;';
  assertClose(read(text).steadyState().y, -2, 1e-12);
});

test('steady(nocheck) keeps a point that is no steady state, and says so', () => {
  const text = 'var y; varexo e; model; y = y(-1) + 0.1 + e; end; steady_state_model; y = 2; end; steady(nocheck);';
  assert.match(warningsOf(() => assert.equal(read(text).steadyState().y, 2))[0], /unchecked, but equation 1/);
  assert.throws(() => read(text.replace('(nocheck)', '')).steadyState(), /given steady state is wrong: equation 1/);
});

test('var(log) adds the log of a variable, and leaves first-order responses alone', () => {
  const text = readFileSync(join(folder, 'loglinear.mod'), 'utf8').replace(' loglinear,', '');
  const logged = resultsOf(read(text.replace('var c k a;', 'var(log) c k; var a;')));
  assertSameResults(logged, resultsOf(read(text)), 1e-10);
  assertClose(logged.steadyState.LOG_k, Math.log(logged.steadyState.k), 1e-12);
});

test('names may be declared in the model block, or change their type', () => {
  const inline = read("model; [endogenous='y'] y = rho*z(-1); z|e = rho|p + e|x; end; rho = 3;");
  assert.deepEqual(inline.steadyState(), { y: 9, z: 3 });
  const flipped = read(
    'var y; parameters a; change_type(var) a; change_type(parameters) y; y = 4; model; y = 2*a; end;',
  );
  assert.deepEqual(flipped.steadyState(), { a: 2 });
});

test('the steady state of a shock is its initval', () => {
  const model = read('var y; varexo e; model; y = e + 2*steady_state(e); end; initval; e = 1; end;');
  assert.deepEqual([model.steadyState().y, model.with({ e_mean: 2 }).steadyState().y], [3, 6]);
});

test('the covariance may be a matrix: Sigma_e, or vcov as for dynare++', () => {
  for (const matrix of ['Sigma_e = [4 -1; 9];', 'Sigma_e = [4; -1, (3^2)];', 'vcov = [4 -1;\n-1 9\n];']) {
    assert.deepEqual([...read(`var y; varexo a b; model; y = a + b; end;\n${matrix}`).covariance], [4, -1, -1, 9]);
  }
});

test("the guide's example has the values that the guide quotes", () => {
  const model = readDynare(join(root, 'docs/habit.mod'));
  const guide = readFileSync(join(root, 'docs/your-model.md'), 'utf8');
  const slump = { 'k(-1)': 26, 'c(-1)': 2.18, z: -0.04 };
  const [linear, fifth] = [1, 5].map((order) => perturb(model, { order }).at(slump).c.toFixed(4));
  assert.ok(guide.includes(`${linear} at first order, and ${fifth} by Chebyshev`));
});

test('plain MATLAB that sets a parameter is read, and formulas follow it', () => {
  for (const [middle, rho] of [
    ["set_param_value('rho', 0.9);", 0.9],
    ['M_.params(1) = 0.6;', 0.6],
    ["set_param_value('rho', rho/2)\nset_param_value('rho', M_.params(1) + rho/2)", 0.375],
    ['x = 2==2<3;\nrho = x/4;', 0.25],
    ['rho = 2^-1^2;', 0.5],
    ['x = 2^-1^2;\nrho = x;', 0.25],
  ]) {
    assert.deepEqual(
      warningsOf(() => assert.equal(parseDynare(autoregression(middle)).parameters.rho, rho, middle)),
      [],
    );
  }
  const quantile = read(autoregression('parameters p;\np = 0.25;\nrho = -norminv(p, 0, 1);'));
  assertClose(quantile.parameters.rho, 0.6744897501960817, 1e-15);
  assertClose(quantile.with({ p: 0.5 }).parameters.rho, 0, 0);
});

test('saved values are loaded from beside the model, and a bad line is named', (context) => {
  const folder = temporaryFolder(context);
  const load = (saved) => {
    writeFileSync(join(folder, 'saved.txt'), saved);
    return parseDynare(autoregression("load_params_and_steady_state('saved.txt');"), { file: join(folder, 'm.mod') });
  };
  assert.equal(load('rho 7.0e-01\r\ny 0\r\nAUX_ENDO_LAG_0_1 0\r\n').parameters.rho, 0.7);
  assert.match(warningsOf(() => load('roh 0.7')).join(), /undeclared names: roh/);
  assert.throws(() => load('y 0\nrho 0,7'), /Line 2 of saved\.txt must be a name and a number/);
});

test('a later surprise does not move the steady state', () => {
  const text = autoregression('endval(learnt_in=3); e = 1; end;');
  assert.match(warningsOf(() => assert.equal(parseDynare(text).steadyState().y, 0)).join(), /endval with learnt_in/);
});

test('an option is honoured, harmless, or named', () => {
  const warningsWith = (command) =>
    warningsOf(() => parseDynare(autoregression().replace('stoch_simul(order=1);', command))).join();
  assert.equal(warningsWith('stoch_simul(hp_filter=1600, qz_criterium=1.1, nograph, TeX, dr=cycle_reduction) y;'), '');
  for (const [command, message] of [
    ['stoch_simul(spectral_density);', /spectral_density \(line 6\) is not applied/],
    ['model_options(brand_new);', /brand_new \(line 6\) is not applied/],
    ['steady(brand_new=1);', /brand_new .* is not applied/],
    ['shocks(brand_new); end;', /brand_new .* is not applied/],
    ['simul(periods=2, homotopy_max_completion_share=0.5);', /homotopy_max_completion_share .* is not applied/],
    ['if flag\nstoch_simul;\nend', /is run once, whatever the MATLAB "if" says/],
    ['stoch_simul(hp_filtr=1600);', /misspelling of hp_filter/],
    ['stoch_simul(one_sided_hp_filter=1600);', /needs periods/],
    ['stoch_simul(hp_filter=1600, bandpass_filter);', /only one filter/],
    ['stoch_simul(ar=-1);', /ar .* must be a whole number/],
    ['stoch_simul(conditional_variance_decomposition=[0 1e9]);', /horizons from 1/],
    ['options_.hp_filter = lambda;\nstoch_simul;', /options_\.hp_filter .* is not applied/],
    ['stoch_simul(irf_shocks=(u)) yy;', /"yy" .* is no variable.*"u" .* is no shock/],
  ]) {
    assert.match(warningsWith(command), message);
  }
});
