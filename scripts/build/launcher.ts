#!/usr/bin/env node
/**
 * Starts the program that is bundled beside this file. It uses the build's bytecode if the same Node made that, and
 * otherwise compiles the text.
 */
import { createRequire } from 'node:module';

// To import one of Node's modules would read every lazy field of it.
const require = createRequire(import.meta.url);
const { existsSync, readFileSync } = require('node:fs') as typeof import('node:fs');
const { fileURLToPath } = require('node:url') as typeof import('node:url');
const { Script } = require('node:vm') as typeof import('node:vm');

type Bundled = (require: NodeJS.Require, moduleUrl: string) => Promise<void>;

const stem = fileURLToPath(import.meta.url).replace(/\.js$/, '');
const filename = `${stem}.program.js`;
const bytecode = `${stem}.${process.version}-${process.platform}-${process.arch}.bytecode`;
const script = new Script(readFileSync(filename, 'utf8'), {
  filename,
  cachedData: existsSync(bytecode) ? readFileSync(bytecode) : undefined,
});
await (script.runInThisContext() as Bundled)(require, import.meta.url);
