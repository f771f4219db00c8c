import { dirname } from 'node:path';
import type * as TypeScript from '@tslab/typescript-for-tslab';
import { packageFolder, requireFromTslab, typePaths } from './packages';

const COMPILER = '@tslab/typescript-for-tslab';
/** The file in which tslab declares what earlier cells defined. */
const EARLIER_CELLS = '/__prev__.d.ts';

const ts = requireFromTslab(COMPILER) as typeof TypeScript;

type Builder = TypeScript.BuilderProgram;

/**
 * tslab rewrites a name from an earlier cell as `exports.name`. It misses the shorthand `{ x }`, and wrongly rewrites
 * the key in `const { x: y } = earlier`. This spells both out before it looks.
 */
function spellOutProperties(checker: TypeScript.TypeChecker): TypeScript.TransformerFactory<TypeScript.SourceFile> {
  const { factory } = ts;
  const isEarlier = (symbol?: TypeScript.Symbol): boolean =>
    symbol?.declarations?.some((node) => node.getSourceFile().fileName.endsWith(EARLIER_CELLS)) ?? false;
  return (context) => {
    const visit = (original: TypeScript.Node): TypeScript.Node => {
      const node = ts.visitEachChild(original, visit, context);
      if (ts.isShorthandPropertyAssignment(node) && isEarlier(checker.getShorthandAssignmentValueSymbol(original))) {
        const { name, objectAssignmentInitializer: fallback } = node;
        const variable = factory.createPropertyAccessExpression(factory.createIdentifier('exports'), name.text);
        return factory.createPropertyAssignment(
          name.text,
          fallback ? factory.createAssignment(variable, fallback) : variable,
        );
      }
      if (ts.isBindingElement(node) && node.propertyName && ts.isIdentifier(node.propertyName)) {
        const key = factory.createStringLiteral(node.propertyName.text);
        return factory.updateBindingElement(node, node.dotDotDotToken, key, node.name, node.initializer);
      }
      return node;
    };
    return (file) => ts.visitEachChild(file, visit, context);
  };
}

const createBuilder: TypeScript.CreateProgram<Builder> = (...args) => {
  const builder = ts.createEmitAndSemanticDiagnosticsBuilderProgram(...(args as [never, never]));
  const emit = builder.emit;
  builder.emit = (file, write, cancellation, onlyDeclarations, transformers) => {
    const before = [spellOutProperties(builder.getProgram().getTypeChecker())];
    return emit(file, write, cancellation, onlyDeclarations, { ...transformers, before });
  };
  return builder;
};

function createWatchCompilerHost(
  files: string[],
  options: TypeScript.CompilerOptions,
  system: TypeScript.System,
  _createProgram: unknown,
  ...reporters: [TypeScript.DiagnosticReporter, TypeScript.WatchStatusReporter]
): TypeScript.WatchCompilerHost<Builder> {
  const ours: TypeScript.CompilerOptions = {
    ...options,
    ...typePaths(),
    // Left alone, the compiler reads every @types package in every folder above the notebook.
    types: ['node'],
    typeRoots: [dirname(packageFolder('@types/node', requireFromTslab))],
  };
  return ts.createWatchCompilerHost(files, ours, system, createBuilder, ...reporters);
}

/** tslab takes no compiler options, so it is handed a compiler that adds the kit's. Call this before loading tslab. */
export function configureCompiler(): void {
  const loaded = require.cache[requireFromTslab.resolve(COMPILER)] as NodeJS.Module;
  loaded.exports = { ...ts, createWatchCompilerHost };
}
