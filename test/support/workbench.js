/** Starts `cspmc ui`, and a browser for it. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { CLI } from './scripts.js';

export const BROWSER = [process.env.CHROMIUM, '/usr/bin/chromium', '/usr/bin/chromium-browser'].find(
  (path) => path && existsSync(path),
);

/** Answers the page's address. */
export async function startWorkbench(t, args = [], cwd) {
  const server = spawn(process.execPath, [CLI, 'ui', ...args], { cwd, stdio: ['ignore', 'pipe', 'inherit'] });
  t.teardown(() => server.kill('SIGINT'));
  return /http\S+/.exec((await once(server.stdout, 'data'))[0])[0];
}

export async function launchBrowser() {
  const { chromium } = await import('playwright-core');
  return chromium.launch({ executablePath: BROWSER });
}

/** Replaces some text in the editor by typing, as a user would. */
export async function replaceInEditor(page, old, text) {
  await page.locator('.cm-content').click();
  await page.keyboard.press('Control+Home');
  await page.keyboard.press('Control+f');
  await page.keyboard.type(old);
  await page.keyboard.press('Enter');
  await page.keyboard.press('Escape');
  await (text ? page.keyboard.insertText(text) : page.keyboard.press('Delete'));
}
