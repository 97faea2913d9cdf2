/** The transition system of a process, to zoom and drag. */
import { type Subscription, from, map, switchMap } from 'rxjs';
import { stream } from './api.js';
import { Notice, button, download, field, fill, html, prompt, sentence } from './dom.js';
import type { Project } from './project.js';
import { Caption } from './caption.js';

const LEAST_SCALE = 0.02;
const MOST_SCALE = 6;
const LEGIBLE_SCALE = 0.7;
const STRIDE = 60;

export class GraphView {
  private drawing?: Subscription;
  private picture?: SVGSVGElement;
  private text = '';
  private view = { x: 0, y: 0, scale: 1 };
  /** Until it is moved or zoomed, the graph follows the size of its pane. */
  private isFitted = true;
  private readonly notice = new Notice();
  private readonly caption: Caption;
  private readonly saver = button('Save SVG', () => download('graph.svg', this.text), { disabled: true });
  private readonly canvas: HTMLElement = html(
    'div',
    {
      class: 'canvas',
      tabindex: 0,
      'aria-label': 'Graph. The arrow keys move it, + and - zoom, and 0 fits it.',
      onwheel: (event: WheelEvent) => this.wheel(event),
      onpointerdown: (event: PointerEvent) => this.canvas.setPointerCapture(event.pointerId),
      onpointermove: (event: PointerEvent) =>
        event.buttons === 1 && this.move(event.movementX, event.movementY),
      onkeydown: (event: KeyboardEvent) => this.press(event),
    },
    html('p', { class: 'empty' }, 'Name a process and press Draw.'),
  );
  readonly element = html(
    'div',
    {},
    html(
      'div',
      { class: 'toolbar' },
      prompt(
        field('Process to draw', { list: 'processes' }),
        'Draw',
        (process) => this.draw(process),
        'primary',
      ),
      button('−', () => this.zoom(1 / 1.3), { 'aria-label': 'Zoom out' }),
      button('+', () => this.zoom(1.3), { 'aria-label': 'Zoom in' }),
      button('Fit', () => this.fit()),
      button('Go to start', () => this.showStart()),
      this.saver,
    ),
    this.notice.element,
    this.canvas,
  );

  constructor(private readonly project: Project) {
    new ResizeObserver(() => this.isFitted && this.fit()).observe(this.canvas);
    this.caption = new Caption(project, 'Press Draw to see the new graph.');
    this.notice.element.before(this.caption.element);
  }

  private draw(process: string): void {
    this.drawing?.unsubscribe();
    this.notice.say('Drawing...');
    this.picture = undefined;
    this.saver.disabled = true;
    this.caption.clear();
    fill(this.canvas);
    const drawn = from(this.project.settledDraft()).pipe(
      switchMap((draft) => stream('graph', { draft, process }).pipe(map((graph) => ({ ...graph, draft })))),
    );
    this.drawing = drawn.subscribe({
      next: ({ svg, limit, draft }) => {
        this.caption.show(process, draft);
        this.saver.disabled = false;
        this.notice.say(
          limit
            ? `It has more than ${limit}. These are nearest the start, and the dotted ones lead further.`
            : '',
        );
        this.picture = new DOMParser()
          .parseFromString((this.text = svg), 'image/svg+xml')
          .querySelector('svg')!;
        fill(this.canvas, this.picture);
        this.fit();
      },
      error: ({ message }: Error) => this.notice.say(sentence(message), true),
    });
  }

  private fit(): void {
    if (!this.picture) return;
    const width = this.picture.width.baseVal.value;
    const height = this.picture.height.baseVal.value;
    const { clientWidth, clientHeight } = this.canvas;
    const scale = Math.min(
      1.2,
      Math.max(1, clientWidth - 24) / width,
      Math.max(1, clientHeight - 24) / height,
    );
    this.view = { x: (clientWidth - scale * width) / 2, y: (clientHeight - scale * height) / 2, scale };
    this.move(0, 0);
    this.isFitted = true;
  }

  private showStart(): void {
    if (!this.picture) return;
    this.zoom(Math.max(1, LEGIBLE_SCALE / this.view.scale));
    const [start, frame] = [this.picture.querySelector('.node')!, this.canvas].map((each) =>
      each.getBoundingClientRect(),
    );
    this.move(frame.x + frame.width / 2 - start.x - start.width / 2, frame.y + 24 - start.y);
  }

  private move(dx: number, dy: number): void {
    const { view, picture } = this;
    this.isFitted = false;
    view.x += dx;
    view.y += dy;
    if (picture) picture.style.transform = `translate(${view.x}px, ${view.y}px) scale(${view.scale})`;
  }

  /** The point (x, y) of the canvas stays where it is. */
  private zoom(factor: number, x = this.canvas.clientWidth / 2, y = this.canvas.clientHeight / 2): void {
    const { view } = this;
    const ratio =
      Math.min(MOST_SCALE, Math.max(Math.min(LEAST_SCALE, view.scale), view.scale * factor)) / view.scale;
    view.scale *= ratio;
    this.move((view.x - x) * (ratio - 1), (view.y - y) * (ratio - 1));
  }

  private wheel(event: WheelEvent): void {
    event.preventDefault();
    const { left, top } = this.canvas.getBoundingClientRect();
    this.zoom(Math.exp(-event.deltaY / 500), event.clientX - left, event.clientY - top);
  }

  private press(event: KeyboardEvent): void {
    const actions: Record<string, () => void> = {
      ArrowLeft: () => this.move(STRIDE, 0),
      ArrowRight: () => this.move(-STRIDE, 0),
      ArrowUp: () => this.move(0, STRIDE),
      ArrowDown: () => this.move(0, -STRIDE),
      '+': () => this.zoom(1.3),
      '=': () => this.zoom(1.3),
      '-': () => this.zoom(1 / 1.3),
      '0': () => this.fit(),
    };
    if (event.ctrlKey || event.metaKey || !actions[event.key]) return;
    event.preventDefault();
    actions[event.key]();
  }
}
