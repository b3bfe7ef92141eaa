// Printing. A page is laid out for paper before its size can be measured, so that of A4 is taken.
import { element, textWidth } from './dom.js';
import { labelFor } from './figures.js';
import { cellText } from './table.js';

/** @typedef {import('./table.js').Column} Column */

/** In CSS pixels, within the margins that report.css gives. */
export const PAPER_WIDTH = 690;
export const PAPER_PIXEL_RATIO = 3;
const CELL_FONT = '11px system-ui, sans-serif';
const CELL_PADDING = 10;
const WIDEST_TEXT = 150;

/** @param {(isPrinting: boolean) => void} action called before and after, perhaps twice */
export function onPrinting(action) {
    window.addEventListener('beforeprint', () => action(true));
    window.addEventListener('afterprint', () => action(false));
    matchMedia('print').addEventListener('change', ({ matches }) => action(matches));
}

/**
 * Headings wrap between words, and long ids anywhere.
 * @param {Column} column
 * @param {number[]} rows
 */
function widthOnPaper(column, rows) {
    const texts = [...labelFor(column.name).split(' '), ...rows.map((row) => cellText(column, row))];
    const widest = texts.reduce((most, text) => Math.max(textWidth(text, CELL_FONT), most), 0);
    return Math.min(Math.ceil(widest), WIDEST_TEXT) + CELL_PADDING;
}

/**
 * The rows as one table, or as several if the columns need more than the paper's width.
 * Each then starts with the columns that name a row.
 * @param {Column[]} columns
 * @param {number[]} rows
 * @returns {HTMLElement[]}
 */
export function tablesForPaper(columns, rows) {
    const sized = columns.map((column) => ({ column, width: widthOnPaper(column, rows) }));
    const keys = sized.slice(0, columns[0].name === 'id' ? 1 : 2);
    const pieces = [[...keys]];
    for (const next of sized.slice(keys.length)) {
        const last = pieces[pieces.length - 1];
        if (last.reduce((sum, { width }) => sum + width, next.width) <= PAPER_WIDTH) last.push(next);
        else pieces.push([...keys, next]);
    }
    const kind = (/** @type {Column} */ { numbers }) => ({ class: numbers ? 'n' : '' });
    return pieces.map((piece) => {
        const body = element('tbody');
        for (const row of rows)
            body.append(element('tr', {}, ...piece.map(({ column }) =>
                element('td', kind(column), cellText(column, row)))));
        const headings = piece.map(({ column, width }) =>
            element('th', { ...kind(column), style: `min-width: ${width - CELL_PADDING}px` }, labelFor(column.name)));
        return element('table', {}, element('thead', {}, element('tr', {}, ...headings)), body);
    });
}
