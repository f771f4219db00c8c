// Copies danfo's declarations into dist/danfo/, with the members of lib/report/danfo/declarations.ts in place of its
// own, and points the kit's declarations at the copy.
const { mkdirSync, readFileSync, readdirSync, writeFileSync } = require('node:fs');
const { dirname, join, relative, sep } = require('node:path');

const root = join(__dirname, '..', '..');
const FOLDER = join(root, 'dist/danfo');
const MEMBERS = join(root, 'dist/report/danfo/declarations');

/** @param {string} folder */
const declarationsIn = (folder) =>
  readdirSync(folder, { recursive: true, encoding: 'utf8' }).filter((file) => file.endsWith('.d.ts'));

/**
 * @param {string} file
 * @param {string} target
 */
const pathFrom = (file, target) => `./${relative(dirname(file), target).replaceAll(sep, '/')}`;

/**
 * The types of options that danfo borrows from packages that are not installed beside the kit become open ones.
 * @param {string} text
 */
function withoutOtherPackages(text) {
  return text
    .replace(/^import \{(.*)\} from ["'][^.].*$/gm, (_, /** @type {string} */ names) =>
      names
        .split(',')
        .map((name) => `interface ${name.trim()} { [option: string]: any }`)
        .join('\n'),
    )
    .replace(/^import request .*$/m, '')
    .replace('request.RequiredUriUrl & request.CoreOptions', 'object');
}

/**
 * @param {string} text The declaration of a class.
 * @param {string} name The interface that has its new members.
 * @param {string} file Where the declaration will be.
 */
function withMembers(text, name, file) {
  const ts = require('typescript');
  /** @param {string} source */
  const parse = (source) => ts.createSourceFile('a.d.ts', source, ts.ScriptTarget.Latest, true).statements;
  const members = parse(readFileSync(`${MEMBERS}.d.ts`, 'utf8'))
    .filter(ts.isInterfaceDeclaration)
    .filter((found) => [name, 'SharedMembers'].includes(found.name.text))
    .flatMap((found) => [...found.members]);
  const added = new Map(members.map((member) => [member.name?.getText(), member]));
  const [declaration] = parse(text).filter(ts.isClassDeclaration);
  const kept = declaration.members.filter((member) => !added.has(member.name?.getText()));
  const lines = [...added].map(([key, member]) => {
    const comment = member.getFullText().slice(0, member.getLeadingTriviaWidth());
    // The base class has `values` as an accessor, which only an accessor may override.
    return `${comment}${key === 'values' ? 'get values()' : key}: ${name}['${key}'];`;
  });
  const head = text.slice(0, declaration.members.pos).replace(/ implements \w+/, '');
  const body = [...kept.map((member) => member.getFullText()), ...lines]
    .join('')
    .replace('constructor(data:', 'constructor(data?:');
  return `import type { ${name} } from '${pathFrom(file, MEMBERS)}';\n${head}${body}\n}\n`;
}

function copyDeclarations() {
  const source = join(dirname(require.resolve('danfojs-node/package.json')), 'dist');
  for (const path of declarationsIn(source)) {
    const file = join(FOLDER, 'dist', path);
    const [, place, kind] = /(base|src)\/core\/(frame|series)\.d\.ts$/.exec(path.replaceAll(sep, '/')) ?? [];
    let text = withoutOtherPackages(readFileSync(join(source, path), 'utf8'));
    if (place === 'base') text = withMembers(text, kind === 'frame' ? 'FrameMembers' : 'SeriesMembers', file);
    if (place === 'src') text = `export { default } from '../../../danfojs-base/core/${kind}';\n`;
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, text);
  }
}

/** Those who install the kit have no danfojs-node, so no declaration may name it. */
function redirectDeclarations() {
  for (const path of declarationsIn(join(root, 'dist')).filter((file) => !file.startsWith(`danfo${sep}`))) {
    const file = join(root, 'dist', path);
    const text = readFileSync(file, 'utf8');
    const redirected = text.replace(
      /(?<=^(?:import|export) .*from ['"]|import\(['"])danfojs-node(\/[^'"]*)?(?=['"])/gm,
      (_, inner = 'index') => pathFrom(file, join(FOLDER, inner)),
    );
    if (redirected !== text) writeFileSync(file, redirected);
  }
}

module.exports = { copyDeclarations, redirectDeclarations };
