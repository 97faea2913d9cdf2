/** Builds elements. Strings only ever become text nodes, so a script's text cannot become markup. */
export type Child = Node | string | false | undefined | null | readonly Child[];
type Attributes = Record<string, string | number | boolean | undefined | ((event: never) => unknown)>;

/** A child that is there already stays attached, and so keeps its focus and its scrolling. */
export function fill<E extends Element>(element: E, ...children: Child[]): E {
  const nodes = new Set<Node>();
  const add = (child: Child): unknown =>
    Array.isArray(child)
      ? child.forEach(add)
      : child && nodes.add(typeof child === 'string' ? new Text(child) : (child as Node));
  add(children);
  for (const old of [...element.childNodes]) if (!nodes.has(old)) old.remove();
  let next = element.firstChild;
  for (const node of nodes)
    if (node === next) next = next.nextSibling;
    else element.insertBefore(node, next);
  return element;
}

function dress<E extends Element>(element: E, attributes: Attributes, children: Child[]): E {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === 'function') element.addEventListener(name.slice(2), value as EventListener);
    else if (value !== undefined && value !== false)
      element.setAttribute(name, value === true ? '' : String(value));
  }
  return fill(element, children);
}

export function html<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  return dress(document.createElement(tag), attributes, children);
}

export function svg<Tag extends keyof SVGElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: Child[]
): SVGElementTagNameMap[Tag] {
  return dress(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes, children);
}

export function button(label: Child, onclick: () => unknown, attributes: Attributes = {}): HTMLButtonElement {
  return html('button', { type: 'button', onclick, ...attributes }, label);
}

/** A field with a button. Enter submits it too. */
export function prompt(
  input: HTMLInputElement,
  label: string,
  submit: (text: string) => unknown,
  kind = '',
): HTMLFormElement {
  const onsubmit = (event: Event): void => {
    event.preventDefault();
    if (input.value.trim()) submit(input.value.trim());
  };
  return html('form', { class: 'prompt', onsubmit }, input, html('button', { class: kind }, label));
}

export function field(label: string, attributes: Attributes = {}): HTMLInputElement {
  return html('input', {
    'aria-label': label,
    placeholder: label,
    spellcheck: 'false',
    autocomplete: 'off',
    ...attributes,
  });
}

/** Refills an element. If that loses the focus, it goes to the control with the same key, or else to the first. */
export function refill(element: Element, ...children: Child[]): void {
  const hadFocus = element.contains(document.activeElement);
  const key = (document.activeElement as HTMLElement | null)?.dataset?.key;
  fill(element, children);
  if (!hadFocus || element.contains(document.activeElement)) return;
  const controls = [...element.querySelectorAll<HTMLElement>('[data-key]')];
  (
    controls.find((control) => control.dataset.key === key) ??
    controls[0] ??
    element.closest<HTMLElement>('[tabindex]')
  )?.focus({ preventScroll: true });
}

/** A view's line for news and complaints. */
export class Notice {
  readonly element = html('p', { class: 'notice', role: 'status' });

  say(text: Child, isComplaint = false): void {
    fill(this.element, text).classList.toggle('complaint', isComplaint);
  }
}

export function download(name: string, text: string): void {
  const href = URL.createObjectURL(new Blob([text]));
  html('a', { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 10_000);
}

export function sentence(text: string): string {
  return /[.?]$/.test(text) ? text : `${text}.`;
}
