// Writes docs/api.md from the doc comments of the exports. TypeDoc reads them, and this file lays them out on one page.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { format, resolveConfig } from 'prettier';
import { Application, DeclarationReflection, makeRecursiveVisitor, ReflectionKind } from 'typedoc';

/** @import { Comment, SignatureReflection, SomeType } from 'typedoc' */

const root = fileURLToPath(new URL('..', import.meta.url));
const PAGE = join(root, 'docs/api.md');
const INTRODUCTION = `# API reference

Everything that \`'dsge-kit'\` exports. \`npm run docs\` generates this page from the doc comments in \`lib/\`, so edit
those. Each example runs once it imports the kit's names that it uses; \`rbc.mod\` is any Dynare file of a growth model.

Most work needs only a few of them.

| To | Use |
| --- | --- |
| Write or read a model | [defineModel](#definemodel), [readDynare](#readdynare) |
| Solve it | [perturb](#perturb), [project](#project) |
| Study the solution | [moments](#moments), [impulseResponses](#impulseresponses), [simulate](#simulate), [eulerErrors](#eulererrors) |
| Bring in data | [readFrame](#readframe), [calibrate](#calibrate) |
| Present the results | [show](#show), [plot](#plot), [exportFigure](#exportfigure), [exportTable](#exporttable) |

These are all the exports:`;

/** The groups of exports, as the comments of the two index files head them. */
function readSections() {
  const source = ['portable', 'index'].map((name) => readFileSync(join(root, `lib/${name}.ts`), 'utf8')).join('\n');
  return [...source.matchAll(/^\/\/ (.*)\n((?:export (?:type )?\{[^}]*\}.*\n)+)/gm)].map(([, title, statements]) => ({
    title,
    names: [...statements.replace(/ from '.*'/g, '').matchAll(/\w+(?=,|\s*\})/g)].map(([name]) => name),
  }));
}

/** @param {readonly { text: string }[]} parts */
const textOf = (parts) => parts.map(({ text }) => text).join('');

/** @param {DeclarationReflection} declaration */
function commentsOf({ comment, getSignature, signatures = [] }) {
  return [comment, getSignature?.comment, ...signatures.map((one) => one.comment)].filter((one) => one !== undefined);
}

