// Turns the kit's declarations into the completions and help of the pages' editor: `Help` in lib/browser/protocol.ts.
const { join, relative } = require('node:path');
const ts = require('typescript');

/** How many steps from an export the members of a type are followed, as in `perturb(model).model.with`. */
const DEEPEST = 3;
const LONGEST_SIGNATURE = 300;

/** @param {string} root */
function kitProgram(root) {
  const options = { lib: ['lib.es2020.d.ts'], types: [], target: ts.ScriptTarget.ES2022, module: ts.ModuleKind.Node16 };
  const host = ts.createCompilerHost(options);
  // Other packages' types would take most of the time, and only their names are shown.
  host.resolveModuleNameLiterals = (names, file) =>
    names.map(({ text }) =>
      text.startsWith('.') && !/\/danfo\/(dist|index)/.test(text)
        ? ts.resolveModuleName(text, file, options, host)
        : { resolvedModule: undefined },
    );
  return ts.createProgram([join(root, 'dist/index.d.ts')], options, host);
}

/**
 * @param {string} root
 * @returns {{ text: string, inputs: string[] }} The help as JSON, and the files that it was read from.
 */
function describeKit(root) {
  const program = kitProgram(root);
  const checker = program.getTypeChecker();
  const files = program.getSourceFiles().filter((file) => !program.isSourceFileDefaultLibrary(file));
  /** @type {{ type: ts.Type, members: ts.Symbol[], depth: number }[]} */
  const found = [];

  /** @param {ts.Symbol} member */
  const isOffered = ({ declarations: [declaration] = [] }) =>
    declaration !== undefined &&
    files.includes(declaration.getSourceFile()) &&
    !(ts.getCombinedModifierFlags(declaration) & ts.ModifierFlags.NonPublicAccessibilityModifier);

  /**
   * @param {ts.Type} whole
   * @param {number} depth
   * @returns {number | undefined} Where the type's members will be in the list of types, if it has any.
   */
  function positionOf(whole, depth) {
    const known = found.findIndex(({ type }) => type === whole);
    if (known >= 0) return known;
    const members = (whole.isUnion() ? whole.types : [whole]).flatMap((part) => part.getProperties()).filter(isOffered);
    return members.length === 0 || depth > DEEPEST ? undefined : found.push({ type: whole, members, depth }) - 1;
  }

  /**
   * @param {ts.Symbol} symbol
   * @param {number} depth
   */
  function entryOf(symbol, depth) {
    const isValue = symbol.flags & ts.SymbolFlags.Value;
    const type = isValue ? checker.getTypeOfSymbol(symbol) : checker.getDeclaredTypeOfSymbol(symbol);
    const [call] = [...type.getCallSignatures(), ...type.getConstructSignatures()];
    const shape = call ? checker.signatureToString(call) : isValue ? `: ${checker.typeToString(type)}` : '';
    const optional = symbol.flags & ts.SymbolFlags.Optional ? '?' : '';
    const example = symbol.getJsDocTags(checker).find(({ name }) => name === 'example');
    return {
      kind: !isValue ? 'type' : call ? 'function' : 'constant',
      signature: `${optional}${shape}`.slice(0, LONGEST_SIGNATURE),
      text: ts.displayPartsToString(symbol.getDocumentationComment(checker)),
      example: example && ts.displayPartsToString(example.text),
      result: positionOf(call ? call.getReturnType() : type, depth),
      parameters: call?.parameters.map((parameter) => positionOf(checker.getTypeOfSymbol(parameter), depth) ?? null),
    };
  }

  const index = /** @type {ts.SourceFile} */ (program.getSourceFile(program.getRootFileNames()[0]));
  const names = checker
    .getExportsOfModule(/** @type {ts.Symbol} */ (checker.getSymbolAtLocation(index)))
    .map((name) => {
      return [name.name, entryOf(name.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(name) : name, 1)];
    });
  const types = [];
  // Describing the members of one type finds further types.
  for (const { members, depth } of found)
    types.push(members.map((member) => [member.name, entryOf(member, depth + 1)]));
  return { text: JSON.stringify({ names, types }), inputs: files.map(({ fileName }) => relative(root, fileName)) };
}

module.exports = { describeKit };
