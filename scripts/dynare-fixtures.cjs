// Runs Dynare under Octave on .mod files, and prints its numbers for each as JSON. A stoch_simul or
// perfect-foresight solver counts if it stands at the start of a line.
// usage: node scripts/dynare-fixtures.cjs tests/fixtures/dynare/*.mod > tests/fixtures/dynare/expected.json
//        node scripts/dynare-fixtures.cjs --report tests/fixtures/dynare/reports/*.mod > tests/fixtures/dynare/reports/expected.json
// Without --report it gives the steady state and the first-order responses at the first command. With it, it gives what
// the commands report, as `runs` if there are several, and Dynare simulates with the kit's own draws, which needs a build.
const { spawnSync } = require('node:child_process');
const { cpSync, existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } = require('node:fs');
const { tmpdir } = require('node:os');
const { basename, dirname, join } = require('node:path');

const isReport = process.argv[2] === '--report';

const RESPONSES = `
verbatim;
names = M_.endo_names(1:M_.orig_endo_nbr);
byName = @(values) cell2struct(num2cell(values(1:numel(names))), names, 1);
result = struct('steadyState', byName(oo_.dr.ys));
if options_.loglinear, result.steadyState = byName(exp(oo_.dr.ys)); end
if isfield(oo_.dr, 'ghs2'), risk(oo_.dr.order_var, 1) = oo_.dr.ghs2/2; result.risk = byName(risk); end
factor = chol(M_.Sigma_e + 1e-30*eye(M_.exo_nbr))';
options_.order = 1;
for j = find(diag(M_.Sigma_e) > 0)'
  paths = irf(M_, options_, oo_.dr, factor(:, j), 12, 0, 1, 1);
  result.irf.(M_.exo_names{j}) = cell2struct(num2cell(paths(1:numel(names), :), 2), names, 1);
end
`;

const REPORT = `
verbatim;
names = M_.endo_names(1:M_.orig_endo_nbr);
named = @(values, keys) cell2struct(num2cell(values, 2), keys, 1);
nested = @(values, rows, columns) cell2struct(cellfun(@(row) named(row', columns), num2cell(values, 2), 'UniformOutput', false), rows, 1);
result = struct();
if ~isempty(residuals), result.residuals = cellfun(@(z) num2cell(z(1:M_.orig_eq_nbr)), residuals, 'UniformOutput', false); end
if exist('checked', 'var'), result.eigenvalues = num2cell(sort(abs(checked))); end
if solvesPath
  if ~oo_.deterministic_simulation.status, error('Dynare found no path.'); end
  result.path = named(oo_.endo_simul(1:numel(names), M_.maximum_lag + 1:M_.maximum_lag + options_.periods), names);
  if M_.maximum_lag, result.start = named(oo_.endo_simul(1:numel(names), M_.maximum_lag), names); end
else
  shown = oo_.var_list; [~, at] = ismember(shown, M_.endo_names); dr = oo_.dr; rows = dr.inv_order_var(at);
  if options_.order <= 2
    states = M_.endo_names(dr.order_var(M_.nstatic + (1:M_.nspred)));
    for i = 1:numel(states)
      own = find(strcmp(states{i}, M_.endo_names)); states{i} = [states{i} '(-1)'];
      for aux = M_.aux_vars
        if aux.endo_index == own && aux.type == 1, states{i} = sprintf('%s(%d)', M_.endo_names{aux.orig_index}, aux.orig_lead_lag - 1); end
        if aux.endo_index == own && aux.type == 3, states{i} = sprintf('%s(%d)', M_.exo_names{aux.orig_index}, aux.orig_lead_lag - 1); end
      end
    end
    inputs = [states; M_.exo_names]; labels = [{'Constant'}; inputs]; terms = [dr.ys(at), dr.ghx(rows, :), dr.ghu(rows, :)];
    if options_.order == 2 && isfield(dr, 'ghs2')
      terms(:, 1) = terms(:, 1) + dr.ghs2(rows)/2; labels{end + 1} = '(correction)'; terms(:, end + 1) = dr.ghs2(rows)/2;
      m = M_.nspred; k = M_.exo_nbr;
      for i = 1:m + k, for j = i:m + k
        if j <= m, term = dr.ghxx(rows, (i - 1)*m + j); elseif i <= m, term = dr.ghxu(rows, (i - 1)*k + j - m); else, term = dr.ghuu(rows, (i - m - 1)*k + j - m); end
        labels{end + 1} = [inputs{i} ',' inputs{j}]; terms(:, end + 1) = term/(1 + (i == j));
      end, end
    end
    result.policy = nested(terms', labels, shown);
  end
  if isfield(oo_, 'var')
    deviations = sqrt(diag(oo_.var));
    moments = struct('mean', named(oo_.mean, shown), 'standardDeviation', named(deviations, shown));
    moments.correlation = nested(oo_.var./(deviations*deviations'), shown, shown);
    if options_.ar > 0 && isfield(oo_, 'autocorr'), moments.autocorrelation = named(cell2mat(cellfun(@diag, oo_.autocorr, 'UniformOutput', false)), shown); end
    if isfield(oo_, 'skewness') && options_.periods > 0, moments.skewness = named(oo_.skewness, shown); moments.kurtosis = named(oo_.kurtosis, shown); end
    if isfield(oo_, 'variance_decomposition'), moments.varianceDecomposition = nested(oo_.variance_decomposition, shown, M_.exo_names); end
    if isfield(oo_, 'conditional_variance_decomposition')
      for i = 1:numel(options_.conditional_variance_decomposition)
        shares = reshape(100*oo_.conditional_variance_decomposition(:, i, :), numel(shown), []);
        moments.conditionalVarianceDecomposition.(num2str(options_.conditional_variance_decomposition(i))) = nested(shares, shown, M_.exo_names);
      end
    end
    result.moments = moments;
  end
  if options_.relative_irf, result.responses = oo_.irfs; end
end
`;

