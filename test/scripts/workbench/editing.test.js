/** The workbench never loses text, and never shows what is not so. */
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import test from 'ava';
import { needing } from '../../support/scripts.js';
import {
  BROWSER,
  launchBrowser,
  openPage,
  press,
  replaceInEditor,
  runWorkbench,
  textsOf,
} from '../../support/workbench.js';

const MAIN = `include "part.inc"
N = 2
channel a
P = a -> P
Small = N < 3
assert Small
assert head(<>) == 1
`;
const PART = 'x = 10\r\ny = 20\r\n';

const inBrowser = needing(test, BROWSER, 'chromium');
const folder = mkdtempSync(join(tmpdir(), 'cspmc-'));
const state = join(folder, 'state');
let browser, server;
test.after.always(async () => {
  await Promise.all([browser?.close(), server?.stop()]);
  rmSync(folder, { recursive: true });
});

const read = (name) => readFileSync(join(folder, name), 'utf8');
const write = (name, text) => writeFileSync(join(folder, name), text);
const see = (page, text) => page.getByText(text, { exact: true }).waitFor();
const shown = (page) => page.locator('.cm-content').innerText();
const banners = (page) => textsOf(page, '.banner span');
/** Spares the wait for the page's next look at the disk. */
const focus = (page) => page.evaluate(() => globalThis.dispatchEvent(new Event('focus')));

async function restart(...args) {
  await server?.stop();
  server = await runWorkbench(['m.csp', ...args], folder, state);
}

async function visit(t) {
  const page = await openPage(t, (browser ??= await launchBrowser()), server.address);
  await page.locator('.files button').first().waitFor();
  return page;
}

/** The tests share a server, and each starts with the same files and no drafts. */
async function begin(t, ...args) {
  write('m.csp', MAIN);
  write('part.inc', PART);
  rmSync(state, { recursive: true, force: true });
  if (!server || args.length > 0) await restart(...args);
  return visit(t);
}

async function editAndKeep(page, old, text) {
  const kept = page.waitForResponse((response) => response.url().endsWith('keep'));
  await replaceInEditor(page, old, text);
  await kept;
}

inBrowser('drafts outlast a reload and a restart, and meet what happened on disk meanwhile', async (t) => {
  let page = await begin(t);
  await page.route('**/keep', (route) => route.abort());
  await replaceInEditor(page, 'N = 2', 'N = 22');
  await page.getByText(/Your latest edits are only in this tab/).waitFor();
  await page.unroute('**/keep');
  await page.reload();
  await see(page, 'Not saved: restored from a draft');
  t.regex(await shown(page), /N = 22/, 'even keys that never reached the server');
  t.is(read('m.csp'), MAIN);

  await press(page, 'part.inc');
  await editAndKeep(page, '10', '11');
  await page.locator('header select').selectOption('tour/philosophers.csp');
  await see(page, 'A bundled model');
  await editAndKeep(page, 'channel', '{- mine -} channel');
  await page.reload();
  await see(page, 'Not saved: restored from a draft');
  t.regex(await shown(page), /mine/);
  await page.close();

  write('part.inc', 'theirs = 1\n');
  rmSync(join(folder, 'm.csp'));
  await restart();
  page = await visit(t);
  await see(page, 'Not saved: changed on disk too');
  t.regex(await shown(page), /x = 11/);
  await page.keyboard.press('Control+s');
  await see(page, 'part.inc was not saved: it has changed on disk.');
  await page.getByText(/m.csp has been deleted/).waitFor({ state: 'detached' });
  t.deepEqual([read('m.csp'), read('part.inc')], [MAIN.replace('N = 2', 'N = 22'), 'theirs = 1\n']);
  await press(page, 'Use the one on disk');
  await see(page, 'Saved');
  t.deepEqual(await banners(page), []);
  await page.keyboard.press('Control+z');
  t.regex(await shown(page), /x = 11/);
  await press(page, 'Revert');

  await page.locator('header select').selectOption({ label: 'tour/philosophers.csp ●' });
  await see(page, 'Not saved: restored from a draft');
  t.regex(await shown(page), /mine/);
  await press(page, 'Revert');
  await see(page, 'A bundled model');
  await page.reload();
  await see(page, 'A bundled model');
  t.deepEqual(
    (await textsOf(page, 'option')).filter((name) => name.includes('●')),
    [],
  );
});

inBrowser("two windows do not write over each other's drafts", async (t) => {
  const first = await begin(t);
  await editAndKeep(first, 'N = 2', 'N = 4');
  const second = await visit(t);
  await editAndKeep(first, 'N = 4', 'N = 5');
  await editAndKeep(second, 'N = 4', 'N = 6');
  await first.reload();
  await first.getByText(/There is another draft of m.csp/).waitFor();
  t.regex(await shown(first), /N = 5/);
  await press(first, 'Switch to it');
  t.regex(await shown(first), /N = 6/);
  await press(first, 'Switch to it');
  t.regex(await shown(first), /N = 5/);
});

