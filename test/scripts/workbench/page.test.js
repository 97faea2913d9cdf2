import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { folderWith, needing } from '../../support/scripts.js';
import { BROWSER, launchBrowser, replaceInEditor, startWorkbench } from '../../support/workbench.js';

const inBrowser = needing(test, BROWSER, 'chromium');
let browser;
test.after.always(() => browser?.close());

async function visit(t, ...args) {
  const address = await startWorkbench(t, ...args);
  const page = await (browser ??= await launchBrowser()).newPage({ viewport: { width: 1400, height: 900 } });
  t.teardown(() => page.close());
  page.setDefaultTimeout(60_000);
  page.on('pageerror', (error) => t.fail(error.message));
  page.on('request', (request) => t.true(request.url().startsWith(address), 'the page works offline'));
  await page.goto(address);
  return page;
}

const press = (page, name) => page.getByRole('button', { name }).first().click();
const textsOf = (page, selector) => page.locator(selector).allTextContents();

inBrowser('a broken node fails the SC check, and its counterexample can be stepped through', async (t) => {
  const page = await visit(t);
  await page.getByRole('spinbutton', { name: 'A' }).fill('1');
  await press(page, /^Run Protocol :\[sequentially/);
  await page.getByText('1 passed').waitFor();

  await press(page, 'node.inc');
  await replaceInEditor(page, 'null(outq) and not awaitsOwn', 'not awaitsOwn');
  await page.locator('.outdated').waitFor();
  await press(page, /^Run Protocol :\[sequentially/);
  await page.getByText('1 failed').waitFor();
  const [write, read] = await textsOf(page, '.operation');
  t.regex(`${write} ${read}`, /^W\.(\d)\.0\.1 R\.\1\.0\.0$/);
  t.is(await page.locator('.ordering').count(), 2);
  t.is(await page.locator('.sequence .step').count(), 2);

  await press(page, 'Open in the simulator');
  await page.getByText('Step 0 of 2').waitFor();
  await page.keyboard.press('ArrowRight');
  await page.getByText('Step 1 of 2').waitFor();
  t.deepEqual(await textsOf(page, '.moved td'), [`NodeWith(${write[2]}, <>, <(0, 1)>, {(0, 0)})`]);
  t.true((await textsOf(page, '.choices button')).includes(read));
  await press(page, `MW${write.slice(1)}`);
  await page.getByText('Step 2 of 2').waitFor();
  t.is(await page.locator('.moved').count(), 3);
});

inBrowser('errors are live, a check can be cancelled, and text stays text', async (t) => {
  const markup = '<img src=x>&';
  const cwd = folderWith(t, {
    'm.csp': `channel n : Int\nchannel say : {"${markup}"}\nP = say?s -> STOP\nC(k) = n.0 -> C(k + 1)\n-- ${markup}\nassert STOP [T= P\nassert C(0) :[deadlock free]\n`,
  });
  const page = await visit(t, ['m.csp'], cwd);
  await page.locator('.assertions li').first().waitFor();
  await page.keyboard.press('Control+Enter');
  await page.getByText(/depth \d/).waitFor();
  await page.keyboard.press('Escape');
  await page.locator('.cancelled').waitFor();
  t.deepEqual(await textsOf(page, '.badge'), ['fail', 'cancelled']);

  await page.keyboard.press('Alt+3');
  await page.getByLabel('Process to draw').fill('P');
  await page.keyboard.press('Enter');
  await page.locator('.canvas svg').waitFor();
  t.deepEqual(await textsOf(page, '.canvas .edge text'), [`say."${markup}"`]);
  const width = async () => (await page.locator('.canvas svg').boundingBox()).width;
  const before = await width();
  await press(page, 'Zoom in');
  t.true((await width()) > before);
  t.is(await page.locator('main img:not(.cm-widgetBuffer)').count(), 0);

  await replaceInEditor(page, 'STOP', 'STOPP');
  await page.getByText('STOPP is not defined; did you mean STOP?').waitFor();
  t.deepEqual(await textsOf(page, '.cm-lintRange-error'), ['STOPP']);

  await replaceInEditor(page, 'STOPP', 'STOP {-# assert_ctl #-}');
  await page.getByText(/Warning: ProB's assert_ctl/).waitFor();
  t.is((await textsOf(page, '.cm-lintRange-warning')).join(''), '{-# assert_ctl #-}');
});

inBrowser('saving keeps line ends, and leaves a change on disk alone', async (t) => {
  const cwd = folderWith(t, { 'm.csp': 'x = 1\r\ny = 2\r\n' });
  const page = await visit(t, ['m.csp'], cwd);
  await page.getByText('Saved', { exact: true }).waitFor();
  await replaceInEditor(page, '1', '7');
  await page.getByText('Not saved').waitFor();
  await page.keyboard.press('Control+s');
  await page.getByText('Saved', { exact: true }).waitFor();
  t.is(readFileSync(join(cwd, 'm.csp'), 'utf8'), 'x = 7\r\ny = 2\r\n');

  await replaceInEditor(page, '2', '8');
  writeFileSync(join(cwd, 'm.csp'), 'theirs = 1\n');
  await page.keyboard.press('Control+s');
  await page.getByText(/was not saved: it has changed on disk/).waitFor();
  t.is(readFileSync(join(cwd, 'm.csp'), 'utf8'), 'theirs = 1\n');
  t.regex(await page.locator('.cm-content').innerText(), /y = 8/);
});

inBrowser('a plain condition has a verdict, and nothing to simulate', async (t) => {
  const page = await visit(t, ['m.csp'], folderWith(t, { 'm.csp': 'assert 1 < 2\nassert not true\n' }));
  await page.locator('.assertions li').first().waitFor();
  await page.keyboard.press('Control+Enter');
  await page.getByText('1 passed · 1 failed').waitFor();
  t.deepEqual(await textsOf(page, '.fail .details'), ['The condition is false.']);
});
