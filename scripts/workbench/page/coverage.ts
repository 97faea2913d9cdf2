/** The Coverage switch: dims the prefixes that the assertions' runs never take, and says how far that can be trusted. */
import { plural } from '../../../csp/base/diagnostic.js';
import type { Place } from '../../../csp/syntax/source.js';
import type { Result } from '../../../refinement/checks/result.js';
import { type CoveredPrefix, mergeCoverage } from '../../../refinement/coverage/report.js';
import { button, html, refill, sentence } from './dom.js';
import type { Links } from './links.js';

const placeOf = ({ file, line, column, endLine, endColumn }: CoveredPrefix): Place => ({
  file,
  from: { line, column },
  to: { line: endLine, column: endColumn },
});

export class CoverageView {
  private readonly box = html('input', { type: 'checkbox', onchange: () => this.draw() });
  readonly toggle = html('label', { title: 'Dim the prefixes that no run takes' }, this.box, 'Coverage');
  readonly element = html('p', { class: 'notice coverage', role: 'status' });
  private results: readonly Result[] = [];
  private assertions = 0;
  private visits = 0;

  constructor(private readonly links: Links) {}

  get isOn(): boolean {
    return this.box.checked;
  }

  /** The results must be about the script as it is now. */
  show(results: readonly Result[], assertions: number): void {
    this.results = results.filter(({ coverage }) => coverage);
    this.assertions = assertions;
    this.draw();
  }

  private draw(): void {
    const { results, assertions, element, links } = this;
    const { prefixes, partial } = mergeCoverage(this.isOn ? results : []);
    const untaken = prefixes.filter(({ taken }) => !taken);
    links.dim(untaken.map(placeOf));
    if (!this.isOn || results.length === 0)
      return refill(element, this.isOn && 'Run the assertions to see which prefixes they never take.');
    const visitNext = (): void => {
      const prefix = untaken[this.visits++ % untaken.length];
      links.reveal(prefix.file, prefix);
    };
    refill(
      element,
      html(
        'span',
        {},
        `${prefixes.length - untaken.length} of ${prefixes.length} ${prefixes.length === 1 ? 'prefix' : 'prefixes'} taken`,
        results.length < assertions && `, by ${results.length} of ${plural(assertions, 'assertion')}`,
        untaken.length > 0 ? '. The rest are dimmed.' : '.',
        partial && html('span', { class: 'warning' }, ` This is partial: ${sentence(partial)}`),
      ),
      untaken.length > 0 && button('Go to next', visitNext, { 'data-key': 'next' }),
    );
  }
}
