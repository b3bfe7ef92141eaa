// What a map can show: for each measure, the strokes' widths and colours.
import { figure, formatFor, labelFor, signed } from './figures.js';
import { changeScale, depthScale, loadScale } from './scales.js';

/** @typedef {import('./network.js').Network} Network */
/** @typedef {import('./table.js').Table} Table */

/**
 * @typedef {object} Look
 * @property {string} widthLabel
 * @property {number[]} sizes by stroke; the widths are in proportion
 * @property {string} colourLabel
 * @property {number[]} values by stroke
 * @property {import('./scales.js').Scale} scale
 * @property {boolean} [isInTable] the values are a column of the links, and so on a link's card
 * @property {number[]} [dashed] strokes to edge with dashes
 * @property {string} [dashLabel]
 */

/**
 * @typedef {object} Measure
 * @property {string} label
 * @property {string[]} parts the classes that it can be shown for, as ":truck"
 * @property {(part: string) => Look} look
 */

const LOAD_LABEL = 'flow over capacity';
const NOT_MEASURES = /:|_(ab|ba)$|^(load|vehicles)$/;

/**
 * @param {Network} network
 * @param {number[]} values by stroke
 */
function offConnectors(network, values) {
    return values.filter((_, i) => !network.isConnector[network.strokes[i].row]);
}

/**
 * @param {Network} network
 * @param {string} name
 * @param {string} part
 */
function columnLabel(network, name, part) {
    if (name === 'load') return LOAD_LABEL;
    const label = labelFor(network.links.has(name + part) ? name + part : name);
    return network.mergesWays(name) ? `${label}, of both directions` : label;
}

/**
 * One column as the colour, and another as the width.
 * @param {Network} network
 * @param {string} label
 * @param {{colour: string, width: string}} columns
 * @param {(values: number[], format: (value: number) => string) => import('./scales.js').Scale} scaleFor
 * @returns {Measure}
 */
function columnMeasure(network, label, { colour, width }, scaleFor) {
    return {
        label,
        parts: [...new Set([...network.links.parts(colour), ...network.links.parts(width)])],
        look(part) {
            const values = network.values(colour, part);
            return {
                widthLabel: columnLabel(network, width, part),
                sizes: network.values(width, part).map(Math.abs),
                colourLabel: columnLabel(network, colour, part),
                values,
                scale: scaleFor(offConnectors(network, values), formatFor(colour)),
                isInTable: true,
            };
        },
    };
}

/**
 * @param {Network} network
 * @returns {Measure}
 */
function occupancyMeasure(network) {
    const label = 'erlangs per circuit';
    return {
        label,
        parts: [],
        look() {
            const sizes = network.values('circuits');
            const values = network.values('flow').map((flow, i) => (sizes[i] > 0 ? flow / sizes[i] : NaN));
            return { widthLabel: 'circuits', sizes, colourLabel: label, values, scale: loadScale(values, figure) };
        },
    };
}

/**
 * @param {Network} network
 * @returns {Measure}
 */
function countErrorMeasure(network) {
    const label = 'vehicles less count';
    return {
        label,
        parts: [],
        look() {
            const count = network.values('count');
            const values = network.values('vehicles').map((vehicles, stroke) => vehicles - count[stroke]);
            return {
                widthLabel: label,
                sizes: values.map(Math.abs),
                colourLabel: label,
                values,
                scale: changeScale(values, signed),
            };
        },
    };
}

/**
 * The traffic that uses one selected link, on every link.
 * @param {Network} network
 * @param {Table} bands
 * @param {string} selected
 * @returns {Measure}
 */
function bandMeasure(network, bands, selected) {
    const label = `traffic using link ${selected}`;
    const [links, ids, from] = ['link', 'id', 'from'].map((name) => bands.texts(name));
    /* The id of a row for both directions selects both. */
    const dashed = network.rowOf.has(selected) ?
        network.strokesOf(network.rowsOf([selected])) : network.strokesAlong([selected]);
    return {
        label,
        parts: bands.parts('flow'),
        look(part) {
            const flow = bands.numbers(`flow${part}`);
            const flows = new Map(bands
                .rowsWhere((row) => links[row] === selected && flow[row] > 0)
                .map((row) => [`${ids[row]}\0${from[row]}`, flow[row]]));
            const values = network.strokes.map(({ row, way }) =>
                flows.get(`${network.ids[row]}\0${(way === '_ba' ? network.to : network.from)[row]}`) || NaN);
            const shown = label + labelFor(part);
            return {
                widthLabel: shown,
                sizes: values,
                colourLabel: shown,
                values,
                scale: depthScale(offConnectors(network, values), figure),
                dashed,
                dashLabel: `the selected link${flows.size > 0 ? '' : ', which carries none'}`,
            };
        },
    };
}

/**
 * @param {Network} network
 * @returns {Measure[]}
 */
function differenceMeasures(network) {
    const { links } = network;
    const present = links.texts('present');
    const dashed = network.strokesOf(links.rowsWhere((row) => present[row] !== 'both'));
    return ['circuits', 'flow', 'time', 'load']
        .filter((name) => links.has(`${name}_change`))
        .map((name) => {
            const column = `${name}_change`;
            const measure = columnMeasure(network, `change in ${name}`, { colour: column, width: column }, changeScale);
            return { ...measure, look: (part) => ({ ...measure.look(part), dashed, dashLabel: 'in one run only' }) };
        });
}

/**
 * @param {Network} network
 * @param {Table | undefined} bands
 * @returns {Measure[]} with the one to show at first in front
 */
export function measuresOf(network, bands) {
    if (network.isDifference) return differenceMeasures(network);
    const { links } = network;
    const width = network.isTelephone ? 'circuits' : 'flow';
    const measures = network.isTelephone ? [occupancyMeasure(network)] : [];
    if (links.has('load')) measures.push(columnMeasure(network, LOAD_LABEL, { colour: 'load', width }, loadScale));
    for (const { name, numbers } of links.columns)
        if (numbers && !NOT_MEASURES.test(name) && (name === 'flow' || numbers.some((x) => Math.abs(x) > 0)))
            measures.push(columnMeasure(network, labelFor(name), { colour: name, width }, depthScale));
    if (network.hasCounts) measures.push(countErrorMeasure(network));
    if (bands !== undefined)
        for (const selected of network.selected) measures.push(bandMeasure(network, bands, selected));
    return measures;
}
