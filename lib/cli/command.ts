import { parseArgs } from 'node:util';
import { InputError } from '../support/errors';
import { unknownName } from '../support/spelling';

/** One flag of a command. It takes a value if `value` names one for the help text. */
export interface Flag {
  readonly value?: string;
  readonly repeatable?: boolean;
  readonly help: string;
}

/** The words after a command's name, checked against its flags. */
export interface Arguments {
  readonly positionals: readonly string[];
  has(flag: string): boolean;
  text(flag: string): string | undefined;
  /** The value of a flag that the command cannot do without. */
  required(flag: string): string;
  number(flag: string): number | undefined;
  all(flag: string): readonly string[];
}

/** What each module of cli/commands exports as `command`. */
export interface Command {
  /** What follows the command's name, such as `[paper...] --out DIR`. */
  readonly usage: string;
  /** The least and the most positional arguments. */
  readonly positionals: readonly [least: number, most: number];
  readonly flags: Readonly<Record<string, Flag>>;
  /** Failure is a thrown InputError (exit 2) or ComputationError (exit 1). */
  run(args: Arguments): void | Promise<void>;
}

/** A decimal number as typed; `what` names it in the error. */
export function parseNumber(what: string, text: string): number {
  const plain = text.trim().replaceAll('\u2212', '-');
  if (/^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(plain) && Number.isFinite(Number(plain))) return Number(plain);
  throw new InputError(`${what} must be a number such as 0.95, not "${text}".`);
}

/** Splits the words after a command's name into its flags and positional arguments. */
export function parseArguments(name: string, command: Command, words: readonly string[]): Arguments {
  const usage = `Usage: dsge-kit ${name} ${command.usage}`.trimEnd();
  const flags = new Map(Object.entries(command.flags));
  const options = Object.fromEntries(
    [...flags].map(([flag, { value }]) => [flag, { type: value ? ('string' as const) : ('boolean' as const) }]),
  );
  const { tokens, positionals } = parseArgs({ args: [...words], options, strict: false, tokens: true });
  const given = new Map<string, string[]>();
  for (const token of tokens) {
    if (token.kind !== 'option') continue;
    const flag = flags.get(token.name);
    if (!flag) {
      const known = [...flags.keys()].map((candidate) => `--${candidate}`);
      throw unknownName('option', token.rawName, known);
    }
    if (flag.value && (!token.value || (!token.inlineValue && token.value.startsWith('--')))) {
      throw new InputError(`--${token.name} needs a value: --${token.name} ${flag.value}.`);
    }
    if (!flag.value && token.value !== undefined) throw new InputError(`--${token.name} takes no value.`);
    if (flag.value && !flag.repeatable && given.has(token.name)) {
      throw new InputError(`--${token.name} is given twice. Keep one.`);
    }
    given.set(token.name, [...(given.get(token.name) ?? []), token.value ?? '']);
  }
  const [least, most] = command.positionals;
  if (positionals.length < least) throw new InputError(`An argument is missing. ${usage}`);
  if (positionals.length > most) throw new InputError(`Unexpected argument "${positionals[most]}". ${usage}`);

  const text = (flag: string): string | undefined => given.get(flag)?.[0];
  return {
    positionals,
    text,
    has: (flag) => given.has(flag),
    all: (flag) => given.get(flag) ?? [],
    number(flag) {
      const value = text(flag);
      return value === undefined ? undefined : parseNumber(`--${flag}`, value);
    },
    required(flag) {
      const value = text(flag);
      if (value === undefined) throw new InputError(`--${flag} is required. ${usage}`);
      return value;
    },
  };
}
