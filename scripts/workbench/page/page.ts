/** The page's entry point: the header, the choice of script, and the keys that work everywhere. */
import { ask } from './api.js';
import { leaveWholeWindow } from './counterexample.js';
import { Workspace } from './workspace.js';
import { button, fill, html } from './dom.js';
import { Project } from './project.js';
import { Remembered } from './tab-storage.js';

const FIRST_EXAMPLE = 'lazy-caching/one-line.csp';
const WATCH_MS = 1500;

const { file, set, examples, edited } = await ask('start', undefined);
/** The script that `--set` is about. */
const first = file ? '' : FIRST_EXAMPLE;
const lastShown = new Remembered<string>('shown', location.pathname);
/** Each script keeps its edits and results while another is shown. The user's own is under ''. */
const workspaces = new Map<string, Workspace>();
let workspace: Workspace;

const banners = html('div');
const saver = button('Save', () => workspace.project.save(), { title: 'Ctrl+S' });
const sizes = html('div', { class: 'spread' });
const stage = html('div', { class: 'stage' });
const picker: HTMLSelectElement = html(
  'select',
  { 'aria-label': 'Script', onchange: () => open(picker.value) },
  file && html('option', { value: '' }, file.name),
  html(
    'optgroup',
    { label: 'Examples' },
    examples.map(({ name, summary }) => html('option', { value: name, title: summary }, name)),
  ),
);

function markEdited(name: string, isEdited: boolean): void {
  const option = [...picker.options].find(({ value }) => value === name)!;
  option.text = `${name || file!.name}${isEdited ? ' ●' : ''}`;
}

function workspaceFor(name: string): Workspace {
  const project = new Project(name || undefined, name || file!.path, name === first ? set : {});
  project.standing.subscribe(() => markEdited(name, project.unsaved().length > 0));
  return new Workspace(project);
}

function open(name: string): void {
  workspace?.checks.cancel();
  if (!workspaces.has(name)) workspaces.set(name, workspaceFor(name));
  workspace = workspaces.get((picker.value = name))!;
  lastShown.set(name);
  document.title = `${name || file!.name} · cspmc`;
  saver.hidden = name !== '';
  fill(banners, workspace.banners);
  fill(sizes, workspace.sizes);
  fill(stage, workspace.element);
}

/** Notices changes on disk even while the window keeps the focus, or never gets it. */
async function watch(): Promise<void> {
  if (!document.hidden) await workspace.project.watch();
  setTimeout(watch, WATCH_MS);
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
    'Mod s': () => workspace.project.save(),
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
  if ([...workspaces.values()].some(({ project }) => project.drafts.isBehind)) event.preventDefault();
});

const theme = button('◐', switchTheme, {
  'aria-label': 'Switch between light and dark',
  title: 'Light or dark',
});
fill(
  document.body,
  html('header', {}, html('h1', {}, html('span', {}, '⊑'), 'cspmc'), picker, sizes, saver, theme),
  banners,
  stage,
);
for (const name of edited) markEdited(name, true);
open(lastShown.get() ?? (file || Object.keys(set).length > 0 ? first : (edited[0] ?? first)));
void watch();
