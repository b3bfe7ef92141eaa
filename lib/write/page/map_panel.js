// The map with its search box, menus and legend.
import { linkCard } from './cards.js';
import { Menu, checkbox, element } from './dom.js';
import { figure } from './figures.js';
import { whenLabel } from './hours.js';
import { NetworkMap } from './map.js';
import { measuresOf } from './measures.js';
import { Emphasis } from './painter.js';

/** @typedef {import('./network.js').Network} Network */

/**
 * The links and nodes with that id, or else those whose ids hold it in any case.
 * @param {Network} network
 * @param {string} text
 */
function findById(network, text) {
    const everything = [
        ...network.ids.map((id) => ({ kind: 'link', id })),
        ...network.nodes.map((id) => ({ kind: 'node', id })),
    ];
    const exact = everything.filter(({ id }) => id === text);
    const lower = text.toLowerCase();
    return exact.length > 0 ? exact : everything.filter(({ id }) => id.toLowerCase().includes(lower));
}

/** @param {Network} network */
function remarkOn({ isRing, links, ids, strokes }) {
    const missing = ids.length - new Set(strokes.map(({ row }) => row)).size;
    if (isRing) return 'The model has no coordinates, so its nodes are drawn in a ring.';
    return missing > 0 ? `Not drawn, for lack of coordinates: ${missing} of the ${links.rows} links.` : '';
}

export class MapPanel {
    /**
     * @param {Network} network which has strokes
     * @param {import('./table.js').Table | undefined} bands
     */
    constructor(network, bands) {
        this.network = network;
        this.map = new NetworkMap(network);
        this.measures = measuresOf(network, bands);
        this.measureMenu = new Menu('measure', 'Measure', () => this.refresh());
        this.partMenu = new Menu('class', 'Class', () => this.refresh());
        this.search = element('input', { id: 'search', type: 'search', placeholder: 'Find a link or node',
            'aria-label': 'Find a link or node by its id' });
        this.found = element('output', { id: 'found' });
        this.legend = element('div', { id: 'legend', class: 'legend' });
        this.when = whenLabel('links');
        this.nextMatch = 0;
        this.showsConnectors = true;
        /** @type {(row: number) => Emphasis} for links other than connectors */
        this.emphasisOf = () => Emphasis.FULL;
        this.map.painter.emphasisOf = (row) => {
            if (!network.isConnector[row]) return this.emphasisOf(row);
            return this.showsConnectors ? Emphasis.FAINT : Emphasis.HIDDEN;
        };
        this.tools = element('div', { class: 'tools' }, this.measureMenu.root, this.partMenu.root,
            ...(network.isRoad ? this.roadOptions() : []), this.map.zoomTools,
            element('span', { class: 'search' }, this.found, this.search));
        this.root = element('div', { class: 'panel' }, this.tools, this.map.root, this.legend,
            element('p', {}, remarkOn(network)));
        this.search.addEventListener('input', () => {
            this.nextMatch = 0;
            this.found.value = '';
        });
        this.search.addEventListener('keydown', (event) => {
            if (event.key === 'Enter') this.findNext();
        });
        this.measureMenu.offer(this.measures.map(({ label }) => label));
    }

    roadOptions() {
        const connectors = checkbox('Connectors', true, (checked) => {
            this.showsConnectors = checked;
            this.refresh();
        });
        connectors.hidden = !this.network.isConnector.includes(true);
        return [connectors, checkbox('Drive on the left', false, (checked) => {
            this.map.painter.drivesOnLeft = checked;
            this.map.redraw();
        })];
    }

    /** Shows the chosen measure. */
    refresh() {
        const { network, map } = this;
        const measure = this.measures[this.measureMenu.index];
        this.partMenu.offer(['(all)', ...measure.parts.map((part) => part.slice(1))]);
        const look = measure.look(['', ...measure.parts][this.partMenu.index]);
        const largest = map.painter.setLook(look);
        this.legend.replaceChildren(
            element('span', {}, `Colour: ${look.colourLabel}`, this.when),
            look.values.every(Number.isNaN) ? element('span', {}, 'No link has a value.') : look.scale.legend(),
            element('span', {}, `Width: ${look.widthLabel}, up to ${figure(largest)}`),
            look.dashed && look.dashed.length > 0 ? element('span', {}, `Dashes: ${look.dashLabel}`) : '');
        map.describe = (row) => {
            const values = look.isInTable ? [] : network.strokesOf([row]).map((stroke) => look.values[stroke]);
            const shown = [...new Set(values.map(look.scale.format))].join(' and ');
            return [...linkCard(network, row), element('p', {}, shown && `${look.colourLabel}: ${shown}`)];
        };
        map.refresh();
    }

    findNext() {
        const { network } = this;
        const text = this.search.value.trim();
        const matches = text === '' ? [] : findById(network, text);
        if (matches.length === 0) {
            this.found.value = text === '' ? '' : 'no such id';
            this.map.pin(undefined);
            return;
        }
        const at = this.nextMatch++ % matches.length;
        const { kind, id } = matches[at];
        const rows = network.links.rowsWhere((row) =>
            (kind === 'link' ? network.ids[row] === id : network.from[row] === id || network.to[row] === id));
        if (kind === 'link') this.map.pin(rows[0]);
        else this.map.mark(network.strokesOf(rows));
        this.map.goToMarked();
        this.found.value = `${kind} ${id}${rows.some((row) => network.isPlaced(row)) ? '' : ', not on the map'}` +
            (matches.length > 1 ? ` (${at + 1} of ${matches.length}; Enter for the next)` : '');
    }

    /**
     * Brings the map into view, at these strokes and with a card.
     * @param {number[]} strokes
     * @param {() => Node[]} describe
     * @param {string} [junction] a node to close in on
     */
    reveal(strokes, describe, junction) {
        this.map.mark(strokes, describe);
        this.map.goToMarked(junction);
        this.map.root.scrollIntoView({ block: 'nearest' });
    }

    /**
     * @param {number[]} strokes
     * @param {number} row the link that they are of
     */
    revealLink(strokes, row) {
        this.reveal(strokes, () => this.map.describe(row));
    }
}
