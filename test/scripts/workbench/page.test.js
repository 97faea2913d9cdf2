import test from 'ava';
import { folderWith, needing } from '../../support/scripts.js';
import {
  BROWSER,
  launchBrowser,
  openPage,
  press,
  replaceInEditor,
  startWorkbench,
  textsOf,
} from '../../support/workbench.js';

const inBrowser = needing(test, BROWSER, 'chromium');
let browser;
test.after.always(() => browser?.close());

async function visit(t, ...args) {
  const address = await startWorkbench(t, ...args);
  return openPage(t, (browser ??= await launchBrowser()), address);
}

const marked = (page) => textsOf(page, '.cm-chosen');
const boxOf = (page, selector) => page.locator(selector).boundingBox();
const isInside = (a, b) =>
  a.x >= b.x - 1 &&
  a.y >= b.y - 1 &&
  a.x + a.width <= b.x + b.width + 1 &&
  a.y + a.height <= b.y + b.height + 1;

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

  await press(page, 'one-line.csp');
  await page.locator('.step').first().click();
  await page.locator('.files [aria-current=true]', { hasText: 'node.inc' }).waitFor();
  t.deepEqual(await marked(page), ['W.i?a?d'], 'a prefix in an include is brought into view');
  await page.keyboard.press('Home');

  await press(page, 'Open in the simulator');
  await page.getByText('Step 0 of 2').waitFor();
  await page.keyboard.press('ArrowRight');
  await page.getByText('Step 1 of 2').waitFor();
  t.deepEqual(await textsOf(page, '.moved .state'), [`NodeWith(${write[2]}, <>, <(0, 1)>, {(0, 0)})`]);
  t.true((await textsOf(page, '.choices button')).includes(read));
  await press(page, `MW${write.slice(1)}`);
  await page.getByText('Step 2 of 2').waitFor();
  t.is(await page.locator('.moved').count(), 3);
});

