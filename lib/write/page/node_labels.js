// The nodes' dots and names on the map.
import { textWidth } from './dom.js';
import { abbreviate } from './names.js';
import { INK } from './scales.js';

/** @typedef {import('./network.js').Place} Place */
/** @typedef {{place: Place, x: number, y: number, text: string, left: number, top: number, width: number}} NodeLabel */

const NAME_FONT = '12px system-ui, sans-serif';
const NAME_HEIGHT = 13;
const MOST_NODE_LABELS = 80;

/**
 * Labels all nodes once few are in view, and until then those that are marked. A name goes above
 * its node or below, and is left out where it would lie on another.
 * @param {import('./network.js').Network} network
 * @param {import('./viewport.js').Viewport} viewport
 * @param {Set<Place>} marked these come first
 * @returns {NodeLabel[]}
 */
export function labelNodes(network, viewport, marked) {
    const project = viewport.projection();
    const most = (network.isTelephone ? 2 : 1) * MOST_NODE_LABELS;
    const inView = (/** @type {Iterable<Place>} */ places) => [...places]
        .map((place) => ({ place, ...project(place) }))
        .filter(({ x, y }) => x > 0 && x < viewport.width && y > 0 && y < viewport.height);
    const nodes = [inView(network.places.values()), inView(marked)].find(({ length }) => length <= most) || [];
    nodes.sort((a, b) => Number(marked.has(b.place)) - Number(marked.has(a.place)));
    const texts = abbreviate(nodes.map(({ place }) => place.id), viewport.width < 650 ? 14 : 24);
    /** @type {NodeLabel[]} */
    const labels = [];
    nodes.forEach((node, i) => {
        const width = textWidth(texts[i], NAME_FONT);
        const left = Math.max(Math.min(node.x - width / 2, viewport.width - width - 2), 2);
        const top = [node.y - 7 - NAME_HEIGHT, node.y + 7].find((y) => !labels.some((other) =>
            Math.abs(other.top - y) < NAME_HEIGHT &&
            other.left < left + width + 3 && left < other.left + other.width + 3));
        labels.push({ ...node, text: texts[i], left, top: top === undefined ? NaN : top, width });
    });
    return labels;
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {NodeLabel[]} labels
 */
export function drawNodeLabels(context, labels) {
    context.font = NAME_FONT;
    context.textBaseline = 'top';
    context.strokeStyle = '#fff';
    context.lineWidth = 3;
    for (const { place, x, y } of labels) {
        context.fillStyle = place.isCentroid ? '#8793a0' : INK;
        context.beginPath();
        context.arc(x, y, 3.5, 0, 2 * Math.PI);
        context.stroke();
        context.fill();
    }
    for (const { place, text, left, top, width } of labels.filter(({ top }) => !Number.isNaN(top))) {
        context.fillStyle = '#fcfdfee6';
        context.fillRect(left - 2, top, width + 4, NAME_HEIGHT);
        context.fillStyle = place.isCentroid ? '#66727f' : INK;
        context.fillText(text, left, top + 1);
    }
}
