/** Parses scripts: splices includes, and assembles blocks from their separately matched declarations. */
import { existsSync } from 'node:fs';
import { dirname, isAbsolute, join, resolve } from 'node:path';
import { collecting, located, ScriptError, syntaxError } from '../base/diagnostic.js';
import { bundled } from './bundled.js';
import { appendDeclaration, readDeclaration, rejectStrays } from './declarations.js';
import { readExpression, readExpressions } from './expressions.js';
import { tokenise } from './lexer.js';
import { match, type Phrase } from './match.js';
import { toPattern } from './patterns.js';
import { Reader, partOf } from './reader.js';
import { Source, textOf, type Span } from './source.js';
import type { Token } from './tokens.js';
import type { Assertion, Declaration, Expression, Module } from './tree.js';

const MAX_ERRORS = 50;
const MAX_INCLUDES = 10_000;
const LOCAL_RULES = ['definition', 'signature', 'builtins', 'timed', 'include'];

interface OpenBlock {
  list: Declaration[];
  readonly within: 'script' | 'module' | 'let';
  readonly module?: Module;
  readonly timed?: boolean;
}

export class Parser {
  readonly errors: ScriptError[] = [];
  readonly warnings: ScriptError[] = [];
  /** The files being read, outermost first. */
  private readonly chain: Source[] = [];
  private includes = 0;

  constructor(
    private readonly root: Source,
    private readonly read: (path: string) => string,
  ) {}

  script(): Declaration[] {
    const list: Declaration[] = [];
    this.file(this.root, { list, within: 'script' });
    return list;
  }

  expression(at: Span): Expression {
    return this.phrase(this.soleDeclaration(at), 'expression', readExpression);
  }

  /** Parses an assertion, with or without its keyword. */
  assertion(source: Source): Assertion {
    const tokens = this.soleDeclaration(source.whole);
    if (tokens[0].kind !== 'assert') tokens.unshift({ ...tokens[0], kind: 'assert' });
    return this.phrase(tokens, 'assertion', readDeclaration) as Assertion;
  }

  private soleDeclaration(at: Span): Token[] {
    const errors: ScriptError[] = [];
    const [tokens, more] = tokenise(at, errors, this.warnings);
    if (errors.length > 0) throw errors[0];
    if (!tokens) throw syntaxError('this is empty', at);
    if (more) throw syntaxError('this line does not continue the one above', more[0]);
    return tokens;
  }

  private phrase<T>(tokens: Token[], rule: string, build: (reader: Reader, phrase: Phrase) => T): T {
    const reader = new Reader(
      tokens,
      (inner, phrase) => this.nested(inner, phrase, { list: [], within: 'let' }),
      (at) => this.expression(at),
      this.warnings,
    );
    const built = build(reader, match(tokens, rule));
    rejectStrays(reader);
    return built;
  }

  private file(source: Source, outer: OpenBlock): void {
    this.chain.push(source);
    const blocks = [outer];
    const before = this.errors.length;
    for (const tokens of tokenise(source.whole, this.errors, this.warnings)) {
      if (this.errors.length >= MAX_ERRORS) break;
      collecting(this.errors, () =>
        this.phrase(tokens, 'declaration', (reader, phrase) => this.add(reader, phrase.parts[0], blocks)),
      );
    }
    if (this.errors.length === before) this.errors.push(...unclosedModules(blocks));
    this.errors.length = Math.min(this.errors.length, MAX_ERRORS);
    this.chain.pop();
  }

  private nested(reader: Reader, declarations: Phrase | undefined, block: OpenBlock): Declaration[] {
    const blocks = [block];
    for (const { parts } of declarations?.parts ?? []) this.add(reader, parts[0], blocks);
    for (const error of unclosedModules(blocks)) throw error;
    return block.list;
  }

  private add(reader: Reader, phrase: Phrase, blocks: OpenBlock[]): void {
    const block = blocks.at(-1)!;
    const at = reader.span(phrase);
    checkPlace(reader.first(phrase), phrase.rule, block);
    switch (phrase.rule) {
      case 'include':
        return this.include(reader.tokens[phrase.from + 1], block);
      case 'timed': {
        const [duration] = readExpressions(reader, phrase);
        const body = this.nested(reader, partOf(phrase, 'declarations'), {
          list: [],
          within: block.within,
          timed: true,
        });
        return appendDeclaration(block.list, { kind: 'timed', at, duration, body });
      }
      case 'module': {
        const parameters = readExpressions(reader, phrase.parts[1]).map((e) => toPattern(reader, e));
        const module: Module = {
          kind: 'module',
          at,
          name: reader.name(phrase.parts[0]),
          parameters,
          hidden: [],
          exported: [],
        };
        block.list.push(module);
        blocks.push({ list: module.hidden, within: 'module', module });
        return;
      }
      case 'exports':
      case 'endmodule':
        if (blocks.length === 1) throw syntaxError(`no module is open in this file for '${phrase.rule}'`, at);
        if (phrase.rule === 'endmodule') blocks.pop()!.module!.end = at.end;
        else if (block.list === block.module!.exported)
          throw syntaxError("a module has only one 'exports'", at);
        else block.list = block.module!.exported;
        return;
      default:
        return appendDeclaration(block.list, readDeclaration(reader, phrase));
    }
  }

  /**
   * Looks beside the script, then beside the including file, then among the bundled models. Last come the files in
   * between, since a script that is written to be the root names its includes from its own folder.
   */
  private find(written: string): string {
    const [nearest, ...between] = this.chain.map(({ name }) => dirname(name)).reverse();
    const folders = new Set([dirname(this.root.name), nearest, bundled('models'), ...between]);
    const paths = [...folders].map((folder) => join(folder, written));
    return (
      paths.find((path) => collecting([], () => this.read(path)) !== undefined || existsSync(path)) ??
      paths[0]
    );
  }

  private include(name: Token, block: OpenBlock): void {
    // Backslashes are folder separators in scripts written on Windows, never escapes.
    const written = textOf(name).slice(1, -1).replace(/\\+/g, '/');
    const path = isAbsolute(written) ? written : this.find(written);
    const start = this.chain.findIndex((source) => resolve(source.name) === resolve(path));
    if (start >= 0) {
      const cycle = [...this.chain.slice(start).map((source) => source.name), path].join(' includes ');
      throw new ScriptError('include-cycle', `these includes form a cycle: ${cycle}`, name);
    }
    if (++this.includes > MAX_INCLUDES) {
      throw new ScriptError('limit', `the script has more than the limit of ${MAX_INCLUDES} includes`, name);
    }
    try {
      this.file(new Source(path, this.read(path)), block);
    } catch (error) {
      throw located(error, name);
    }
  }
}

function checkPlace(keyword: Token, rule: string, { within, timed }: OpenBlock): void {
  const refuse = (place: string): never => {
    throw syntaxError(`'${keyword.kind}' cannot be used inside ${place}`, keyword);
  };
  if (within === 'let' && !LOCAL_RULES.includes(rule))
    refuse("a 'let'; if the let has ended, its 'within' is missing");
  if (within === 'module' && (rule === 'assertion' || rule === 'print')) refuse('a module');
  if (timed && rule === 'print') refuse('a timed section');
}

function unclosedModules(blocks: OpenBlock[]): ScriptError[] {
  return blocks
    .slice(1)
    .map(({ module }) => syntaxError(`module ${module!.name.name} has no 'endmodule'`, module!.at));
}
