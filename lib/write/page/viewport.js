// Which part of the plane a map shows.

/** @typedef {{x: number, y: number}} Point */

const MARGIN = 32;
const ZOOM_RANGE = [0.5, 1e5];

/** @param {Point[]} points */
function boundsOf(points) {
    const box = { left: Infinity, right: -Infinity, bottom: Infinity, top: -Infinity };
    for (const { x, y } of points) {
        box.left = Math.min(x, box.left);
        box.right = Math.max(x, box.right);
        box.bottom = Math.min(y, box.bottom);
        box.top = Math.max(y, box.top);
    }
    return {
        centre: { x: (box.left + box.right) / 2, y: (box.bottom + box.top) / 2 },
        width: box.right - box.left,
        height: box.top - box.bottom,
    };
}

export class Viewport {
    /** @param {Point[]} points all that there is to show */
    constructor(points) {
        this.whole = boundsOf(points);
        this.centre = this.whole.centre;
        /** 1 shows the whole. */
        this.zoom = 1;
        this.width = 1;
        this.height = 1;
    }

    /**
     * The pixels to a unit at which a box fills the map; infinite for a point.
     * @param {{width: number, height: number}} box
     */
    scaleFor({ width, height }) {
        const room = (/** @type {number} */ pixels) => Math.max(pixels - 2 * MARGIN, 1);
        return Math.min(room(this.width) / width, room(this.height) / height);
    }

    get scale() {
        const fitting = this.scaleFor(this.whole);
        return this.zoom * (Number.isFinite(fitting) ? fitting : 1);
    }

    /** @returns {(point: Point) => Point} from the plane to pixels */
    projection() {
        const { centre, scale, width, height } = this;
        return ({ x, y }) => ({ x: width / 2 + (x - centre.x) * scale, y: height / 2 - (y - centre.y) * scale });
    }

    /**
     * @param {number} right
     * @param {number} down in pixels
     */
    pan(right, down) {
        this.centre = { x: this.centre.x - right / this.scale, y: this.centre.y + down / this.scale };
    }

    /**
     * @param {number} factor
     * @param {Point} pixel which stays where it is
     */
    zoomBy(factor, pixel = { x: this.width / 2, y: this.height / 2 }) {
        const [right, down] = [this.width / 2 - pixel.x, this.height / 2 - pixel.y];
        this.pan(right, down);
        this.zoom = Math.min(Math.max(this.zoom * factor, ZOOM_RANGE[0]), ZOOM_RANGE[1]);
        this.pan(-right, -down);
    }

    showWhole() {
        this.centre = this.whole.centre;
        this.zoom = 1;
    }

    /**
     * Shows the points amid their surroundings.
     * @param {Point[]} points
     */
    show(points) {
        const box = boundsOf(points);
        const closer = this.scaleFor(box) / this.scale / 5;
        this.centre = box.centre;
        if (Number.isFinite(closer)) this.zoomBy(Math.max(closer, 1 / this.zoom));
        if (this.zoom < 1.01) this.showWhole();
    }

    /**
     * Closes in on a node, until the nearest of its neighbours is near the edge.
     * @param {Point} node
     * @param {Point[]} neighbours
     */
    showJunction(node, neighbours) {
        const reach = Math.min(...neighbours.map(({ x, y }) => Math.hypot(x - node.x, y - node.y) || Infinity));
        this.centre = { x: node.x, y: node.y };
        this.zoomBy(Math.max(this.scaleFor({ width: 3 * reach, height: 3 * reach }) / this.scale, 2 / this.zoom));
    }
}
