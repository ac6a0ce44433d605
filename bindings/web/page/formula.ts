// Formulas that fit the width of the page.

import katex from "katex";
import { element } from "./dom";

/** A formula is made smaller by this factor at most. Below it, text is easier to read. */
const LEAST_SCALE = 0.75;

/** KaTeX leaves no room between the rows of a matrix, which fractions need. */
function spaced(latex: string): string {
  return /\\begin/.test(latex) && /\\frac/.test(latex)
    ? latex.replaceAll(" \\\\ ", " \\\\[1.1em] ").replaceAll("\\frac", "\\dfrac")
    : latex;
}

/** KaTeX ends a line only after an operator that no \left and \right enclose. */
function breakable(latex: string): string {
  const size = /\\frac/.test(latex) ? "\\Big" : "\\big";
  return latex
    .replace(/\\left(?![a-z])/g, `${size}l`)
    .replace(/\\right(?![a-z])/g, `${size}r`)
    .replace(/(?<!\\),/g, ",\\allowbreak ");
}

function draw(latex: string, node: HTMLElement): boolean {
  try {
    katex.render(`\\displaystyle ${spaced(latex)}`, node, { trust: false, strict: false });
    return true;
  } catch {
    return false;
  }
}

/** A formula in a table. */
export function inlineFormula(latex: string): HTMLElement {
  const node = element("span", "");
  if (!draw(latex, node)) {
    node.textContent = latex;
  }
  return node;
}

/** Tries the formula as it is, then in lines, then smaller, and last as text. */
function fit(node: HTMLElement, latex: string, text: string): void {
  const overflows = () => node.scrollWidth > node.clientWidth + 1;
  node.style.fontSize = "";
  const isDrawn = draw(latex, node);
  if (isDrawn && overflows() && !/\\begin/.test(latex)) {
    draw(breakable(latex), node);
  }
  const scale = overflows() ? (0.98 * node.clientWidth) / node.scrollWidth : 1;
  if (!isDrawn || scale < LEAST_SCALE) {
    node.replaceChildren(element("pre", "", text));
  } else if (scale < 1) {
    node.style.fontSize = `${scale}em`;
  }
}

/** A formula on lines of its own. It is fitted anew whenever the width changes. */
export function displayedFormula(latex: string, text: string): HTMLElement {
  const node = element("div", "formula scrolling");
  let width = 0;
  draw(latex, node);
  new ResizeObserver(() => {
    const wasFitted = width > 0;
    if (node.clientWidth !== width && node.clientWidth > 0) {
      width = node.clientWidth;
      if (wasFitted || node.scrollWidth > width + 1 || !node.hasChildNodes()) {
        requestAnimationFrame(() => fit(node, latex, text));
      }
    }
  }).observe(node);
  return node;
}
