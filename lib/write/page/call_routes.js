// The routes of a telephone network's calls, in the order in which they are tried.
import { rowsById } from './table.js';

/** @typedef {import('./table.js').Table} Table */

export class CallRoutes {
    /**
     * @param {import('./network.js').Network} network
     * @param {Table} demands
     * @param {Table} routes
     */
    constructor(network, demands, routes) {
        const rowOfDemand = rowsById(demands.texts('id'));
        this.network = network;
        this.table = routes;
        this.demandOf = routes.texts('demand').map((id) => rowOfDemand.get(id) || 0);
        this.origins = this.demandOf.map((row) => demands.texts('from')[row]);
        this.destinations = this.demandOf.map((row) => demands.texts('to')[row]);
        this.linksOf = routes.lists('links').map((ids) => network.rowsOf(ids));
        const pairs = new Set(demands.texts('from').map((from, row) => `${from}\0${demands.texts('to')[row]}`));
        /** @type {import('./table.js').Column[]} */
        this.columns = [
            { name: 'from', texts: this.origins },
            { name: 'to', texts: this.destinations },
            ...(pairs.size < demands.rows ? [routes.column('demand')] : []),
            { name: 'choice', numbers: this.choices() },
            ...routes.columns.filter(({ numbers }) => numbers),
            { name: 'via', texts: routes.rowsWhere().map((route) => this.via(route)) },
            routes.column('links'),
        ];
    }

    /** By route: 1 for its demand's first, and so on. */
    choices() {
        /** @type {Map<number, number>} */
        const tried = new Map();
        return this.demandOf.map((demand) => {
            const choice = (tried.get(demand) || 0) + 1;
            tried.set(demand, choice);
            return choice;
        });
    }

    /** @param {number} route */
    via(route) {
        const { from, to } = this.network;
        const reached = [this.origins[route]];
        for (const row of this.linksOf[route])
            reached.push(from[row] === reached[reached.length - 1] ? to[row] : from[row]);
        return reached.slice(1, -1).join(', ') || '(direct)';
    }

    /** @param {number[]} demands */
    ofDemands(demands) {
        return demands.flatMap((demand) => this.table.rowsWhere((route) => this.demandOf[route] === demand));
    }

    /**
     * The routes of an exchange's own calls, or for a tandem those that pass through it.
     * @param {string} exchange
     * @param {Set<number>} groups its links
     * @returns {[string, number[]]} a title, and the routes
     */
    at(exchange, groups) {
        const { table, origins, destinations } = this;
        const own = [origins, destinations].flatMap((ends) => table.rowsWhere((route) => ends[route] === exchange));
        if (own.length > 0) return [`Routes from and to ${exchange}`, own];
        const passing = table.rowsWhere((route) => this.linksOf[route].some((row) => groups.has(row)));
        return [`Routes through ${exchange}`, passing];
    }
}
