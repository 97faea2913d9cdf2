/** What npm runs to make a checkout installable. It is plain JavaScript, since the compiler may be missing. */
import { execFileSync } from 'node:child_process';
import { existsSync, lstatSync, mkdirSync, realpathSync, unlinkSync } from 'node:fs';
import { join } from 'node:path';

const { env } = process;

/** The settings of a global install reach every npm that it starts, unless they are overridden. */
function npm(cwd, ...args) {
  const local = ['--global=false', '--location=project', `--prefix=${cwd}`];
  execFileSync(process.execPath, [env.npm_execpath, ...args, ...local], { cwd, stdio: ['ignore', 2, 2] });
}

/**
 * To prepare a git URL, npm runs `npm install` in a temporary clone. In a global install that one is global too, so
 * it replaces the package's new folder with a link to the clone, which is about to be deleted. Nothing else is in the
 * folder yet: package.json bundles one small dependency, which makes npm unpack this package before all the others.
 */
function restoreGlobalFolder(clone) {
  const modules = join(
    env.npm_config_global_prefix,
    process.platform === 'win32' ? '' : 'lib',
    'node_modules',
  );
  const folder = join(modules, env.npm_package_name);
  if (!existsSync(folder) || !lstatSync(folder).isSymbolicLink() || realpathSync(folder) !== clone) return;
  unlinkSync(folder);
  mkdirSync(folder);
}

const checkout = realpathSync('.');
const isGlobal = env.npm_config_global === 'true' || env.npm_config_location === 'global';
if (isGlobal && !existsSync('node_modules/typescript'))
  npm(checkout, 'ci', '--include=dev', '--ignore-scripts', '--no-audit', '--no-fund');
if (isGlobal && env._PACOTE_NO_PREPARE_) restoreGlobalFolder(checkout);
npm(checkout, 'run', '--silent', 'build');