inBrowser('a failure for some size opens in the simulator at that size', async (t) => {
  const cwd = folderWith(t, {
    'm.csp':
      'N = 1\nchannel c : {1..N}\nP = ||| i : {1..N} @ c.i -> STOP\nassert c?_ -> c?_ -> STOP [T= P :[for all]: N\n',
  });
  const page = await visit(t, ['m.csp'], cwd);
  await press(page, /^Run c\?_/);
  await page.getByText('The claim is false at N = 3').waitFor();
  await press(page, 'Open in the simulator');
  await page.getByText(/Step \d of 3/).waitFor();
  t.is((await textsOf(page, '.caption'))[0], 'PWith the override N = 3');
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

inBrowser("German's protocol fits: its steps, states, panes and graph", async (t) => {
  const page = await visit(t, ['models/directory/german.csp', '--workers', '1']);
  await press(page, /^Run not System\(true\) :\[invariant/);
  await page.getByText('Counterexample of 8 steps').click();
  const count = (selector) => page.locator(selector).count();
  // A shortest run needs the home, and two caches with the channels for their requests and grants.
  t.deepEqual([await count('.headings span'), await count('.states tr')], [7, 13]);
  await page.getByLabel('Show 6 components that take no part').check();
  t.is(await count('.headings span'), 13);

  const grant = page.locator('.step', { hasText: /takeOrder\.\d\.1\.GntE/ });
  t.regex(await grant.locator('.changes').innerText(), /^Cache\(\d, 1\) Invalid → Exclusive, v = 0$/);
  await grant.click();
  await page.getByText(/After step \d takeOrder/).waitFor();
  t.deepEqual(await textsOf(page, '.states mark'), ['Invalid → Exclusive', 'v = 0']);
  t.deepEqual(await marked(page), ['take.m', 'takeOrder.p.a.GntE?v']);
  await page.keyboard.press('Home');
  await page.keyboard.press('ArrowDown');
  await page.getByText('After step 1').waitFor();
  t.deepEqual(await marked(page), ['send?m', 'sendRequest.p.a?_']);
  const states = await textsOf(page, '.states .state');
  t.is(states.filter((state) => state === 'Invalid').length, 3);
  t.true(states.includes('Idle(0, {}, false)'));

  const divider = page.getByRole('separator', { name: 'Size of the editor' });
  const { x, y } = await divider.boundingBox();
  await page.mouse.move(x, y + 100);
  await page.mouse.down();
  await page.mouse.move(350, y + 100);
  await page.mouse.up();
  t.is(Math.round((await boxOf(page, '.editor')).width), 350);
  await divider.press('ArrowRight');
  t.is(Math.round((await boxOf(page, '.editor')).width), 420);

  const narrow = { x: 0, y: 0, width: 600, height: 700 };
  await page.setViewportSize(narrow);
  await press(page, 'Whole window');
  t.deepEqual(await boxOf(page, 'dialog'), narrow);
  await page.keyboard.press('End');
  await page.getByText('After step 8').waitFor();
  const frame = await boxOf(page, '.sequence');
  t.true(await page.locator('.sequence').evaluate(({ scrollTop }) => scrollTop > 0));
  t.true(Math.abs((await boxOf(page, '.headings')).y - frame.y) < 1, 'the headings stay in view');
  t.true(isInside(await boxOf(page, '[role=option][aria-selected=true] .event'), frame));
  await page.keyboard.press('Escape');
  await page.locator('details > div > div > .counterexample').waitFor();

  await page.keyboard.press('Alt+3');
  t.deepEqual(await marked(page), []);
  await page.getByLabel('Process to draw').fill('Cache(1, 1)');
  await page.keyboard.press('Enter');
  t.true(isInside(await boxOf(page, '.canvas svg'), await boxOf(page, '.canvas')));
  for (const view of [1, 2, 3]) {
    await page.keyboard.press(`Alt+${view}`);
    const edges = await page
      .locator(':is(button, input, select):visible')
      .evaluateAll((controls) => controls.map((control) => control.getBoundingClientRect().right));
    t.true(Math.max(...edges) <= narrow.width, `view ${view} is within reach`);
  }
});

inBrowser('a deadlock says who waits, coverage dims, and the budgets hold', async (t) => {
  const script = `channel a, b, c, never, up
    Left(n) = a -> Left(n + 1) [] n > 5 & never -> STOP
    Fork = c -> (b -> b -> STOP ||| a -> STOP)
    Count(n) = up -> Count(n + 1) [] n < 0 & b -> STOP
    assert Left(0) [| {a, never} |] Fork :[deadlock free]
    assert Count(0) :[deadlock free]`.replace(/^ +/gm, '');
  const page = await visit(
    t,
    ['m.csp', '--max-states', '50', '--engine', 'explicit'],
    folderWith(t, { 'm.csp': script }),
  );
  await page.getByLabel('Coverage').check();
  await press(page, /^Run Left/);
  await page.getByText('5 of 8 prefixes taken, by 1 of 2 assertions').waitFor();
  t.deepEqual(await textsOf(page, '.cm-untaken'), ['never', 'up', 'b']);
  t.deepEqual(await textsOf(page, '.states .wait'), [
    'waits for a',
    'waits for nothing',
    'waits for nothing',
  ]);
  await page.locator('.step').first().click();
  await page.getByText('After step 1').waitFor();
  t.deepEqual(await textsOf(page, '.states .state'), ['Left(0)', 'b -> b -> STOP', 'a -> STOP']);

  await press(page, /^Run Count/);
  await page.getByText('1 failed · 1 inconclusive').waitFor();
  t.regex(await page.locator('.coverage').innerText(), /^6 of 8 prefixes taken\..* partial: .*50 states/);
  t.deepEqual(await marked(page), []);
  t.is(await page.locator('.step[aria-selected=true]').count(), 1, 'the choice outlasts another result');
  await replaceInEditor(page, '5', '6');
  await page.getByText('Run the assertions to see').waitFor();
  t.deepEqual(await textsOf(page, '.cm-untaken'), []);
});

inBrowser('a plain condition has a verdict, and nothing to simulate', async (t) => {
  const page = await visit(t, ['m.csp'], folderWith(t, { 'm.csp': 'assert 1 < 2\nassert not true\n' }));
  await page.locator('.assertions li').first().waitFor();
  await page.keyboard.press('Control+Enter');
  await page.getByText('1 passed · 1 failed').waitFor();
  t.deepEqual(await textsOf(page, '.fail .details'), ['The condition is false.']);
});
