/// <reference lib="dom" />
// All that the kit relies on inside plotly.js and domino: what Plotly asks of a browser, and how it marks up its SVG.
import { readFileSync } from 'node:fs';
import { compileFunction } from 'node:vm';
import { loadPackage, packageFile } from '../../node/packages';
import { escapeHtml } from '../../report/escape';
import type { PlotlySpec } from '../../report/figures/spec';
import { ComputationError, messageOf } from '../../support/errors';
import { lazy, perObject } from '../../support/lazy';
import { Canvas } from './canvas';
import { type Blank, fillBlanks, withBlanks } from './formulas';
import type { Typesetter } from './mathjax';
import { boundsOf, corners, fontSize, measuredPath, textLength, type TextWidth, transformed } from './svg-bounds';

interface Plotly {
  newPlot(element: Element, data: unknown, layout: unknown, config: unknown): Promise<unknown>;
  purge(element: Element): void;
  Snapshot: { toSVG(element: Element): string };
}

interface Domino {
  createWindow(html: string): Window;
  impl: { Element: typeof Element; HTMLElement: typeof HTMLElement; SVGElement: typeof SVGElement };
}

/** How a figure's text is set. */
export interface Typesetting {
  readonly font?: string;
  readonly widthOf: TextWidth;
  readonly typeset: Typesetter;
  /** The CSS font families of one label. */
  stackFor(text: string): string;
}

/** The figure in hand. Plotly draws one at a time, and calls back through the document. */
let current: { readonly typesetting: Typesetting; readonly clipped: boolean };

/** The browser build of plotly.js. */
export const plotlyFile = (): string => packageFile('plotly.js-cartesian-dist-min');

/** domino lays nothing out, so Plotly's questions about sizes are answered from the font. It measures text and contours. */
function addMeasurement({ impl }: Domino): void {
  const cornersOf = (element: Element): ReturnType<typeof corners> => corners(element, current.typesetting.widthOf);
  const pathOf = perObject(measuredPath);
  Object.assign(impl.Element.prototype, {
    getTotalLength(this: Element) {
      return pathOf(this).length;
    },
    getPointAtLength(this: Element, distance: number) {
      return pathOf(this).pointAt(distance);
    },
    getBBox(this: Element) {
      return boundsOf(cornersOf(this));
    },
    getComputedTextLength(this: Element) {
      return textLength(this, current.typesetting.widthOf);
    },
    getBoundingClientRect(this: Element) {
      const isOrigin = this.localName === 'svg' || this.getAttribute('class') === 'js-reference-point';
      if (isOrigin || !(this instanceof impl.SVGElement)) return boundsOf([]);
      let points = transformed(this, cornersOf(this));
      for (let parent = this.parentElement; parent && parent.localName !== 'svg'; parent = parent.parentElement) {
        points = transformed(parent, points);
      }
      return boundsOf(points);
    },
  });
}

/** The descendants of `root` that have a tag (any, if it is empty) and some classes, up to `most` of them. */
function descendants(
  root: Node,
  tag: string,
  classes: readonly string[],
  most: number,
  found: Element[] = [],
): Element[] {
  for (let child = root.firstChild; child && found.length < most; child = child.nextSibling) {
    if (child.nodeType !== child.ELEMENT_NODE) continue;
    const element = child as Element;
    if (!tag || element.localName === tag) {
      const own = classes.length > 0 ? (element.getAttribute('class') ?? '').split(' ') : [];
      if (classes.every((name) => own.includes(name))) found.push(element);
    }
    descendants(child, tag, classes, most, found);
  }
  return found;
}

/** Nearly all of Plotly's selectors are like `g.trace`, which a plain walk answers faster than domino's engine. */
function addQuickSelectors({ impl }: Domino): void {
  const { querySelectorAll } = impl.Element.prototype;
  const select = (root: Element, selector: string, most: number): ArrayLike<Element> => {
    if (!/^[\w-]*(\.[\w-]+)*$/.test(selector)) return querySelectorAll.call(root, selector);
    const [tag, ...classes] = selector.split('.');
    return descendants(root, tag, classes, most);
  };
  function first(this: Element, selector: string): Element | null {
    return select(this, selector, 1)[0] ?? null;
  }
  function all(this: Element, selector: string): ArrayLike<Element> {
    return select(this, selector, Infinity);
  }
  Object.defineProperties(impl.SVGElement.prototype, {
    querySelector: { value: first },
    querySelectorAll: { value: all },
  });
}

const DEFAULT_STYLE = /^((fill-|stroke-)?opacity: 1$|vector-effect|pointer-events|cursor|font-family|--latex)/;
const CONTAINERS = new Set(['g', 'defs']);

/** An attribute as XML, with no random class and no rounding noise; or nothing, if it has no effect. */
function attributeText(element: Element, { name, value }: Attr): string {
  if (name === 'style') {
    const styles = value.split(/; ?/).filter((style) => style && !DEFAULT_STYLE.test(style));
    if (element.localName === 'text')
      styles.unshift(`font-family: ${current.typesetting.stackFor(element.textContent ?? '')}`);
    value = styles.join('; ');
  }
  if (name === 'class') value = value.replace(/(?<=^trace \w+) trace\w+/, '');
  value = value.replace(/\d+\.\d{6,}(?:e-\d+)?/g, (number) => String(Number(Number(number).toFixed(3))));
  const idle = value === '' || name.startsWith('data-') || (name === 'clip-path' && !current.clipped);
  return idle ? '' : ` ${name}="${escapeHtml(value).replaceAll('&#39;', "'")}"`;
}