const KEEP = `runs{end + 1} = result; residuals = {}; clear checked;
end;
`;

const SAVE = `verbatim;
if numel(runs) > 1, result = struct('runs', {runs}); end
file = fopen('result.json', 'w'); fputs(file, jsonencode(result)); fclose(file);
end;
`;

/** Stands in for Octave's randn, with the numbers of draws.txt. */
const RANDN = `function x = randn(varargin)
  if ischar(varargin{1}), return; end
  x = builtin('randn', varargin{:});
  draws = load('draws.txt'); count = min(numel(x), numel(draws)); x(1:count) = draws(1:count);
end
`;

/**
 * @param {string} text
 * @returns {string} The file up to the last command that counts, with tight tolerances and the code that saves the results.
 */
function instrumented(text) {
  const command = isReport ? /^\s*(stoch_simul|simul|perfect_foresight_solver)\b[^;]*;/gm : /^\s*stoch_simul[^;]*;/gm;
  const last = [...text.matchAll(command)].at(isReport ? -1 : 0);
  if (!last) throw new Error('The file has no command to run.');
  const tight = `options_.solve_tolf = 1e-11; options_.solve_tolx = 1e-13; options_.nograph = true;
options_.dynatol.f = 1e-11; options_.dynatol.x = 1e-11; residuals = {}; runs = {}; solvesPath = ${!last[0].includes('stoch_simul')};\n`;
  const head = text
    .slice(0, last.index + last[0].length)
    .replace(command, (own) => `${own}${isReport ? REPORT : RESPONSES}${KEEP}`)
    .replace(/^\s*resid\b[^;]*;/gm, '\nverbatim;\nresiduals{end + 1} = resid();\nend;')
    .replace(/^\s*check\b[^;]*;/gm, '$&\nchecked = oo_.dr.eigval;');
  // Dynare reads its own options from the first line alone.
  return `${head.replace(/^(.*--\+.*\n)?/, (options) => options + tight)}${SAVE}`;
}

/**
 * @param {string} file
 * @returns {unknown} What Dynare reports for the file.
 */
function run(file) {
  const folder = mkdtempSync(join(tmpdir(), 'dsge-kit-dynare-'));
  try {
    cpSync(dirname(file), folder, { recursive: true });
    if (isReport) {
      const random = require('../dist').randomStream(0, 0);
      writeFileSync(join(folder, 'draws.txt'), Array.from({ length: 100_000 }, () => random.normal()).join('\n'));
      writeFileSync(join(folder, 'randn.m'), RANDN);
    }
    // MATLAB needs the name of a file to be that of no function of its own.
    const name = `check_${basename(file).replaceAll('-', '_')}`;
    writeFileSync(join(folder, name), instrumented(readFileSync(file, 'latin1')), 'latin1');
    const octave = spawnSync('octave-cli', ['--eval', `dynare ${name} nolog`], {
      cwd: folder,
      encoding: 'utf8',
    });
    const result = join(folder, 'result.json');
    if (existsSync(result)) return JSON.parse(readFileSync(result, 'utf8'));
    process.exitCode = 1;
    console.error(`${file}: ${octave.error?.message ?? octave.stdout.slice(-600) + octave.stderr.slice(-600)}`);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

const lines = process.argv
  .slice(isReport ? 3 : 2)
  .map((file) => `  "${basename(file, '.mod')}": ${JSON.stringify(run(file) ?? null)}`);
console.log(`{\n${lines.join(',\n')}\n}`);
