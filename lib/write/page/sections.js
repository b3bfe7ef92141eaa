// A section of the page for each ranking, and what a click on one of its rows does.
import { failureCard, rowCard, turnCard } from './cards.js';
import { checkbox, element } from './dom.js';
import { whenLabel } from './hours.js';
import { RANKINGS } from './rankings.js';
import { SortableTable, rowOrder } from './sortable.js';

/** @typedef {import('./table.js').Table} Table */

/**
 * @typedef {object} Page
 * @property {Map<string, Table>} tables
 * @property {import('./hours.js').Hours} hours
 * @property {import('./network.js').Network} [network]
 * @property {import('./map_panel.js').MapPanel} [panel]
 * @property {import('./exchange.js').ExchangeView} [exchanges]
 */

/**
 * @param {Table} table
 * @param {Page} page
 * @returns {((row: number) => void) | undefined}
 */
function pickerFor(table, { tables, network, panel, exchanges }) {
    if (table.name === 'demands' && exchanges) return (row) => exchanges.showDemands([row]);
    if (!network || !panel) return undefined;
    const routes = tables.get('routes');
    const cell = (/** @type {string} */ name, /** @type {number} */ row) => table.texts(name)[row];
    switch (table.name) {
    case 'links':
    case 'order':
        return (row) => panel.revealLink(network.strokesOf([row]), row);
    case 'counts':
        return (row) => panel.revealLink(network.strokesAlong([cell('id', row)]), network.rowsOf([cell('id', row)])[0]);
    case 'failures':
        return table.has('worst_link') ? (row) => {
            const worst = table.lists('worst_link')[row];
            panel.reveal(network.strokesAlong(worst), () => failureCard(table, row));
        } : undefined;
    case 'routes':
        return (row) => panel.reveal(network.strokesAlong(table.lists('links')[row]),
            () => rowCard(`a route of ${cell('demand', row)}`, table, row));
    case 'turns':
        return (row) => panel.reveal(network.strokesAlong([cell('from_link', row), cell('to_link', row)]),
            () => turnCard(table, row), cell('node', row));
    case 'demands':
        return routes && routes.has('flow') ? (row) => {
            const used = routes.rowsWhere((route) =>
                routes.texts('demand')[route] === cell('id', row) && routes.numbers('flow')[route] > 0);
            panel.reveal(network.strokesAlong(used.flatMap((route) => routes.lists('links')[route])),
                () => rowCard(`the routes of ${cell('id', row)}`, table, row));
        } : undefined;
    default:
        return undefined;
    }
}

/**
 * @param {import('./rankings.js').Ranking} ranking
 * @param {Table} table
 * @param {Page} page
 */
function rankingSection(ranking, table, page) {
    const { title, by, sign, keeps, least, columns = /^(?!connector$)/, isMinor } = ranking;
    const { network } = page;
    const sortable = new SortableTable(table.columns.filter(({ name }) => columns.test(name)), pickerFor(table, page));
    const remark = element('p');
    const heading = element(isMinor ? 'summary' : 'h2', {}, title, ranking.isTimeless ? '' : whenLabel(table.name));
    const id = title.toLowerCase().replace(/ /g, '-');
    const section = isMinor ? element('details', { id }, heading, ...sortable.under(element('span')), remark) :
        element('section', { id }, ...sortable.under(heading), remark);
    let showsConnectors = false;
    const connectors = checkbox('Connectors', false, (checked) => {
        showsConnectors = checked;
        refresh();
    });

    function refresh() {
        const floor = least ? least * table.numbers(by).reduce((most, x) => Math.max(x, most), 0) : undefined;
        const rows = table.rowsWhere((row) =>
            (!keeps || keeps(table, row)) && (floor === undefined || table.numbers(by)[row] > floor));
        if (sign === undefined) rows.sort(rowOrder({ name: by, numbers: table.numbers(by).map(Math.abs) }, -1));
        const roads = network && table.name === 'links' ? rows.filter((row) => !network.isConnector[row]) : rows;
        section.hidden = rows.length === 0;
        connectors.hidden = roads.length === rows.length;
        remark.textContent = ranking.remark ? ranking.remark(table, rows) : '';
        sortable.show(showsConnectors ? rows : roads);
    }

    sortable.tools.prepend(connectors);
    sortable.printsWhole = ranking.printsWhole === true;
    if (sign) sortable.sortBy(table.column(by), sign);
    page.hours.listeners.push(refresh);
    return section;
}

/**
 * They are filled when the hour is applied.
 * @param {Page} page
 * @param {string} dataCost
 * @returns {HTMLElement[]}
 */
export function rankingSections(page, dataCost) {
    const sections = RANKINGS.flatMap((ranking) => {
        const { by, suits = () => true } = ranking;
        const table = page.tables.get(ranking.table);
        return table && table.has(by) && suits(table, dataCost) ? [rankingSection(ranking, table, page)] : [];
    });
    const leftOut = [...page.tables.values()].filter(({ columns }) => columns.length === 0);
    return [...sections, ...leftOut.map(({ name, rows }) =>
        element('p', {}, `The table ${name} has ${rows} rows, too many for this page; it is in its own file.`))];
}