inBrowser('saving says what happened to each file', async (t) => {
  const page = await begin(t);
  await replaceInEditor(page, 'N = 2', 'N = 1');
  await page.getByRole('button', { name: 'Save', exact: true }).dblclick();
  await see(page, 'Saved');
  t.regex(read('m.csp'), /N = 1/);

  await replaceInEditor(page, 'N = 1', 'N = 0');
  await press(page, 'part.inc');
  await replaceInEditor(page, '10', '11');
  t.deepEqual(await banners(page), [], 'the second click is no conflict');
  write('m.csp', `${MAIN}-- theirs\n`);
  await page.keyboard.press('Control+s');
  await see(page, 'Saved');
  t.deepEqual(await banners(page), ['m.csp was not saved: it has changed on disk.']);
  t.deepEqual([read('m.csp'), read('part.inc')], [`${MAIN}-- theirs\n`, 'x = 11\r\ny = 20\r\n']);
  await press(page, 'Overwrite');
  await page.locator('.banner').waitFor({ state: 'detached' });
  t.is(read('m.csp'), MAIN.replace('N = 2', 'N = 0'));

  await replaceInEditor(page, 'N = 0', 'N = 2');
  write('m.csp', 'theirs = 1');
  await focus(page);
  await see(page, 'm.csp has changed on disk, and you have edited it here.');
  write('m.csp', MAIN);
  await focus(page);
  await see(page, 'Saved');
  t.deepEqual(await banners(page), [], 'a conflict can be settled on disk too');

  await press(page, 'part.inc');
  rmSync(join(folder, 'part.inc'));
  await see(page, 'Not saved: deleted on disk');
  t.false(existsSync(join(folder, 'part.inc')));
  await page.keyboard.press('Control+s');
  await see(page, 'Saved');
  t.is(read('part.inc'), 'x = 11\r\ny = 20\r\n');
  t.deepEqual(await banners(page), []);

  write('part.inc', 'followed = true');
  await focus(page);
  await page.locator('.cm-line', { hasText: 'followed' }).waitFor();
  t.deepEqual([await banners(page), await textsOf(page, '.edited')], [[], []]);
});

inBrowser('the simulator and the graph say what they show', async (t) => {
  const page = await begin(t);
  const submit = async (label, text) => {
    await page.getByLabel(label).fill(text);
    await page.keyboard.press('Enter');
  };
  await page.keyboard.press('Alt+3');
  await submit('Process to draw', 'P');
  await page.locator('.canvas svg').waitFor();
  await submit('Process to draw', 'Missing');
  await page.getByText(/Missing is not defined/).waitFor();
  t.is(await page.locator('.canvas svg').count(), 0);
  t.true(await page.getByRole('button', { name: 'Save SVG' }).isDisabled());

  await page.keyboard.press('Alt+2');
  await submit('Process to simulate', 'P');
  await see(page, 'Step 0 of 0');
  await replaceInEditor(page, 'a -> P', 'STOP');
  await page.locator('.choices button').click();
  await see(page, 'Step 1 of 1');
  t.deepEqual(await textsOf(page, '.caption:visible > *'), [
    'P',
    'The script has changed. Press Start to simulate the new one.',
  ]);
  await press(page, 'Start');
  await see(page, 'Deadlock: nothing is offered.');
  t.deepEqual(await textsOf(page, '.caption:visible > *'), ['P']);
});

inBrowser('an override is marked and named, and ends when its definition is edited', async (t) => {
  const page = await begin(t, '--set', 'P=STOP');
  const box = page.getByRole('spinbutton', { name: 'N' });
  const marked = () => textsOf(page, '.overridden');
  await box.fill('1');
  await replaceInEditor(page, 'channel a', 'channel a, b');
  await page.keyboard.press('Control+Enter');
  await see(page, '2 assertions · 1 passed · 1 error');
  t.deepEqual(await marked(), ['Noverrides 2 ×', 'Poverrides the script ×']);
  t.deepEqual(await textsOf(page, '.pass .overrides'), ['With the overrides P = STOP, N = 1']);

  await replaceInEditor(page, 'N = 2', 'N = 3');
  await page.keyboard.press('Control+Enter');
  await see(page, '2 assertions · 1 failed · 1 error');
  t.is(await box.inputValue(), '3');
  t.deepEqual(await textsOf(page, '.fail .overrides'), ['With the override P = STOP']);

  await box.fill('0');
  await replaceInEditor(page, 'a -> P', 'b -> P');
  await page.getByText('overrides the script').waitFor({ state: 'detached' });
  await page.reload();
  await see(page, 'overrides 3 ×');
  t.deepEqual(await marked(), ['Noverrides 3 ×']);
  await press(page, 'overrides 3');
  t.deepEqual([await marked(), await box.inputValue()], [[], '3']);

  await box.fill('1');
  await replaceInEditor(page, 'N = 3', '');
  await page.getByText(/N is not defined/).waitFor();
  t.deepEqual(await marked(), []);
});
