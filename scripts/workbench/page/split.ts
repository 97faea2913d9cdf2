/** Two panes with a divider to drag. The style sheet decides whether they are side by side or stacked. */
import { html } from './dom.js';

const LEAST = 15;
const MOST = 85;
const STRIDE = 5;

/** `usual` is the first pane's share, in percent. */
export function split(first: Element, second: Element, usual: number, label: string): HTMLElement {
  let share = usual;
  const resize = (to: number): void => {
    share = Math.max(LEAST, Math.min(MOST, to));
    element.style.setProperty('--first', `${share}fr`);
    element.style.setProperty('--second', `${100 - share}fr`);
    divider.ariaValueNow = String(Math.round(share));
  };
  const isStacked = (): boolean => divider.offsetWidth > divider.offsetHeight;
  const onpointermove = ({ pointerId, clientX, clientY }: PointerEvent): void => {
    if (!divider.hasPointerCapture(pointerId)) return;
    const { x, y, width, height } = element.getBoundingClientRect();
    resize(100 * (isStacked() ? (clientY - y) / height : (clientX - x) / width));
  };
  const onkeydown = (event: KeyboardEvent): void => {
    const [less, more] = isStacked() ? ['ArrowUp', 'ArrowDown'] : ['ArrowLeft', 'ArrowRight'];
    const to = { [less]: share - STRIDE, [more]: share + STRIDE, Home: LEAST, End: MOST, Enter: usual }[
      event.key
    ];
    if (to === undefined || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    resize(to);
  };
  const divider: HTMLElement = html('div', {
    role: 'separator',
    tabindex: 0,
    'aria-label': label,
    'aria-valuemin': LEAST,
    'aria-valuemax': MOST,
    onpointerdown: ({ pointerId }: PointerEvent) => divider.setPointerCapture(pointerId),
    onpointermove,
    onkeydown,
    ondblclick: () => resize(usual),
  });
  const element = html('div', { class: 'split' }, first, divider, second);
  new ResizeObserver(() => (divider.ariaOrientation = isStacked() ? 'horizontal' : 'vertical')).observe(
    divider,
  );
  resize(usual);
  return element;
}
