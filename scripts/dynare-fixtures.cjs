// Runs Dynare under Octave on .mod files, and prints its numbers at the first stoch_simul of each as JSON.
// That command must be of order 1 or 2, and stand at the start of a line.
// usage: node scripts/dynare-fixtures.cjs tests/fixtures/dynare/*.mod > tests/fixtures/dynare/expected.json
const { spawnSync } = require('node:child_process');
const { cpSync, existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } = require('node:fs');
const { tmpdir } = require('node:os');
const { basename, dirname, join } = require('node:path');

const REPORT = `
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
file = fopen('result.json', 'w'); fputs(file, jsonencode(result)); fclose(file);
end;
`;

/**
 * @param {string} file
 * @returns {unknown} What Dynare reports for the file.
 */
function run(file) {
  const folder = mkdtempSync(join(tmpdir(), 'dsge-kit-dynare-'));
  try {
    cpSync(dirname(file), folder, { recursive: true });
    const text = readFileSync(file, 'latin1');
    const match = /^\s*stoch_simul[^;]*;/m.exec(text);
    if (!match) throw new Error(`${file} has no stoch_simul.`);
    const { index, 0: command } = match;
    const tight = '\noptions_.solve_tolf = 1e-11; options_.solve_tolx = 1e-13; options_.nograph = true;\n';
    const head = text.slice(0, index + command.length).replace(/^model\b/m, `${tight}model`);
    // MATLAB needs the name of a file to be that of no function of its own.
    const name = `check_${basename(file).replaceAll('-', '_')}`;
    writeFileSync(join(folder, name), head + REPORT, 'latin1');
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
  .slice(2)
  .map((file) => `  "${basename(file, '.mod')}": ${JSON.stringify(run(file) ?? null)}`);
console.log(`{\n${lines.join(',\n')}\n}`);
