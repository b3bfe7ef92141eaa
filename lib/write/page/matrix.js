// A telephone network's loss for each pair of exchanges.
import { demandCard } from './cards.js';
import { Tooltip, element, freshContext, textWidth } from './dom.js';
import { percent } from './figures.js';
import { whenLabel } from './hours.js';
import { abbreviate } from './names.js';
import { PAPER_PIXEL_RATIO, PAPER_WIDTH, onPrinting } from './paper.js';
import { INK, Scale } from './scales.js';
import { rowsById } from './table.js';

const SERVICE_COLOURS = ['#e8f1f8', '#c3dcee', '#8fbfe0', '#5a9fd0', '#f3a65a', '#c2203a'];
const LARGEST_CELL = 68;
const LEAST_CELL_ON_SCREEN = 12;
const LEAST_LABELLED_CELL = 6;
const LEAST_CELL_WITH_FIGURE = 44;
const MOST_TO_SCROLL = 150;
const CURSOR_STEPS =
    new Map([['ArrowLeft', [0, -1]], ['ArrowRight', [0, 1]], ['ArrowUp', [-1, 0]], ['ArrowDown', [1, 0]]]);

/**
 * The ids that a column has, in the model's order.
 * @param {string[]} column
 * @param {string[]} nodes
 */
function axisOf(column, nodes) {
    const present = new Set(column);
    return [...new Set([...nodes.filter((id) => present.has(id)), ...column])];
}

/** @param {number} cell */
function labelFont(cell) {
    return `${Math.min(cell, 13)}px system-ui, sans-serif`;
}

export class LossMatrix {
    /**
     * @param {import('./table.js').Table} demands
     * @param {string[]} nodes
     * @param {(demands: number[]) => void} onPick
     */
    constructor(demands, nodes, onPick) {
        this.demands = demands;
        this.onPick = onPick;
        this.origins = axisOf(demands.texts('from'), nodes);
        this.destinations = axisOf(demands.texts('to'), nodes);
        this.scale = new Scale([0.25, 0.5, 0.75, 1, 1.25], SERVICE_COLOURS, percent);
        const [lineOf, columnOf] = [rowsById(this.origins), rowsById(this.destinations)];
        /** By demand. The cells are numbered line by line. */
        this.cellOf = demands.texts('from').map((from, row) =>
            (lineOf.get(from) || 0) * this.destinations.length + (columnOf.get(demands.texts('to')[row]) || 0));
        /** @type {Map<number, number>} by cell, the row of the pair's worst served demand */
        this.worst = new Map();
        /** The cell that the keys or a click came to last, or -1. */
        this.cursor = -1;
        this.cellSize = 1;
        this.margin = 0;
        this.isPrinting = false;
        /** @type {string | undefined} the origin whose row is outlined */
        this.chosen = undefined;
        this.canvas = element('canvas', { id: 'matrix', tabindex: '0', role: 'application',
            'aria-label': 'Loss from each exchange to each. The arrows move, and Enter shows the routes.' });
        this.tooltip = new Tooltip('pair-tip');
        this.frame = element('div', { class: 'scroller' }, this.canvas);
        this.root = element('section', { id: 'loss-by-pair', class: 'unbroken' },
            element('h2', {}, 'Loss by pair', whenLabel('demands')),
            element('p', {}, 'From each row to each column.',
                element('span', { class: 'hint' }, ' Click a pair, or use the arrows and Enter, to see its routes.')),
            this.frame, element('div', { 'aria-live': 'polite' }, this.tooltip.root),
            element('div', { class: 'legend' }, element('span', {}, 'Colour: loss as a share of its target'),
                this.scale.legend()));
        this.listen();
    }

    listen() {
        const { canvas, tooltip } = this;
        canvas.addEventListener('pointermove', (event) => {
            if (event.pointerType !== 'touch') this.describe(this.cellAt(event), event);
        });
        canvas.addEventListener('pointerleave', () => tooltip.hide());
        canvas.addEventListener('blur', () => tooltip.hide());
        canvas.addEventListener('click', (event) => this.pick(this.cellAt(event)));
        canvas.addEventListener('keydown', (event) => this.press(event));
        window.addEventListener('resize', () => this.draw());
        onPrinting((isPrinting) => {
            this.isPrinting = isPrinting;
            this.draw();
        });
    }

    refresh() {
        const share = this.demands.numbers('of_target');
        this.worst.clear();
        for (const row of this.demands.rowsWhere((row) => share[row] >= 0)) {
            const rival = this.worst.get(this.cellOf[row]);
            if (rival === undefined || share[row] > share[rival]) this.worst.set(this.cellOf[row], row);
        }
        this.draw();
    }

    /**
     * @param {MouseEvent} event
     * @returns {number} -1 in the margin
     */
    cellAt({ offsetX, offsetY }) {
        const [column, line] = [offsetX, offsetY].map((pixel) => Math.floor((pixel - this.margin) / this.cellSize));
        const columns = this.destinations.length;
        return line >= 0 && column >= 0 && column < columns ? line * columns + column : -1;
    }

    /** @param {number} cell */
    cornerOf(cell) {
        const columns = this.destinations.length;
        return [cell % columns, Math.floor(cell / columns)].map((place) => this.margin + place * this.cellSize);
    }

    /**
     * @param {number} cell
     * @param {{clientX: number, clientY: number}} place
     */
    describe(cell, place) {
        const row = this.worst.get(cell);
        if (row === undefined) this.tooltip.hide();
        else this.tooltip.show(place, demandCard(this.demands, row));
    }

