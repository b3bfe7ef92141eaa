// The map's canvas, and what the pointer and the keys do to it.
import { linkCard } from './cards.js';
import { Tooltip, button, element, freshContext } from './dom.js';
import { drawNodeLabels, labelNodes } from './node_labels.js';
import { Painter } from './painter.js';
import { PAPER_PIXEL_RATIO, PAPER_WIDTH, onPrinting } from './paper.js';
import { Viewport } from './viewport.js';

/** @typedef {import('./viewport.js').Point} Point */

const ZOOM_STEP = 1.6;
const KEY_STEP = 80;
/** In pixels: how near to a link each must be, and how far it may slip in a click. */
const MOUSE_REACH = 6;
const FINGER_REACH = 14;
const MAP_HEIGHT_ON_PAPER = 480;

/** @param {MouseEvent} event */
function pixelOf(event) {
    return { x: event.offsetX, y: event.offsetY };
}

export class NetworkMap {
    /** @param {import('./network.js').Network} network */
    constructor(network) {
        this.network = network;
        this.viewport = new Viewport(network.strokes.flatMap(({ tail, head }) => [tail, head]));
        this.painter = new Painter(network, this.viewport);
        this.canvas = element('canvas', { id: 'map', tabindex: '0', role: 'img', 'aria-label': 'Map of the links' });
        this.overlay = element('canvas', { class: 'overlay' });
        this.tooltip = new Tooltip('link-tip');
        this.card = element('div', { id: 'link-card', class: 'card pinned', hidden: '' });
        this.zoomText = element('output', { id: 'zoom' });
        this.zoomTools = element('span', { class: 'zoom' },
            button('+', 'Zoom in', () => this.zoomBy(ZOOM_STEP)),
            button('−', 'Zoom out', () => this.zoomBy(1 / ZOOM_STEP)),
            button('all', 'Show the whole network', () => this.showWhole()),
            this.zoomText);
        this.root = element('div', { class: 'map-and-card' },
            element('div', { class: 'map' }, this.canvas, this.overlay), this.card, this.tooltip.root);
        /** @type {Set<number>} strokes */
        this.marked = new Set();
        /** @type {(() => Node[]) | undefined} gives what the card says of them */
        this.describeMarked = undefined;
        /** @type {import('./node_labels.js').NodeLabel[]} */
        this.labels = [];
        /** @type {import('./painter.js').Band | undefined} */
        this.hovered = undefined;
        /** @type {(row: number) => Node[]} */
        this.describe = (row) => linkCard(network, row);
        /** @type {Map<number, Point>} the pointers that are down */
        this.pointers = new Map();
        this.travelled = 0;
        this.reach = MOUSE_REACH;
        this.isDue = false;
        this.isPrinting = false;
        this.listen();
    }

