/** Starts `cspmc ui`, and a browser for it. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { CLI, folderWith } from './scripts.js';

export const BROWSER = [process.env.CHROMIUM, '/usr/bin/chromium', '/usr/bin/chromium-browser'].find(
  (path) => path && existsSync(path),
);

/** Answers the page's address, and a way to stop the server. Drafts go to the folder `state`. */
export async function runWorkbench(args, cwd, state) {
  const server = spawn(process.execPath, [CLI, 'ui', ...args], {
    cwd,
    env: { ...process.env, XDG_STATE_HOME: state },
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const exit = once(server, 'exit');
  const failure = exit.then(([status]) => Promise.reject(new Error(`cspmc ui ended with status ${status}`)));
  const [output] = await Promise.race([once(server.stdout, 'data'), failure]);
  return { address: /http\S+/.exec(output)[0], stop: () => (server.kill('SIGINT'), exit) };
}

/** Answers the address of a server that lasts for one test. */
export async function startWorkbench(t, args = [], cwd, state = folderWith(t)) {
  const { address, stop } = await runWorkbench(args, cwd, state);
  t.teardown(stop);
  return address;
}

export async function launchBrowser() {
  const { chromium } = await import('playwright-core');
  return chromium.launch({ executablePath: BROWSER });
}

/** Opens a page with storage of its own, for one test. */
export async function openPage(t, browser, address) {
  const page = await browser.newPage({ viewport: { width: 1400, height: 900 } });
  t.teardown(() => page.close());
  page.setDefaultTimeout(60_000);
  page.on('pageerror', (error) => t.fail(error.message));
  page.on('request', (request) => request.url().startsWith(address) || t.fail('the page must work offline'));
  await page.goto(address);
  return page;
}

export const press = (page, name) => page.getByRole('button', { name }).first().click();
export const textsOf = (page, selector) => page.locator(selector).allTextContents();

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
