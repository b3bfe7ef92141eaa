// A table to sort, filter and page through. Only the rows of one page are in the document.
import { button, element } from './dom.js';
import { labelFor } from './figures.js';
import { onPrinting, tablesForPaper } from './paper.js';
import { cellText } from './table.js';

/** @typedef {import('./table.js').Column} Column */

const PAGE_ROWS = 12;
const NATURAL_ORDER = new Intl.Collator('en', { numeric: true });

/**
 * Empty cells come last in either direction.
 * @param {Column} column
 * @param {number} sign 1 for rising, -1 for falling
 * @returns {(a: number, b: number) => number}
 */
export function rowOrder(column, sign) {
    const { numbers } = column;
    if (!numbers) return (a, b) => sign * NATURAL_ORDER.compare(cellText(column, a), cellText(column, b));
    return (a, b) =>
        Number(Number.isNaN(numbers[a])) - Number(Number.isNaN(numbers[b])) || sign * (numbers[a] - numbers[b]) || 0;
}

export class SortableTable {
    /**
     * @param {Column[]} columns those that are empty are left out; their cells may change before each show()
     * @param {((row: number) => void) | undefined} onPick for a click on a row
     */
    constructor(columns, onPick) {
        this.columns = columns;
        this.filled = columns;
        /** On paper it has every row, and not one page. */
        this.printsWhole = false;
        this.onPick = onPick;
        /** @type {number[]} */
        this.rows = [];
        /** @type {number[]} those that pass the filter */
        this.shown = [];
        /** @type {{column: Column, sign: number} | undefined} */
        this.order = undefined;
        this.first = 0;
        this.filter = element('input', { type: 'search', placeholder: 'Filter by id', 'aria-label': 'Filter by id' });
        this.filter.addEventListener('input', () => this.applyFilter());
        this.headings = this.columns.map((column) => element('th', { class: column.numbers ? 'n' : '', scope: 'col' },
            button(labelFor(column.name), `Sort by ${column.name}`, () => this.toggle(column))));
        this.body = element('tbody');
        this.position = element('output');
        this.back = button('‹', 'Previous rows', () => this.turnTo(this.first - PAGE_ROWS));
        this.forth = button('›', 'Next rows', () => this.turnTo(this.first + PAGE_ROWS));
        this.tools = element('span', { class: 'tools' }, this.filter,
            element('span', { class: 'pager' }, this.position, this.back, this.forth));
        this.grid = element('div', { class: 'scroller' }, element('table', { class: 'sortable' },
            element('thead', {}, element('tr', {}, ...this.headings)), this.body));
        this.paper = element('div');
        onPrinting((isPrinting) => this.print(isPrinting));
    }

    /**
     * @param {Node} title
     * @returns {HTMLElement[]}
     */
    under(title) {
        return [element('header', {}, title, this.tools), this.paper, this.grid];
    }

    /** @param {number[]} rows in the order to show them, unless a column has been chosen */
    show(rows) {
        this.filled = this.columns.filter(({ numbers }) => !numbers || !numbers.every(Number.isNaN));
        this.headings.forEach((heading, i) => (heading.hidden = !this.filled.includes(this.columns[i])));
        this.rows = this.order ? [...rows].sort(rowOrder(this.order.column, this.order.sign)) : rows;
        this.applyFilter();
    }

    /** Forgets the filter and the chosen order, for the next show(). */
    reset() {
        this.filter.value = '';
        this.order = undefined;
        for (const heading of this.headings) heading.removeAttribute('aria-sort');
    }

    /**
     * @param {Column} column
     * @param {number} sign
     */
    sortBy(column, sign) {
        this.order = { column, sign };
        this.headings.forEach((heading, i) => heading.setAttribute('aria-sort',
            this.columns[i] !== column ? 'none' : sign > 0 ? 'ascending' : 'descending'));
        this.show(this.rows);
    }

    /**
     * Numbers fall at first, and texts rise.
     * @param {Column} column
     */
    toggle(column) {
        const atFirst = column.numbers ? -1 : 1;
        this.sortBy(column, this.order && this.order.column === column ? -this.order.sign : atFirst);
    }

    /** Keeps the rows in which an id holds the text, with those where one equals it in front. */
    applyFilter() {
        const text = this.filter.value.trim().toLowerCase();
        const columns = this.columns.filter(({ numbers }) => !numbers);
        const idsOf = (/** @type {number} */ row) => columns.map((column) => cellText(column, row).toLowerCase());
        this.shown = this.rows;
        if (text !== '') {
            const rank = (/** @type {number} */ row) => (idsOf(row).indexOf(text) + 1 || columns.length + 1);
            this.shown = this.rows
                .filter((row) => idsOf(row).some((id) => id.includes(text)))
                .map((row) => [rank(row), row])
                .sort(([a], [b]) => a - b)
                .map(([, row]) => row);
        }
        this.turnTo(0);
    }

    /** @param {number} first */
    turnTo(first) {
        const page = this.shown.slice(first, first + PAGE_ROWS);
        this.first = first;
        this.body.replaceChildren(...page.map((row) => this.line(row)));
        this.position.value = page.length > 0 ? `${first + 1}–${first + page.length} of ${this.shown.length}` : 'none';
        this.back.disabled = first === 0;
        this.forth.disabled = first + page.length === this.shown.length;
    }

    /** @param {boolean} isPrinting */
    print(isPrinting) {
        const { printsWhole, rows, first } = this;
        this.turnTo(first);
        this.paper.className = printsWhole ? 'paper whole' : 'paper';
        this.paper.replaceChildren(...(!isPrinting ? [] :
            tablesForPaper(this.filled, printsWhole ? rows : this.shown.slice(first, first + PAGE_ROWS))));
        const filter = this.filter.value.trim();
        if (isPrinting && printsWhole) this.position.value = `all ${rows.length}`;
        else if (isPrinting && filter !== '') this.position.value += ` with “${filter}”`;
    }

    /** @param {number} row */
    line(row) {
        const { onPick } = this;
        const line = element('tr', onPick ? { tabindex: '0' } : {}, ...this.filled.map((column) =>
            element('td', column.numbers ? { class: 'n' } : {}, cellText(column, row))));
        if (onPick) {
            line.addEventListener('click', () => onPick(row));
            line.addEventListener('keydown', (event) => {
                if (event.key === 'Enter') onPick(row);
            });
        }
        return line;
    }
}