    listen() {
        const { canvas } = this;
        new ResizeObserver(() => this.draw()).observe(canvas);
        onPrinting((isPrinting) => {
            this.isPrinting = isPrinting;
            this.draw();
        });
        canvas.addEventListener('wheel', (event) => {
            event.preventDefault();
            const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30);
            this.zoomBy(Math.exp(-pixels / 350), pixelOf(event));
        }, { passive: false });
        canvas.addEventListener('dblclick', (event) => this.zoomBy(ZOOM_STEP ** 2, pixelOf(event)));
        canvas.addEventListener('pointerdown', (event) => {
            if (event.button !== 0) return;
            canvas.setPointerCapture(event.pointerId);
            this.pointers.set(event.pointerId, pixelOf(event));
            this.travelled = 0;
            this.reach = event.pointerType === 'touch' ? FINGER_REACH : MOUSE_REACH;
        });
        canvas.addEventListener('pointermove', (event) =>
            (this.pointers.has(event.pointerId) ? this.drag(event) : this.hover(event)));
        canvas.addEventListener('lostpointercapture', (event) => this.pointers.delete(event.pointerId));
        canvas.addEventListener('pointerleave', () => this.leave());
        canvas.addEventListener('click', (event) => {
            if (this.travelled > this.reach) return;
            const band = this.painter.pick(pixelOf(event), this.reach);
            this.pin(band && this.painter.rowOf(band));
            if (band && this.reach === FINGER_REACH) this.card.scrollIntoView({ block: 'nearest' });
        });
        canvas.addEventListener('keydown', (event) => this.press(event));
    }

    /** @param {KeyboardEvent} event */
    press(event) {
        const action = new Map([
            ['ArrowLeft', () => this.pan(KEY_STEP, 0)],
            ['ArrowRight', () => this.pan(-KEY_STEP, 0)],
            ['ArrowUp', () => this.pan(0, KEY_STEP)],
            ['ArrowDown', () => this.pan(0, -KEY_STEP)],
            ['+', () => this.zoomBy(ZOOM_STEP)],
            ['-', () => this.zoomBy(1 / ZOOM_STEP)],
            ['0', () => this.showWhole()],
            ['Escape', () => this.pin(undefined)],
        ]).get(event.key);
        if (action === undefined || event.ctrlKey || event.metaKey || event.altKey) return;
        event.preventDefault();
        action();
    }

    /**
     * One pointer pans, and two pinch.
     * @param {PointerEvent} event
     */
    drag(event) {
        const now = pixelOf(event);
        const before = this.pointers.get(event.pointerId) || now;
        const other = [...this.pointers].find(([id]) => id !== event.pointerId);
        this.pointers.set(event.pointerId, now);
        this.travelled += Math.hypot(now.x - before.x, now.y - before.y);
        if (other === undefined) {
            this.pan(now.x - before.x, now.y - before.y);
            return;
        }
        const span = (/** @type {Point} */ { x, y }) => Math.hypot(x - other[1].x, y - other[1].y) || 1;
        this.zoomBy(span(now) / span(before), other[1]);
    }

    /** @param {PointerEvent} event */
    hover(event) {
        const band = this.painter.pick(pixelOf(event), MOUSE_REACH);
        if (band === undefined) {
            this.leave();
            return;
        }
        this.tooltip.show(event, this.describe(this.painter.rowOf(band)));
        if (band === this.hovered) return;
        this.hovered = band;
        this.drawOverlay();
    }

    leave() {
        this.tooltip.hide();
        if (this.hovered === undefined) return;
        this.hovered = undefined;
        this.drawOverlay();
    }

    /**
     * @param {number} right
     * @param {number} down
     */
    pan(right, down) {
        this.viewport.pan(right, down);
        this.redraw();
    }

    /**
     * @param {number} factor
     * @param {Point} [pixel]
     */
    zoomBy(factor, pixel) {
        this.viewport.zoomBy(factor, pixel);
        this.redraw();
    }

    showWhole() {
        this.viewport.showWhole();
        this.redraw();
    }

    /**
     * Moves to the marked strokes, or to the node at which they meet.
     * @param {string} [junction]
     */
    goToMarked(junction) {
        const node = junction === undefined ? undefined : this.network.places.get(junction);
        const ends = [...this.markedPlaces()];
        if (node) this.viewport.showJunction(node, ends);
        else if (ends.length > 0) this.viewport.show(ends);
        this.redraw();
    }

    markedPlaces() {
        const { strokes } = this.network;
        return new Set([...this.marked].flatMap((stroke) => [strokes[stroke].tail, strokes[stroke].head]));
    }

    /**
     * @param {number[]} strokes those to outline
     * @param {() => Node[]} [describe] for a card that stays in view
     */
    mark(strokes, describe) {
        this.marked = new Set(strokes);
        this.describeMarked = describe;
        this.refresh();
    }

    /**
     * Keeps a link's figures in view.
     * @param {number | undefined} row
     */
    pin(row) {
        if (row === undefined) this.mark([]);
        else this.mark(this.network.strokesOf([row]), () => this.describe(row));
    }

    /** Brings the card and the picture up to date. */
    refresh() {
        const { card, describeMarked } = this;
        card.hidden = !describeMarked;
        if (describeMarked) card.replaceChildren(button('×', 'Close', () => this.mark([])), ...describeMarked());
        this.redraw();
    }

    /** Draws at the next frame, however often it is called before that. */
    redraw() {
        this.leave();
        if (this.isDue) return;
        this.isDue = true;
        requestAnimationFrame(() => this.draw());
    }

    /** @param {HTMLCanvasElement} canvas */
    clear(canvas) {
        return freshContext(canvas, this.viewport, this.isPrinting ? PAPER_PIXEL_RATIO : undefined);
    }

    draw() {
        const { viewport, canvas } = this;
        this.isDue = false;
        viewport.width = this.isPrinting ? PAPER_WIDTH : canvas.clientWidth;
        viewport.height = this.isPrinting ? MAP_HEIGHT_ON_PAPER : canvas.clientHeight;
        this.zoomText.value = `×${Number(viewport.zoom.toPrecision(2))}`;
        this.painter.layOut(this.marked);
        this.labels = labelNodes(this.network, viewport, this.markedPlaces());
        const context = this.clear(canvas);
        this.painter.draw(context);
        /* The rest fades behind a route or a turn. */
        context.fillStyle = '#fcfdfe99';
        if (new Set([...this.marked].map((stroke) => this.network.strokes[stroke].row)).size > 1)
            context.fillRect(0, 0, viewport.width, viewport.height);
        /* Chromium prints a canvas as opaque, so on paper the overlay is not used. */
        this.drawOverlay(this.isPrinting ? context : undefined);
    }

    /** The names come last, so that nothing hides them. */
    drawOverlay(context = this.clear(this.overlay)) {
        const { painter, hovered } = this;
        painter.outline(context, painter.bands.filter((band) => band === hovered || this.marked.has(band.stroke)));
        drawNodeLabels(context, this.labels);
    }
}