/** @param {DeclarationReflection} declaration */
function definitionOf(declaration) {
  const text = [...new Set(commentsOf(declaration).map(({ summary }) => textOf(summary)))].join('\n\n');
  // Outside code, a formula's * and < are no markup.
  return text.trim().replace(/`[^`]*`|^ {4}.*|([*<])/gm, (found, sign) => (sign ? `\\${sign}` : found));
}

/** @param {DeclarationReflection} declaration */
function examplesOf(declaration) {
  const tags = commentsOf(declaration).flatMap((comment) => comment.getTags('@example'));
  return [...new Set(tags.map(({ content }) => textOf(content).replace(/^```\w*\n|\n```$/g, '')))];
}

/** @param {SomeType | undefined} type */
const spell = (type) => String(type).replaceAll('<ArrayBufferLike>', '').replaceAll('"', "'");

/** @param {SignatureReflection} signature */
function callOf(signature) {
  const list = (signature.parameters ?? []).map(({ name, flags, defaultValue, type }) => {
    const label = name === '__namedParameters' ? 'options' : name;
    const isOptional = flags.isOptional || (defaultValue !== undefined && !flags.isRest);
    return `${flags.isRest ? '...' : ''}${label}${isOptional ? '?' : ''}: ${spell(type)}`;
  });
  const call = `${signature.name}${signature.parent.flags.isOptional ? '?' : ''}(${list.join(', ')})`;
  return signature.kindOf(ReflectionKind.ConstructorSignature) ? `new ${call}` : `${call}: ${spell(signature.type)}`;
}

/**
 * How a function, a constant, a member or an alias is declared: a line for each overload.
 * @param {DeclarationReflection} declaration
 */
function shapesOf(declaration) {
  const { name, flags, signatures, getSignature, type = getSignature?.type } = declaration;
  if (signatures) return signatures.map(callOf);
  if (!type) return [];
  const isAlias = declaration.kindOf(ReflectionKind.TypeAlias);
  return [isAlias ? `type ${name} = ${spell(type)}` : `${name}${flags.isOptional ? '?' : ''}: ${spell(type)}`];
}

/**
 * The declarations that the types in a declaration name.
 * @param {DeclarationReflection} declaration
 */
function referencesOf({ type, getSignature, signatures = [] }) {
  /** @type {DeclarationReflection[]} */
  const found = [];
  const visitor = makeRecursiveVisitor({
    reference: ({ reflection }) => void (reflection instanceof DeclarationReflection && found.push(reflection)),
    reflection: ({ declaration }) =>
      void found.push(...[declaration, ...(declaration.children ?? [])].flatMap(referencesOf)),
  });
  const parameters = signatures.flatMap((one) => one.parameters ?? []);
  for (const one of [{ type }, getSignature, ...parameters, ...signatures]) one?.type?.visit(visitor);
  return found;
}

/** @param {DeclarationReflection} declaration */
const isType = (declaration) => declaration.kindOf(ReflectionKind.Interface | ReflectionKind.TypeAlias);

/**
 * Names may differ only in case, which an anchor ignores. So a heading also says what kind of name it has.
 * @param {DeclarationReflection} declaration
 */
function headingOf(declaration) {
  const { name, parent } = declaration;
  if (!parent?.isProject()) return `Unexported ${name}`;
  if (declaration.kindOf(ReflectionKind.Class)) return `Class ${name}`;
  return isType(declaration) ? `Type ${name}` : name;
}

/**
 * The nearest exported types that a type extends, in whole or as a `Partial`.
 * @param {DeclarationReflection} declaration
 * @returns {DeclarationReflection[]}
 */
function parentsOf({ extendedTypes = [] }) {
  return extendedTypes.flatMap((type) => {
    const whole = type.type === 'reference' && type.name === 'Partial' ? type.typeArguments?.[0] : type;
    const parent = whole?.type === 'reference' && whole.reflection;
    if (!(parent instanceof DeclarationReflection)) return [];
    return parent.parent?.isProject() ? [parent] : parentsOf(parent);
  });
}

/** @param {string} heading */
const anchorOf = (heading) => `#${heading.toLowerCase().replace(/,/g, '').replace(/ /g, '-')}`;

/** @param {Iterable<DeclarationReflection>} declarations */
const linksTo = (declarations) =>
  [...declarations].map((one) => `[${one.name}](${anchorOf(headingOf(one))})`).join(', ');

/** @param {string[]} lines */
const fenced = (lines) => (lines.length > 0 ? ['```js', ...lines, '```'].join('\n') : '');

/** @param {DeclarationReflection} member */
function describeMember(member) {
  const shapes = shapesOf(member).map((shape) => `\`${shape}\``);
  const examples = examplesOf(member).map((example) => `\`${example}\``);
  const text = [definitionOf(member), examples.length > 0 ? `For example, ${examples.join(' or ')}.` : ''].join(' ');
  return `- ${shapes.join(' or ')}${text.trim() && ' – '}${text.replace(/\s+/g, ' ')}`;
}

/** @param {DeclarationReflection} declaration */
function describe(declaration) {
  const parents = parentsOf(declaration);
  const inherited = parents.flatMap(({ children = [] }) => children.map(({ name }) => name));
  const members = (declaration.children ?? []).filter(({ name }) => !inherited.includes(name));
  const related = new Set([declaration, ...members].flatMap(referencesOf).filter((one) => one !== declaration));
  const examples = examplesOf(declaration);
  const paragraphs = [
    `### ${headingOf(declaration)}`,
    ...shapesOf(declaration).map((shape) => `\`${shape}\``),
    definitionOf(declaration),
    parents.length > 0 && `It has all that ${linksTo(parents)} has${members.length > 0 ? ', and:' : '.'}`,
    members.map(describeMember).join('\n'),
    fenced(examples),
    related.size > 0 && `See ${linksTo(related)}.`,
  ];
  return { text: paragraphs.filter(Boolean).join('\n\n'), related };
}

/** The text of the page, and what it says of each export. */
export async function buildReference() {
  const application = await Application.bootstrapWithPlugins({ options: join(root, 'typedoc.json') });
  const project = await application.convert();
  if (!project?.children) throw new Error('TypeDoc could not read lib/index.ts.');
  const exported = project.children.filter((one) => !one.kindOf(ReflectionKind.Module));

  const sections = readSections().map(({ title, names }) => ({
    title,
    entries: exported
      .filter(({ name }) => names.includes(name))
      .sort((a, b) => Number(isType(a)) - Number(isType(b)) || a.name.localeCompare(b.name, 'en')),
  }));
  // The loop also visits what it adds to the set.
  const reachable = new Set(exported);
  for (const declaration of reachable) describe(declaration).related.forEach((one) => reachable.add(one));
  const supporting = [...reachable].slice(exported.length).sort((a, b) => a.name.localeCompare(b.name, 'en'));

  const contents = sections.map(({ title, entries }) => {
    return `- [${title}](${anchorOf(title)}): ${linksTo(entries.filter((one) => !isType(one)))}`;
  });
  const body = [...sections, { title: 'Types that the exports use', entries: supporting }].flatMap(
    ({ title, entries }) => [`## ${title}`, ...entries.map((one) => describe(one).text)],
  );
  const text = [INTRODUCTION, contents.join('\n'), ...body].join('\n\n');
  return {
    page: await format(text, { ...(await resolveConfig(PAGE)), filepath: PAGE }),
    exports: exported.map((one) => ({
      name: one.name,
      definition: definitionOf(one),
      examples: examplesOf(one),
    })),
  };
}

if (process.argv[1] === fileURLToPath(import.meta.url)) writeFileSync(PAGE, (await buildReference()).page);