    /** @param {number} cell */
    pick(cell) {
        const rows = this.demands.rowsWhere((row) => this.cellOf[row] === cell);
        if (rows.length === 0) return;
        this.cursor = cell;
        this.tooltip.hide();
        this.onPick(rows);
    }

    /** @param {KeyboardEvent} event */
    press(event) {
        const step = CURSOR_STEPS.get(event.key);
        const isPick = event.key === 'Enter' || event.key === ' ';
        if ((!step && !isPick) || event.ctrlKey || event.metaKey || event.altKey) return;
        event.preventDefault();
        if (this.cursor < 0) this.moveCursor(this.cellOf.reduce((first, cell) => Math.min(first, cell)));
        else if (!step) this.pick(this.cursor);
        else {
            const columns = this.destinations.length;
            const [line, column] = [Math.floor(this.cursor / columns) + step[0], (this.cursor % columns) + step[1]];
            if (line in this.origins && column in this.destinations) this.moveCursor(line * columns + column);
        }
    }

    /**
     * Scrolls to the cell if need be, and shows its figures.
     * @param {number} cell
     */
    moveCursor(cell) {
        const { canvas, frame, cellSize } = this;
        const [x, y] = this.cornerOf(cell).map((edge) => edge + cellSize / 2);
        const beyond = (/** @type {number} */ at, /** @type {number} */ end) =>
            at - Math.max(Math.min(at, end - LARGEST_CELL), LARGEST_CELL);
        this.cursor = cell;
        this.draw();
        frame.scrollBy(beyond(x - frame.scrollLeft, frame.clientWidth), 0);
        window.scrollBy(0, beyond(canvas.getBoundingClientRect().top + y, window.innerHeight));
        const { left, top } = canvas.getBoundingClientRect();
        this.describe(cell, { clientX: left + x, clientY: top + y });
    }

    /**
     * Sets the size of a cell, and of the margin for the names. A screen scrolls sideways rather
     * than have cells too small to tap.
     * @returns {string[][]} the names as they are shown, of rows and of columns
     */
    fit() {
        const side = Math.max(this.origins.length, this.destinations.length, 1);
        /* A small matrix shares its sheet with the headline. */
        const room = this.isPrinting ? PAPER_WIDTH * (side > 30 ? 1 : 0.75) : this.frame.clientWidth - 2;
        const least = this.isPrinting || side > MOST_TO_SCROLL ? 0.25 : LEAST_CELL_ON_SCREEN;
        const cellBeside = (/** @type {number} */ margin) =>
            Math.max(Math.min((room - margin) / side, LARGEST_CELL), least);
        const letters = Math.max(Math.min(Math.floor(room / 30), 26), 12);
        const labels = [this.origins, this.destinations].map((ids) => abbreviate(ids, letters));
        const widest = Math.max(...labels.flat().map((text) => textWidth(text, labelFont(cellBeside(0)))));
        const isLabelled = cellBeside(widest + 10) >= LEAST_LABELLED_CELL;
        this.margin = isLabelled ? Math.ceil(widest) + 10 : 1;
        this.cellSize = cellBeside(this.margin);
        return isLabelled ? labels : [[], []];
    }

    /** @param {CanvasRenderingContext2D} context */
    drawCells(context) {
        const { cellSize: size, demands } = this;
        const gap = size > 6 ? 1 : 0;
        context.textAlign = 'center';
        context.font = '12px system-ui, sans-serif';
        for (const [cell, row] of this.worst) {
            const [x, y] = this.cornerOf(cell);
            const colour = this.scale.colourOf(demands.numbers('of_target')[row]);
            context.fillStyle = colour;
            context.fillRect(x, y, size - gap, size - gap);
            context.fillStyle = colour === SERVICE_COLOURS[SERVICE_COLOURS.length - 1] ? '#fff' : INK;
            if (size >= LEAST_CELL_WITH_FIGURE)
                context.fillText(percent(demands.numbers('loss')[row], 2), x + size / 2, y + size / 2, size - 4);
        }
    }

    /**
     * @param {CanvasRenderingContext2D} context
     * @param {string[][]} labels
     */
    drawLabels(context, [rows, columns]) {
        const { cellSize, margin } = this;
        context.fillStyle = INK;
        context.font = labelFont(cellSize);
        context.textAlign = 'right';
        rows.forEach((text, line) => context.fillText(text, margin - 6, margin + (line + 0.5) * cellSize));
        context.textAlign = 'left';
        context.rotate(-Math.PI / 2);
        columns.forEach((text, column) => context.fillText(text, 6 - margin, margin + (column + 0.5) * cellSize));
        context.rotate(Math.PI / 2);
    }

    draw() {
        const { canvas, origins, destinations } = this;
        const labels = this.fit();
        const { cellSize, margin } = this;
        const [width, height] = [destinations, origins].map(({ length }) => Math.ceil(margin + length * cellSize + 1));
        canvas.style.width = `${width}px`;
        const context = freshContext(canvas, { width, height }, this.isPrinting ? PAPER_PIXEL_RATIO : undefined);
        /* A browser that darkens the page leaves a canvas as it is, so the names need their own ground. */
        context.fillStyle = '#fff';
        context.fillRect(0, 0, width, height);
        context.textBaseline = 'middle';
        this.drawCells(context);
        this.drawLabels(context, labels);
        if (this.isPrinting) return;
        const line = origins.findIndex((id) => id === this.chosen);
        context.strokeStyle = INK;
        if (line >= 0)
            context.strokeRect(margin - 0.5, margin + line * cellSize - 0.5, destinations.length * cellSize, cellSize);
        const [x, y] = this.cornerOf(this.cursor);
        context.lineWidth = 3;
        if (this.cursor >= 0) context.strokeRect(x, y, cellSize - 1, cellSize - 1);
    }
}