/** A node as XML, without the empty layers, unseen shapes and default styles that make up half of what Plotly draws. */
function serialize(node: Node): string {
  if (node.nodeType === node.TEXT_NODE) return escapeHtml(node.textContent ?? '');
  const element = node as SVGElement;
  const tag = element.localName;
  const unseen =
    (tag === 'path' && !element.getAttribute('d')) ||
    (tag === 'rect' && /^(bg|scrollbar|legendtoggle)$/.test(element.getAttribute('class') ?? '')) ||
    (tag === 'clipPath' && !current.clipped);
  if (unseen) return '';
  const content = Array.from(node.childNodes, serialize).join('');
  if (content === '' && CONTAINERS.has(tag)) return '';
  const attributes = Array.from(element.attributes, (attribute) => attributeText(element, attribute)).join('');
  return content === '' ? `<${tag}${attributes}/>` : `<${tag}${attributes}>${content}</${tag}>`;
}

/** One document with plotly.js in it serves every figure. */
const loaded = lazy(() => {
  const domino = loadPackage<Domino>('@mixmark-io/domino');
  // This element tells Plotly to add no style sheet.
  const window = domino.createWindow('<style id="plotly.js-style-global" class="no-inline-styles"></style>');
  addMeasurement(domino);
  addQuickSelectors(domino);
  const createElement = window.document.createElement.bind(window.document);
  Object.defineProperty(window.document, 'createElement', {
    value: (tag: string) => (tag === 'canvas' ? new Canvas() : createElement(tag)),
  });
  class XMLSerializer {
    serializeToString = serialize;
  }
  Object.defineProperty(window, 'XMLSerializer', { value: XMLSerializer });
  // The browser's globals are passed as arguments. In a context of its own, Plotly would run at half the speed.
  // It makes a DOMParser for the icons of its toolbar, and never uses it here.
  const { Element, HTMLElement } = domino.impl;
  const globals = {
    window,
    self: window,
    document: window.document,
    navigator: window.navigator,
    Element,
    HTMLElement,
    DOMParser: Object,
  };
  const module = { exports: {} };
  const run = compileFunction(readFileSync(plotlyFile(), 'utf8'), ['module', ...Object.keys(globals)], {
    filename: plotlyFile(),
  });
  run.call(window, module, ...Object.values(globals));
  return { plotly: module.exports as Plotly, document: window.document };
});

const ZERO_WIDTH_SPACE = '\u200b';

/**
 * Where a formula's blank starts. Its line, and the text after it, are then pinned to their places, so that the formula
 * still fits if the SVG is shown in a font of other widths.
 */
function pinBlank(blank: Element, text: Element, widthOf: TextWidth): Blank {
  let line = blank;
  while (line !== text && line.getAttribute('class') !== 'line') line = line.parentElement as Element;
  const lengthBefore = (node: Node): number => {
    if (node === line) return 0;
    const { previousSibling: before, parentNode } = node;
    return before ? textLength(before, widthOf) + lengthBefore(before) : lengthBefore(parentNode as Node);
  };
  const anchor = line.getAttribute('text-anchor') ?? text.getAttribute('text-anchor');
  const share = anchor === 'middle' ? 0.5 : anchor === 'end' ? 1 : 0;
  const start = Number(line.getAttribute('x')) - share * textLength(line, widthOf);
  line.setAttribute('x', String(start));
  line.setAttribute('text-anchor', 'start');
  const size = fontSize(blank.parentElement);
  const x = start + lengthBefore(blank);
  const resumption = blank.appendChild(text.ownerDocument.createElementNS(text.namespaceURI, 'tspan'));
  resumption.setAttribute('x', String(x + textLength(blank, widthOf)));
  resumption.textContent = ZERO_WIDTH_SPACE;
  const drop = parseFloat(line.getAttribute('dy') ?? '0') * size;
  return { x, y: Number(text.getAttribute('y')) + drop, size };
}

/** Draws a spec with plotly.js, with no browser. Unless `clipped`, nothing is cut off at the edges of the panels. */
export function drawSvg(spec: PlotlySpec, typesetting: Typesetting, clipped: boolean): string {
  current = { typesetting, clipped };
  const { plotly, document } = loaded();
  const element = document.body.appendChild(document.createElement('div'));
  try {
    const { data, layout } = withBlanks(spec, typesetting.typeset, typesetting.font);
    const traces = data.map((trace, index) => ({ ...trace, uid: `n${index}` }));
    // The promise settles later, but a spec with no images is drawn before the call returns.
    plotly.newPlot(element, traces, layout, { staticPlot: true }).catch(() => undefined);
    fillBlanks(element, typesetting.typeset, (blank, text) => pinBlank(blank, text, typesetting.widthOf));
    const svg = plotly.Snapshot.toSVG(element);
    if (!/class="(xtick|trace|hm|contour|plot|overplot)\b/.test(svg)) throw new Error('it did not finish.');
    // Plotly's ids are random. Without them, the bytes are the same in every run.
    const id = /id="defs-(\w+)"/.exec(svg)?.[1];
    return id ? svg.replace(/<[^>]+>/g, (tag) => tag.replaceAll(id, '')) : svg;
  } catch (error) {
    throw new ComputationError(`Plotly cannot draw this figure: ${messageOf(error)}`);
  } finally {
    plotly.purge(element);
    element.remove();
  }
}
