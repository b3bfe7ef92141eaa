// Colours for values, in steps.
import { element } from './dom.js';

export const INK = '#1d2733';
export const NO_VALUE = '#c9d1d9';
const HEAT = ['#9db4c8', '#3d8bbf', '#3aa584', '#e0b020', '#e8742a'];
const OVERLOAD = ['#d62d3c', '#9a1f8e', '#3b0f4f'];
const DEPTH = ['#a9c6de', '#6aa3cf', '#3d7fc0', '#4a55a8', '#5c2a86', '#3b0f4f'];
const LOSS_AND_GAIN = ['#174f8f', '#3d8bd0', '#9cc7e8', '#c4cbd3', '#f6c08a', '#ea7d2e', '#b8301c'];

export class Scale {
    /**
     * @param {number[]} limits rising; each is the greatest value of its step
     * @param {string[]} colours one more than there are limits
     * @param {(value: number) => string} format
     */
    constructor(limits, colours, format) {
        this.limits = limits;
        this.colours = colours;
        this.format = format;
    }

    /** @param {number} value */
    colourOf(value) {
        if (Number.isNaN(value)) return NO_VALUE;
        const step = this.limits.findIndex((limit) => value <= limit);
        return this.colours[step < 0 ? this.limits.length : step];
    }

    /** A bar of the colours, with each limit between its two. */
    legend() {
        return element('span', { class: 'scale' }, ...this.colours.map((colour, step) => {
            const limit = step > 0 ? this.format(this.limits[step - 1]) : '';
            const swatch = element('span', {}, element('small', {}, limit));
            /* A browser that darkens the page changes plain colours, but not images or the canvas. */
            swatch.style.backgroundImage = `linear-gradient(${colour}, ${colour})`;
            return swatch;
        }));
    }
}

/**
 * The values at those ranks among the sizes that are not 0, to two digits and without repeats.
 * @param {number[]} sizes
 * @param {number[]} ranks from 0 to 1
 */
function roundQuantiles(sizes, ranks) {
    const sorted = Float64Array.from(sizes.filter((size) => Number.isFinite(size) && size !== 0)).sort();
    if (sorted.length === 0) return [];
    const at = (/** @type {number} */ rank) => sorted[Math.floor(rank * (sorted.length - 1))];
    return [...new Set(ranks.map((rank) => Number(at(rank).toPrecision(2))))];
}

/**
 * For a flow's share of its capacity. The steps above 1 follow the loads that are there.
 * @param {number[]} loads
 * @param {(value: number) => string} format
 */
export function loadScale(loads, format) {
    /* A link that is full but for rounding reads as 1, and is not overloaded. */
    const full = 1.00004;
    const over = loads.filter((load) => load > full && load < Infinity).sort((a, b) => a - b);
    const steps = over.length === 0 ? [] : [0.5, 0.85]
        .map((rank) => Math.ceil(20 * over[Math.floor(rank * (over.length - 1))]) / 20)
        .filter((limit, i, both) => limit < over[over.length - 1] && limit !== both[i - 1]);
    return new Scale([0.25, 0.5, 0.75, 0.9, full, ...steps], [...HEAT, ...OVERLOAD.slice(0, steps.length + 1)], format);
}

/**
 * Darker for more, with the finest steps at the top.
 * @param {number[]} values
 * @param {(value: number) => string} format
 */
export function depthScale(values, format) {
    const limits = roundQuantiles(values, [0.3, 0.55, 0.75, 0.9, 0.97]);
    /* Where most links have none, as of a toll, the first step is theirs alone. */
    if (values.filter((value) => value === 0).length > values.length / 2 && !(limits[0] < 0))
        limits.splice(0, limits.length === 5 ? 1 : 0, 0);
    const spread = (DEPTH.length - 1) / Math.max(limits.length, 1);
    return new Scale(limits, [0, ...limits].map((_, step) => DEPTH[Math.round(step * spread)]), format);
}

/**
 * Blue for less and orange for more, in steps that follow the largest changes.
 * @param {number[]} values
 * @param {(value: number) => string} format
 */
export function changeScale(values, format) {
    const [top = 1] = roundQuantiles(values.map(Math.abs), [0.998]);
    const sizes = [0.02, 0.15, 0.5].map((share) => Number((share * top).toPrecision(1)));
    return new Scale([...sizes.map((size) => -size).reverse(), ...sizes], LOSS_AND_GAIN, format);
}
