// A telephone network, one exchange or pair at a time: its groups of circuits, and its calls' routes.
import { CallRoutes } from './call_routes.js';
import { demandCard, rowCard } from './cards.js';
import { Menu, element } from './dom.js';
import { whenLabel } from './hours.js';
import { LossMatrix } from './matrix.js';
import { Emphasis } from './painter.js';
import { SortableTable } from './sortable.js';

/** @typedef {import('./table.js').Table} Table */

const MOST_BESIDE_THE_MAP = 24;

/**
 * The origin of the worst served demand, or else of the largest.
 * @param {Table} demands
 */
function neediestOrigin(demands) {
    const need = demands.numbers(demands.has('of_target') ? 'of_target' : 'amount');
    return demands.texts('from')[need.reduce((worst, x, row) => (x > (need[worst] || 0) ? row : worst), 0)];
}

/**
 * @param {HTMLElement} title
 * @param {string} table whose hour follows the title
 */
function timedHeading(title, table) {
    return element('h2', {}, title, whenLabel(table));
}

export class ExchangeView {
    /**
     * @param {import('./network.js').Network} network
     * @param {{demands: Table, routes: Table}} tables
     * @param {import('./map_panel.js').MapPanel | undefined} panel
     */
    constructor(network, { demands, routes }, panel) {
        this.network = network;
        this.demands = demands;
        this.panel = panel;
        this.routes = new CallRoutes(network, demands, routes);
        /** @type {number[]} the demands of the chosen pair, if there is one */
        this.picked = [];
        this.menu = new Menu('exchange', 'Exchange', () => this.choose([]));
        this.menu.offer([...network.nodes, '(all)']);
        this.menu.select.selectedIndex = Math.max(network.nodes.indexOf(neediestOrigin(demands)), 0);
        this.titles = { map: element('span'), pair: element('span'), groups: element('span'), routes: element('span') };
        const showRoute = panel && ((/** @type {number} */ route) =>
            panel.reveal(network.strokesOf(this.routes.linksOf[route]),
                () => rowCard(`a route of ${routes.texts('demand')[route]}`, routes, route)));
        this.groups = new SortableTable(network.links.columns,
            panel && ((row) => panel.revealLink(network.strokesOf([row]), row)));
        this.groups.sortBy(network.links.column('circuits'), -1);
        this.routeTable = new SortableTable(this.routes.columns, showRoute);
        this.pairTable = new SortableTable(this.routes.columns.slice(2), showRoute);
        this.pairCards = element('div', { class: 'cards' });
        this.pair = element('section', { id: 'pair' }, this.pairCards,
            element('div', {}, ...this.pairTable.under(timedHeading(this.titles.pair, 'routes'))));
        this.matrix = demands.has('loss') ?
            new LossMatrix(demands, network.nodes, (rows) => this.showDemands(rows)) : undefined;
        this.root = this.layOut();
    }

    layOut() {
        const { matrix, panel, titles } = this;
        const isNarrow = matrix && matrix.destinations.length <= MOST_BESIDE_THE_MAP;
        return element('div', {},
            element('div', { class: panel && isNarrow ? 'abreast' : '' }, matrix ? matrix.root : '', this.pair,
                element('section', { class: 'unbroken' }, element('header', {}, element('h2', {}, titles.map),
                    element('span', { class: 'tools' }, this.menu.root)), panel ? panel.root : '')),
            element('section', { id: 'groups' }, ...this.groups.under(timedHeading(titles.groups, 'links'))),
            element('section', { id: 'exchange-routes' },
                ...this.routeTable.under(timedHeading(titles.routes, 'routes'))));
    }

    /**
     * Brings one pair's figures and routes into view.
     * @param {number[]} rows of demands with the same ends
     */
    showDemands(rows) {
        this.menu.select.selectedIndex = this.network.nodes.indexOf(this.demands.texts('from')[rows[0]]);
        this.choose(rows);
        this.pair.scrollIntoView({ block: 'nearest' });
    }

    /**
     * Shows the exchange that the menu names, afresh.
     * @param {number[]} picked
     */
    choose(picked) {
        this.picked = picked;
        for (const table of [this.pairTable, this.routeTable]) table.reset();
        this.groups.filter.value = '';
        this.refresh();
        if (!this.panel) return;
        const circuits = this.network.links.numbers('circuits');
        const used = this.routes.ofDemands(picked).flatMap((route) => this.routes.linksOf[route]);
        this.panel.map.showWhole();
        this.panel.map.mark(this.network.strokesOf(used.filter((row) => circuits[row] > 0)));
    }

    refreshPair() {
        const { demands, picked } = this;
        this.pair.hidden = picked.length === 0;
        if (picked.length === 0) return;
        const [from, to] = ['from', 'to'].map((end) => demands.texts(end)[picked[0]]);
        this.titles.pair.textContent = `Routes from ${from} to ${to}`;
        this.pairCards.replaceChildren(...picked.map((row) =>
            element('div', { class: 'card' }, ...demandCard(demands, row))));
        this.pairTable.show(this.routes.ofDemands(picked));
    }

    refresh() {
        const { network, panel, matrix, titles } = this;
        const isAll = this.menu.index === network.nodes.length;
        const exchange = network.nodes[this.menu.index];
        const groups = new Set(network.links.rowsWhere((row) =>
            isAll || network.from[row] === exchange || network.to[row] === exchange));
        const [title, routes] =
            isAll ? ['All routes', this.routes.table.rowsWhere()] : this.routes.at(exchange, groups);
        titles.map.textContent = isAll ? 'All exchanges' : `One exchange: ${exchange}`;
        titles.groups.textContent = isAll ? 'All groups of circuits' : `Groups of circuits at ${exchange}`;
        titles.routes.textContent = title;
        this.groups.show([...groups]);
        this.routeTable.show(routes);
        this.refreshPair();
        if (matrix) {
            matrix.chosen = exchange;
            matrix.refresh();
        }
        if (!panel) return;
        const circuits = network.links.numbers('circuits');
        const used = new Set(routes.flatMap((route) => this.routes.linksOf[route]));
        panel.emphasisOf = (row) => {
            if (!(circuits[row] > 0)) return Emphasis.HIDDEN;
            if (groups.has(row)) return Emphasis.FULL;
            return used.has(row) ? Emphasis.FAINT : Emphasis.HIDDEN;
        };
        panel.refresh();
    }
}
