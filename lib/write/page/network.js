// The links as strokes between places: one for each direction that has figures of its own.
import { rowsById } from './table.js';

/** @typedef {import('./table.js').Table} Table */
/** @typedef {{id: string, x: number, y: number, isCentroid: boolean}} Place */

/**
 * @typedef {object} Stroke
 * @property {number} row of the links table
 * @property {string} way "_ab" or "_ba" where rows stand for both directions; otherwise empty
 * @property {Place} tail
 * @property {Place} head
 * @property {boolean} isShared both directions share it, so it lies on the line between its ends
 * @property {number} beside the earlier stroke between the same ends that it lies beside, or -1
 */

const MOST_IN_A_RING = 60;

/**
 * Coordinates that could be degrees, and lie well away from the equator, are taken as such.
 * @param {Place[]} places
 */
function flattenDegrees(places) {
    const inBand = (/** @type {number} */ sign) =>
        places.every(({ x, y }) => Math.abs(x) <= 180 && sign * y > 20 && sign * y < 80);
    if (!inBand(1) && !inBand(-1)) return;
    const latitude = places.reduce((sum, { y }) => sum + y, 0) / places.length;
    for (const place of places) place.x *= Math.cos((latitude * Math.PI) / 180);
}

export class Network {
    /**
     * @param {Table} links
     * @param {import('./table.js').PageData} data
     */
    constructor(links, data) {
        this.links = links;
        this.ids = links.texts('id');
        this.from = links.texts('from');
        this.to = links.texts('to');
        this.rowOf = rowsById(this.ids);
        this.reverses = new Map(data.reverses);
        this.isDifference = links.has('flow_change');
        this.isTelephone = links.has('circuits');
        this.isRoad = !this.isTelephone && !links.has('circuits_change') && data.dataCost === '';
        this.hasCounts = links.has('count') && links.has('vehicles');
        this.selected = data.selected;
        this.centroids = new Set(data.centroids);
        this.twoWay = new Set(data.twoWay);
        this.isConnector = this.ids.map(
            (_, row) => this.centroids.has(this.from[row]) || this.centroids.has(this.to[row]));
        const linked = new Set([...this.from, ...this.to]);
        /** The ends of links, in the model's order. */
        this.nodes = [...new Set([...data.nodes.map(([id]) => id).filter((id) => linked.has(id)), ...linked])];
        /** @type {Map<string, Place>} */
        this.places = new Map();
        this.locate(data.nodes.filter(([id]) => linked.has(id)));
        flattenDegrees([...this.places.values()]);
        this.isRing = !this.ids.some((_, row) => this.isPlaced(row)) && this.nodes.length <= MOST_IN_A_RING;
        if (this.isRing) this.locate(this.ring());
        this.strokes = this.makeStrokes();
        /** @type {number[][]} */
        this.strokesByRow = this.ids.map(() => []);
        this.strokes.forEach(({ row }, stroke) => this.strokesByRow[row].push(stroke));
    }

    /** @param {import('./table.js').PageData['nodes']} nodes */
    locate(nodes) {
        for (const [id, x, y] of nodes)
            if (x !== undefined && y !== undefined)
                this.places.set(id, { id, x, y, isCentroid: this.centroids.has(id) });
    }

    /** @returns {[string, number, number][]} */
    ring() {
        const step = (2 * Math.PI) / this.nodes.length;
        return this.nodes.map((id, i) => [id, -Math.cos(i * step), Math.sin(i * step)]);
    }

    /**
     * The rows of links. The way back along a row for both directions has an id of its own.
     * @param {string[]} ids
     * @returns {number[]}
     */
    rowsOf(ids) {
        return ids.flatMap((id) => {
            const row = this.rowOf.get(this.rowOf.has(id) ? id : this.reverses.get(id) || id.replace(/:ba$/, ''));
            return row === undefined ? [] : [row];
        });
    }

    /** @param {number[]} rows */
    strokesOf(rows) {
        return rows.flatMap((row) => this.strokesByRow[row]);
    }

    /**
     * The strokes of links in one direction each, as a route names them.
     * @param {string[]} ids
     */
    strokesAlong(ids) {
        return ids.flatMap((id) => {
            const both = this.strokesOf(this.rowsOf([id]));
            return this.rowOf.has(id) ? both.slice(0, 1) : both.slice(-1);
        });
    }

    /** @param {number} row */
    isPlaced(row) {
        return this.places.has(this.from[row]) && this.places.has(this.to[row]);
    }

    /**
     * The directions that a row has. One that it lacks has no flow, time, capacity or count.
     * @param {number} row
     */
    waysOf(row) {
        const { links } = this;
        const [flow, ...others] =
            this.isDifference ? ['flow_change', 'time_change'] : ['flow', 'time', 'capacity', 'count'];
        if (!links.has(`${flow}_ba`)) return [''];
        const ways = ['_ab', '_ba'].filter((way) => links.numbers(flow + way)[row] !== 0 ||
            others.some((name) => links.has(name + way) && !Number.isNaN(links.numbers(name + way)[row])));
        return ways.length > 0 ? ways : ['_ab'];
    }

    /** @returns {Stroke[]} */
    makeStrokes() {
        /** @type {Stroke[]} */
        const strokes = [];
        /** @type {Map<string, number>} */
        const lastBetween = new Map();
        this.ids.forEach((id, row) => {
            const from = this.places.get(this.from[row]);
            const to = this.places.get(this.to[row]);
            if (from === undefined || to === undefined) return;
            for (const way of this.waysOf(row)) {
                const isShared = this.twoWay.has(id);
                const isReversed = isShared ? to.id < from.id : way === '_ba';
                const [tail, head] = isReversed ? [to, from] : [from, to];
                const ends = `${tail.id}\0${head.id}`;
                const last = lastBetween.get(ends);
                lastBetween.set(ends, strokes.length);
                strokes.push({ row, way, tail, head, isShared, beside: last === undefined ? -1 : last });
            }
        });
        return strokes;
    }

    /**
     * Whether a column has one value for both directions of some rows.
     * @param {string} name
     */
    mergesWays(name) {
        return this.strokes.some(({ way }) => way === '_ba') && !this.links.has(`${name}_ba`);
    }

    /**
     * A column by stroke: of its own direction if that is given, and for a class or hour likewise.
     * @param {string} name
     * @param {string} part as ":truck", or empty
     * @returns {number[]}
     */
    values(name, part = '') {
        const { links } = this;
        const column = (/** @type {string} */ way) =>
            links.numbers([name + way + part, name + part, name + way].find((x) => links.has(x)) || name);
        const [forth, back] = [column('_ab'), column('_ba')];
        return this.strokes.map(({ row, way }) => (way === '_ba' ? back : forth)[row]);
    }
}
