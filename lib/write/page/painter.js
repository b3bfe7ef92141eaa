// Lays the strokes out in pixels, draws them, and finds the one under the pointer.
import { INK, NO_VALUE } from './scales.js';

/** @typedef {import('./viewport.js').Point} Point */
/** @typedef {{stroke: number, from: Point, to: Point, width: number, colour: string, isFaint: boolean}} Band */

/** @enum {number} How a link stands out. */
export const Emphasis = { HIDDEN: 0, FAINT: 1, FULL: 2 };

const FAINT_COLOUR = '#dde3e9';
const THINNEST = 0.75;
const WIDEST = 22;
const THINNEST_DASHED = 2.5;

/**
 * @param {Point} point
 * @param {Band} band
 */
function distanceTo(point, { from, to }) {
    const [dx, dy] = [to.x - from.x, to.y - from.y];
    const along = ((point.x - from.x) * dx + (point.y - from.y) * dy) / (dx * dx + dy * dy || 1);
    const share = Math.min(Math.max(along, 0), 1);
    return Math.hypot(from.x + share * dx - point.x, from.y + share * dy - point.y);
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {Band[]} bands
 * @param {string} colour
 * @param {number} width
 */
function strokeBands(context, bands, colour, width) {
    context.beginPath();
    for (const { from, to } of bands) {
        context.moveTo(from.x, from.y);
        context.lineTo(to.x, to.y);
    }
    context.strokeStyle = colour;
    context.lineWidth = width;
    context.lineCap = width > 2 && context.getLineDash().length === 0 ? 'round' : 'butt';
    context.stroke();
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {Band} band
 */
function drawArrow(context, { from, to, width }) {
    const size = Math.min(0.32 * width, 5);
    context.save();
    context.translate((from.x + to.x) / 2, (from.y + to.y) / 2);
    context.rotate(Math.atan2(to.y - from.y, to.x - from.x));
    context.beginPath();
    context.moveTo(-size, -size);
    context.lineTo(size, 0);
    context.lineTo(-size, size);
    context.fillStyle = '#fff';
    context.fill();
    context.restore();
}

export class Painter {
    /**
     * @param {import('./network.js').Network} network
     * @param {import('./viewport.js').Viewport} viewport
     */
    constructor(network, viewport) {
        this.network = network;
        this.viewport = viewport;
        /** @type {number[]} by stroke: its share of the widest */
        this.shares = [];
        /** @type {string[]} */
        this.colours = [];
        /** @type {Set<number>} strokes, which are never faint */
        this.dashed = new Set();
        /** @type {(row: number) => Emphasis} */
        this.emphasisOf = () => Emphasis.FULL;
        this.drivesOnLeft = false;
        /** @type {Band[]} those in view */
        this.bands = [];
    }

    /**
     * @param {import('./measures.js').Look} look
     * @returns {number} the size of the widest stroke
     */
    setLook({ sizes, values, scale, dashed }) {
        this.dashed = new Set(dashed);
        const largest = sizes.reduce((most, size, stroke) =>
            (size > most && size < Infinity && this.emphasisOfStroke(stroke) === Emphasis.FULL ? size : most), 0);
        this.shares = sizes.map((size) => (size > 0 ? Math.min(size / largest, 1) : 0));
        this.colours = values.map((value) => scale.colourOf(value));
        return largest;
    }

    /** @param {number} stroke */
    emphasisOfStroke(stroke) {
        return this.dashed.has(stroke) ? Emphasis.FULL : this.emphasisOf(this.network.strokes[stroke].row);
    }

    /** Widths grow more slowly than distances, so that zooming in pulls the links apart. */
    get widest() {
        const room = Math.min(this.viewport.width, 650);
        const atFirst = Math.max((0.7 * room) / Math.sqrt(this.network.strokes.length), 4.5);
        return Math.min(Math.min(atFirst, 15) * Math.sqrt(this.viewport.zoom), WIDEST);
    }

    /**
     * Each direction lies to the side on which its traffic drives, and parallel links side by side.
     * @param {Set<number>} kept strokes that get a band even if they are hidden
     */
    layOut(kept) {
        const { viewport, widest } = this;
        const project = viewport.projection();
        const side = this.drivesOnLeft ? -1 : 1;
        const gap = Math.min(widest / 12, 1);
        const thinnest = Math.max(THINNEST, widest / 14);
        const outerEdge = new Float64Array(this.network.strokes.length);
        const isOutside = (/** @type {number} */ a, /** @type {number} */ b, /** @type {number} */ end) =>
            Math.max(a, b) < -WIDEST || Math.min(a, b) > end + WIDEST;
        this.bands = [];
        this.network.strokes.forEach(({ tail, head, isShared, beside }, stroke) => {
            const emphasis = this.emphasisOfStroke(stroke);
            const [from, to] = [project(tail), project(head)];
            if ((emphasis === Emphasis.HIDDEN && !kept.has(stroke)) ||
                isOutside(from.x, to.x, viewport.width) || isOutside(from.y, to.y, viewport.height)) return;
            const isFaint = emphasis !== Emphasis.FULL;
            const width = Math.max(isFaint ? 0 : Math.round(2 * widest * this.shares[stroke]) / 2,
                this.dashed.has(stroke) ? THINNEST_DASHED : thinnest);
            const onLine = isShared ? -width / 2 : gap / 2;
            const innerEdge = beside < 0 ? onLine : outerEdge[beside] + gap;
            outerEdge[stroke] = innerEdge + width;
            const offset = (side * (innerEdge + width / 2)) / (Math.hypot(to.x - from.x, to.y - from.y) || 1);
            const [right, down] = [(from.y - to.y) * offset, (to.x - from.x) * offset];
            this.bands.push({
                stroke,
                from: { x: from.x + right, y: from.y + down },
                to: { x: to.x + right, y: to.y + down },
                width,
                colour: isFaint ? FAINT_COLOUR : this.colours[stroke],
                isFaint,
            });
        });
    }

    /** @param {Band} band */
    rowOf(band) {
        return this.network.strokes[band.stroke].row;
    }

    /**
     * Bands of one width and colour are drawn together, which keeps a large map quick.
     * @param {CanvasRenderingContext2D} context
     */
    draw(context) {
        /** @type {Map<string, Band[]>} */
        const batches = new Map();
        for (const band of this.bands) {
            const key = band.colour + band.width;
            const batch = batches.get(key);
            if (batch) batch.push(band);
            else batches.set(key, [band]);
        }
        const layer = (/** @type {Band} */ { isFaint, colour, width }) =>
            (isFaint ? -2 : colour === NO_VALUE ? -1 : width);
        for (const batch of [...batches.values()].sort((a, b) => layer(a[0]) - layer(b[0])))
            strokeBands(context, batch, batch[0].colour, batch[0].width);
        const dashed = this.bands.filter(({ stroke }) => this.dashed.has(stroke));
        context.setLineDash([4, 3]);
        for (const band of dashed) strokeBands(context, [band], INK, band.width + 7);
        context.setLineDash([]);
        this.drawOnWhite(context, dashed);
        this.drawArrows(context, this.bands);
    }

    /**
     * @param {CanvasRenderingContext2D} context
     * @param {Band[]} bands
     */
    drawArrows(context, bands) {
        for (const band of bands)
            if (band.width >= 6 && !this.network.strokes[band.stroke].isShared &&
                Math.hypot(band.to.x - band.from.x, band.to.y - band.from.y) > 30) drawArrow(context, band);
    }

    /**
     * @param {CanvasRenderingContext2D} context
     * @param {Band[]} bands
     */
    drawOnWhite(context, bands) {
        for (const band of bands) strokeBands(context, [band], '#fff', band.width + 2);
        for (const band of bands) strokeBands(context, [band], this.colours[band.stroke], band.width);
    }

    /**
     * @param {CanvasRenderingContext2D} context
     * @param {Band[]} bands
     */
    outline(context, bands) {
        for (const band of bands) strokeBands(context, [band], INK, band.width + 5);
        this.drawOnWhite(context, bands);
        this.drawArrows(context, bands);
    }

    /**
     * The band nearest to a pixel, if one is near. A faint one must be nearer.
     * @param {Point} pixel
     * @param {number} reach in pixels
     */
    pick(pixel, reach) {
        /** @type {Band | undefined} */
        let nearest;
        let least = reach;
        for (const band of this.bands) {
            const distance = distanceTo(pixel, band) - band.width / 2 + (band.isFaint ? 2 : 0);
            if (distance < least) [nearest, least] = [band, distance];
        }
        return nearest;
    }
}
