import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { mkdirSync, readFileSync, readdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { test } from 'node:test';
import ts from '@tslab/typescript-for-tslab';
import { danfo as loadDanfo } from '../../lib/report/danfo';
import { assertAllClose, root, temporaryFolder } from '../helpers';

const danfo = loadDanfo();
const frame = () => new danfo.DataFrame({ a: [1, 3, 4], b: [2, 5, 9] });

/** A project that has the kit, with its danfo under both names. */
function projectWith(context, name, code) {
  const folder = temporaryFolder(context);
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(root, join(folder, 'node_modules/dsge-kit'), 'junction');
  symlinkSync(join(root, 'dist/danfo'), join(folder, 'node_modules/danfojs-node'), 'junction');
  writeFileSync(join(folder, name), code);
  return join(folder, name);
}

test('arithmetic loads neither TensorFlow nor any package of danfo’s', () => {
  assert.equal(frame().mul(2).column('b').sum(), 32);
  assert.deepEqual(
    Object.keys(require.cache).filter((file) => /tensorflow|danfojs-node|xlsx/.test(file)),
    [],
  );
});

test('a program gets the kit’s own copy under either name', (context) => {
  const code = `import { DataFrame } from 'danfojs-node';
    import * as danfo from 'dsge-kit/danfo';
    import { tabulate } from 'dsge-kit';
    const tripled = tabulate({ y: { sd: 0.51 } }).mul(3);
    console.log(tripled instanceof DataFrame, DataFrame === danfo.DataFrame, tripled.toCSV());`;
  const { stdout, stderr } = spawnSync(process.execPath, [projectWith(context, 'a.mjs', code)], { encoding: 'utf8' });
  assert.equal(stderr + stdout, 'true true sd\n1.53\n\n');
});

test('everyday calls pass the checks of tslab’s compiler, and so do danfo’s declarations', (context) => {
  const code = `import { concat, DataFrame, Series } from 'dsge-kit/danfo';
    import { readFrame, show } from 'dsge-kit';
    const us = readFrame('data/us-quarterly.csv');
    const growth: DataFrame = us.div(us.column('population'), { axis: 0 }).applyMap(Math.log).diff().dropNa();
    show(growth.sub(growth).abs().sortValues('output').tail(3).T.groupby(['1960Q1']).mean());
    const numbers: number[] = growth.column('output').map((x) => 100 * x).values;
    const ratio: number = us.at('1959Q1', 'output') / us.values[0][1];
    const range: Series = us.apply((cells) => Math.max(...cells), { axis: 0 });
    us.addColumn('t', new Float64Array(203)).query(us.column('method').eq('Linear')).toCSV().trim();
    concat({ dfList: [us, new Series(numbers)], axis: 1 });
    // @ts-expect-error
    us.sub('one');`;
  const options = {
    strict: true,
    lib: ['lib.es2022.d.ts'],
    types: ['node'],
    typeRoots: [join(root, 'node_modules/@types')],
  };
  const program = ts.createProgram([projectWith(context, 'a.ts', code)], {
    ...options,
    target: ts.ScriptTarget.ES2022,
    module: ts.ModuleKind.CommonJS,
    esModuleInterop: true,
  });
  const files = program.getSourceFiles().filter(({ fileName }) => /danfo|\/a\.ts$/.test(fileName));
  const faults = files.flatMap((file) => program.getSemanticDiagnostics(file));
  assert.equal(ts.formatDiagnostics(faults, ts.createCompilerHost({})), '');
  assert.ok(!files.some(({ fileName }) => fileName.includes('node_modules/danfojs-node')));
});

test('no compiled file needs the package danfojs-node, which users do not have', () => {
  const files = readdirSync(join(root, 'dist'), { recursive: true, encoding: 'utf8' }).filter(
    (file) => /\.(js|d\.ts)$/.test(file) && !/^danfo|bundles/.test(file),
  );
  const needsIt = /^(import|export) .*from ['"]danfojs-node|(require|import)\(['"]danfojs-node/m;
  assert.deepEqual(
    files.filter((file) => needsIt.test(readFileSync(join(root, 'dist', file), 'utf8'))),
    [],
  );
});

test('every method that needs TensorFlow works, and prints nothing', async (context) => {
  const printed = ['warn', 'log', 'error'].map((name) => context.mock.method(console, name));
  const flat = ({ values }) => values.flat();
  assert.deepEqual(frame().tensor.sum(0).arraySync(), [8, 16]);
  assertAllClose(flat(new danfo.MinMaxScaler().fitTransform(frame())), [0, 0, 2 / 3, 3 / 7, 1, 1], 1e-6);
  assertAllClose(new danfo.StandardScaler().fitTransform([1, 3]), [-1, 1], 1e-6);

  const tensor = danfo.tensorflow.tensor2d([[1, 2]]);
  assert.ok(tensor instanceof danfo.tensorflow.Tensor && Object.keys(danfo.tensorflow).includes('tensor2d'));
  assert.deepEqual(new danfo.DataFrame(tensor).values, [[1, 2]]);
  assert.deepEqual(
    printed.flatMap(({ mock }) => mock.calls),
    [],
  );
});

test('the methods that need its other packages work', async (context) => {
  assert.deepEqual(new danfo.Series([1, 3, 3]).mode(), [3]);
  assert.match(frame().toString(), /║ 2 +│ 4 +│ 9/);
  const folder = temporaryFolder(context);
  for (const [file, write, read] of [
    ['a.csv', danfo.toCSV, danfo.readCSV],
    ['a.json', danfo.toJSON, danfo.readJSON],
    ['a.xlsx', danfo.toExcel, danfo.readExcel],
  ]) {
    write(frame(), { filePath: join(folder, file) });
    assert.deepEqual((await read(join(folder, file))).values, frame().values);
  }
  const rows = [];
  await new Promise((resolve) => danfo.streamJSON(join(folder, 'a.json'), (row) => rows.push(row) === 3 && resolve(0)));
  assert.deepEqual(
    rows.flatMap((row) => row.values),
    frame().values,
  );
});

test('danfo reads a file from an address', async (context) => {
  const files = { '/a.csv': frame().toCSV().trim(), '/a.json': JSON.stringify(frame()) };
  const server = createServer(({ url }, reply) =>
    reply.writeHead(files[url] ? 200 : 404, { connection: 'close' }).end(files[url]),
  );
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  context.after(() => server.close());
  const address = `http://127.0.0.1:${server.address().port}`;
  assert.deepEqual((await danfo.readCSV(`${address}/a.csv`)).values, frame().values);
  assert.deepEqual((await danfo.readJSON(`${address}/a.json`)).values, frame().values);
  await assert.rejects(danfo.readCSV(`${address}/none.csv`), /404/);
});
