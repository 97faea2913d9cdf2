/** The page's entry point: the header, the choice of script, and the keys that work everywhere. */
import { ask } from './api.js';
import { leaveWholeWindow } from './counterexample.js';
import { Workspace } from './workspace.js';
import { button, fill, html, sentence } from './dom.js';
import { Project } from './project.js';

const FIRST_EXAMPLE = 'lazy-caching/one-line.csp';

const { file, set, examples } = await ask('start', undefined);
/** Each script keeps its edits and results while another is shown. The user's own is under ''. */
const workspaces = new Map<string, Workspace>();
let workspace: Workspace;

const alert = html('p', { class: 'notice complaint', role: 'alert' });
const saver = button('Save', save, { title: 'Ctrl+S' });
const sizes = html('div', { class: 'spread' });
const stage = html('div', { class: 'stage' });
const picker: HTMLSelectElement = html(
  'select',
  { 'aria-label': 'Script', onchange: () => open(picker.value) },
  file && html('option', { value: '' }, file),
  html(
    'optgroup',
    { label: 'Examples' },
    examples.map(({ name, summary }) => html('option', { value: name, title: summary }, name)),
  ),
);

function open(name: string): void {
  workspace?.checks.cancel();
  if (!workspaces.has(name))
    workspaces.set(
      name,
      new Workspace(new Project(name || undefined, workspaces.size === 0 ? { ...set } : {})),
    );
  workspace = workspaces.get((picker.value = name))!;
  document.title = `${name || file} · cspmc`;
  saver.hidden = name !== '';
  fill(alert);
  fill(sizes, workspace.sizes);
  fill(stage, workspace.element);
}

async function save(): Promise<void> {
  fill(alert, saver.hidden && 'The examples are not saved in place. Use Download, below the editor.');
  await workspace.project.save().catch(({ message }: Error) => fill(alert, sentence(message)));
}

function switchTheme(): void {
  const { dataset } = document.documentElement;
  const isDark = dataset.theme
    ? dataset.theme === 'dark'
    : matchMedia('(prefers-color-scheme: dark)').matches;
  dataset.theme = isDark ? 'light' : 'dark';
}

addEventListener('keydown', (event) => {
  const actions: Record<string, () => unknown> = {
    'Mod Enter': () => (workspace.select(0, false), workspace.checks.runAll()),
    'Mod s': save,
    'Alt Digit0': () => workspace.editor.focus(),
    'Alt Digit1': () => workspace.select(0),
    'Alt Digit2': () => workspace.select(1),
    'Alt Digit3': () => workspace.select(2),
    Escape: () => workspace.checks.cancel(),
  };
  const key = event.altKey
    ? `Alt ${event.code}`
    : event.ctrlKey || event.metaKey
      ? `Mod ${event.key}`
      : event.key;
  // Some keyboards type brackets with Alt and a digit.
  if (!actions[key] || event.defaultPrevented || (event.altKey && /^[#[\]{}|@]$/.test(event.key))) return;
  event.preventDefault();
  if (leaveWholeWindow() && key === 'Escape') return;
  actions[key]();
});
addEventListener('focus', () => void workspace.project.analyse());
addEventListener('beforeunload', (event) => {
  if ([...workspaces.values()].some(({ project }) => project.edited().length > 0)) event.preventDefault();
});

const theme = button('◐', switchTheme, {
  'aria-label': 'Switch between light and dark',
  title: 'Light or dark',
});
fill(
  document.body,
  html('header', {}, html('h1', {}, html('span', {}, '⊑'), 'cspmc'), picker, sizes, saver, theme),
  alert,
  stage,
);
open(file ? '' : FIRST_EXAMPLE);
