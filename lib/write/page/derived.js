// Columns and tables that follow from those of the result.
import { Table } from './table.js';

/** @typedef {import('./network.js').Network} Network */

/**
 * Puts each demand's loss as a share of its target after the target, for each hour too.
 * @param {Table} demands
 */
export function withShareOfTarget(demands) {
    const target = demands.numbers('target');
    return demands.with('target', ['', ...demands.parts('loss')].map((part) => ({
        name: `of_target${part}`,
        numbers: demands.numbers(`loss${part}`).map((loss, row) => loss / target[row]),
    })));
}

/**
 * Puts what is not carried of each demand after what is.
 * @param {Table} demands
 */
export function withShortfall(demands) {
    const amount = demands.numbers('amount');
    const short = demands.numbers('carried').map((carried, row) => Math.max(amount[row] - carried, 0));
    return demands.with('carried', [
        { name: 'not_carried', numbers: short },
        { name: 'of_amount', numbers: short.map((x, row) => x / amount[row]) },
    ]);
}

/**
 * Numbers a solve's failures from the worst: those without an answer, then by what is cut off, then by objective.
 * @param {Table} failures
 * @param {boolean} isMaximised
 */
export function withRanks(failures, isMaximised) {
    const lacksAnswer = failures.texts('status').map((status) => Number(!/^(optimal|stationary)$/.test(status)));
    const [cutOff, objective] = [failures.numbers('amount_cut_off'), failures.numbers('objective')];
    const ranks = objective.map(() => NaN);
    failures.rowsWhere()
        .sort((a, b) => lacksAnswer[b] - lacksAnswer[a] || cutOff[b] - cutOff[a] ||
            (isMaximised ? -1 : 1) * (objective[b] - objective[a]) || 0)
        .forEach((row, place) => (ranks[row] = place + 1));
    return failures.with('id', [{ name: 'rank', numbers: ranks }]);
}

/**
 * A row for each count, in the direction in which it was made.
 * @param {Network} network whose links have counts
 */
export function countTable(network) {
    const { links } = network;
    const counts = links.rowsWhere()
        .flatMap((row) => network.waysOf(row).map((way) => ({
            row,
            isBack: way === '_ba',
            count: links.numbers(`count${way}`)[row],
            vehicles: links.numbers(`vehicles${way}`)[row],
        })))
        .filter(({ count }) => !Number.isNaN(count));
    const idOf = (/** @type {{row: number, isBack: boolean}} */ { row, isBack }) =>
        network.ids[row] + (isBack && network.waysOf(row).length > 1 ? ':ba' : '');
    return new Table({ name: 'counts', rows: counts.length, columns: [
        { name: 'id', texts: counts.map(idOf) },
        { name: 'from', texts: counts.map(({ row, isBack }) => (isBack ? network.to : network.from)[row]) },
        { name: 'to', texts: counts.map(({ row, isBack }) => (isBack ? network.from : network.to)[row]) },
        { name: 'count', numbers: counts.map(({ count }) => count) },
        { name: 'vehicles', numbers: counts.map(({ vehicles }) => vehicles) },
        { name: 'difference', numbers: counts.map(({ count, vehicles }) => vehicles - count) },
        { name: 'of_count', numbers: counts.map(({ count, vehicles }) => (vehicles - count) / count) },
    ] });
}

/**
 * What is to be bought on each link of a telephone network, and what it costs.
 * @param {Table} links
 */
export function orderTable(links) {
    const own = (/** @type {string[]} */ ...names) =>
        names.filter((name) => links.has(name)).map((name) => links.column(name));
    const product = (/** @type {string} */ name, /** @type {string} */ amount, /** @type {string} */ price) =>
        ({ name, numbers: links.numbers(amount).map((x, row) => x * links.numbers(price)[row]) });
    return new Table({ name: 'order', rows: links.rows, columns: [
        ...own('id', 'from', 'to', 'installed', 'added', 'circuits'),
        ...(links.numbers('reserve').some((x) => x > 0) ? own('reserve') : []),
        { name: 'cost_per_circuit', numbers: links.numbers('marginal_cost') },
        product('rental_cost', links.has('added') ? 'added' : 'circuits', 'marginal_cost'),
        ...(links.has('cost_per_minute') ?
            [...own('minutes', 'cost_per_minute'), product('usage_cost', 'minutes', 'cost_per_minute')] : []),
    ] });
}
