// The figures of one link, turn, route or demand, for a tooltip or a pinned card.
import { element } from './dom.js';
import { formatFor, labelFor } from './figures.js';

/** @typedef {import('./network.js').Network} Network */
/** @typedef {import('./table.js').Table} Table */

/**
 * @param {string} label
 * @param {string[]} figures
 */
function cardLine(label, ...figures) {
    return element('tr', {}, element('td', {}, label), ...figures.map((text) => element('td', { class: 'n' }, text)));
}

/**
 * The card's columns: the ending that each has in the table's headings, and its own heading.
 * @param {Network} network
 * @param {number} row
 * @returns {[string, string][]}
 */
function cardColumns(network, row) {
    const { isDifference, from, to } = network;
    /** @type {[string, string][]} */
    const whole = isDifference ? [['_base', 'base'], ['_other', 'other'], ['_change', 'change']] : [['', 'both']];
    if (network.waysOf(row).length < 2) return whole;
    const [last] = whole[whole.length - 1];
    return [...whole, [`${last}_ab`, `to ${to[row]}`], [`${last}_ba`, `to ${from[row]}`]];
}

/**
 * @param {Network} network
 * @param {number} row
 */
function figuresOf(network, row) {
    const { links } = network;
    const columns = cardColumns(network, row);
    const [[firstEnding]] = columns;
    const lines = [];
    if (columns.length > 1)
        lines.push(element('tr', {}, element('th'), ...columns.map(([, text]) => element('th', { class: 'n' }, text))));
    for (const { name, numbers } of links.columns) {
        const [stem] = name.split(':', 1);
        if (!numbers || !stem.endsWith(firstEnding) || /_(ab|ba)$/.test(stem)) continue;
        const [measure, part] = [stem.slice(0, stem.length - firstEnding.length), name.slice(stem.length)];
        const names = columns.map(([ending]) => measure + ending + part);
        if (names.every((column) => !links.has(column) || Number.isNaN(links.numbers(column)[row]))) continue;
        lines.push(cardLine(labelFor(measure + part),
            ...names.map((column) => (links.has(column) ? formatFor(column)(links.numbers(column)[row]) : ''))));
    }
    return element('table', {}, ...lines);
}

/**
 * @param {Network} network
 * @param {number} row
 * @returns {HTMLElement[]}
 */
export function linkCard(network, row) {
    const isShared = network.twoWay.has(network.ids[row]);
    const ways = network.waysOf(row);
    const oneWay = ways[0] === '_ba' ? ' ← ' : ' → ';
    const present = network.isDifference ? network.links.texts('present')[row] : 'both';
    const remarks = [
        isShared ? '; both directions share it' : '',
        network.isConnector[row] ? '; a connector' : '',
        network.links.hour === '' ? '' : `; in the hour ${network.links.hour}`,
        present === 'both' ? '' : `; only in the ${present} run`,
    ];
    return [
        element('h4', {}, 'link ', element('bdi', {}, network.ids[row])),
        element('p', {}, element('bdi', {}, network.from[row]), isShared || ways.length > 1 ? ' ↔ ' : oneWay,
            element('bdi', {}, network.to[row]), ...remarks),
        figuresOf(network, row),
    ];
}

/**
 * A title, and the numbers that a row has.
 * @param {string} title
 * @param {Table} table
 * @param {number} row
 * @returns {HTMLElement[]}
 */
export function rowCard(title, table, row) {
    const lines = table.columns.flatMap(({ name, numbers }) =>
        (numbers && !Number.isNaN(numbers[row]) ? [cardLine(labelFor(name), formatFor(name)(numbers[row]))] : []));
    const hour = element('p', {}, table.hour && `in the hour ${table.hour}`);
    return [element('h4', {}, title), hour, element('table', {}, ...lines)];
}

/**
 * @param {Table} turns
 * @param {number} row
 */
export function turnCard(turns, row) {
    const [node, from, to] = ['node', 'from_link', 'to_link'].map((name) => turns.texts(name)[row]);
    const [title, , figures] = rowCard(`turn at ${node}`, turns, row);
    const links = element('p', {}, 'from link ', element('bdi', {}, from), ' to link ', element('bdi', {}, to));
    return [title, links, figures];
}

/**
 * @param {Table} failures those of a solve
 * @param {number} row
 */
export function failureCard(failures, row) {
    const [worst] = failures.lists('worst_link')[row];
    return [
        ...rowCard(`failure ${failures.texts('id')[row]}: ${failures.texts('status')[row]}`, failures, row),
        element('p', {}, worst === undefined ? '' :
            `Its worst link is ${worst}. The map’s flows are without failures.`),
    ];
}

/**
 * A telephone demand. Its figures are all of one hour, which is named; so the cost of an erlang in
 * all hours together says so.
 * @param {Table} demands
 * @param {number} row
 */
export function demandCard(demands, row) {
    const hour = demands.has('hour') ? demands.texts('hour')[row] : '';
    const isOfAllHours = demands.has('hour') && demands.hour === '';
    const lines = [
        ['amount', 'erlangs'], ['loss', 'loss'], ['target', 'target'], ['standard_error', 'standard error'],
        ['cost_per_erlang', `cost per erlang${isOfAllHours ? ', of all hours' : ''}`],
    ].filter(([name]) => demands.has(name) && !Number.isNaN(demands.numbers(name)[row]))
        .map(([name, label]) => cardLine(label, formatFor(name)(demands.numbers(name)[row])));
    const [id, from, to] = ['id', 'from', 'to'].map((name) => demands.texts(name)[row]);
    const isNamedByEnds = id.length === from.length + 1 + to.length && id.startsWith(from) && id.endsWith(to);
    const remarks = [isNamedByEnds ? '' : `demand ${id}`, hour && `in the hour ${hour}`];
    return [
        element('h4', {}, element('bdi', {}, from), ' → ', element('bdi', {}, to)),
        element('p', {}, remarks.filter((text) => text !== '').join(', ')),
        element('table', {}, ...lines),
    ];
}
