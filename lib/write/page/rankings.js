// Which tables the page has, each with its most telling rows first.
import { figure } from './figures.js';

/** @typedef {import('./table.js').Table} Table */

/**
 * @typedef {object} Ranking
 * @property {string} title
 * @property {string} table
 * @property {string} by a column, which the table must have
 * @property {number} [sign] 1 puts the least first, -1 the greatest, and 0 keeps the order; otherwise size counts
 * @property {(table: Table, dataCost: string) => boolean} [suits]
 * @property {(table: Table, row: number) => boolean} [keeps]
 * @property {number} [least] the share of the greatest that a row must pass
 * @property {RegExp} [columns] those to show, if not all
 * @property {(table: Table, rows: number[]) => string} [remark]
 * @property {boolean} [isMinor] it is folded away at first
 * @property {boolean} [isTimeless] its figures are of no one hour
 * @property {boolean} [printsWhole]
 */

/**
 * A test of whether one of the columns that a table has is not 0.
 * @param {string[]} names
 */
function notZero(...names) {
    return (/** @type {Table} */ table, /** @type {number} */ row) =>
        names.some((name) => table.has(name) && Math.abs(table.numbers(name)[row]) > 0);
}

/**
 * @param {Table} order
 * @param {number[]} rows
 */
function totalOrder(order, rows) {
    const total = (/** @type {string} */ name) => figure(rows.reduce((sum, row) => sum + order.numbers(name)[row], 0));
    return `In all, ${order.has('added') ? `${total('added')} added` : total('circuits')} circuits cost ` +
        `${total('rental_cost')}${order.has('usage_cost') ? `, and the minutes ${total('usage_cost')}` : ''}.`;
}

/** What a solve's last digits leave of a price or of a shortfall is below this share. */
const TRACE = 1e-3;

/**
 * Whether the links cost nothing, and their capacities have prices.
 * @param {Table} _
 * @param {string} dataCost
 */
function hasGoal(_, dataCost) {
    return dataCost !== '' && dataCost !== 'fortz_thorup';
}

/** @type {Ranking[]} */
export const RANKINGS = [
    { title: 'Order list', table: 'order', by: 'circuits', sign: 0, remark: totalOrder, printsWhole: true,
        keeps: (table, row) => notZero(table.has('added') ? 'added' : 'circuits', 'usage_cost')(table, row) },
    { title: 'Changes in circuits', table: 'links', by: 'circuits_change', sign: 0, keeps: notZero('circuits_change'),
        columns: /^(id|from|to|circuits_.*)$/, isTimeless: true, printsWhole: true },
    { title: 'Cost and loss by hour', table: 'hours', by: 'peak_cost', sign: 0, printsWhole: true,
        remark: () => 'The busy cost is that of the circuits which are busy on average. ' +
            'The peak cost is that of the links which carry most in that hour.' },
    { title: 'Worst failures', table: 'failures', by: 'worst_loss', sign: -1, isTimeless: true,
        remark: () => 'A failure’s figures are of all hours. Its losses leave out the demands that it cuts off.' },
    { title: 'Worst served demands', table: 'demands', by: 'of_target', sign: -1, columns: /^(?!cost_per_erlang)/ },
    { title: 'Cost of one more erlang', table: 'demands', by: 'cost_per_erlang', sign: -1,
        columns: /^(id|from|to|cost_per_erlang)$/, isTimeless: true,
        remark: (table) => (!table.has('hour') ? '' : `The erlang is offered ${table.hour === '' ?
            'in the demand’s busiest hour, and in proportion in the others' : `in the hour ${table.hour} alone`}.`) },
    { title: 'Largest gains', table: 'links', by: 'flow_change', sign: -1,
        keeps: (table, row) => table.numbers('flow_change')[row] > 0 },
    { title: 'Largest losses', table: 'links', by: 'flow_change', sign: 1,
        keeps: (table, row) => table.numbers('flow_change')[row] < 0 },
    { title: 'Links in one run only', table: 'links', by: 'flow_change',
        keeps: (table, row) => table.texts('present')[row] !== 'both' },
    { title: 'All links', table: 'links', by: 'flow_change', isMinor: true },
    { title: 'Bottlenecks', table: 'links', by: 'price', sign: -1, least: TRACE, suits: hasGoal,
        columns: /^(?!connector$|marginal_cost)/,
        remark: () => 'The price is what each unit of flow on the link costs the objective.' },
    { title: 'Bottlenecks', table: 'links', by: 'corner_price', sign: -1, least: TRACE,
        suits: (_, dataCost) => dataCost === 'fortz_thorup',
        remark: () => 'The marginal cost is the link’s price. The corner price is the part that its load adds.' },
    { title: 'Demands not served in full', table: 'demands', by: 'not_carried', sign: -1,
        keeps: (table, row) => table.numbers('of_amount')[row] > TRACE },
    { title: 'Worst failures', table: 'failures', by: 'rank', sign: 1, columns: /^(?!gap|iterations)/,
        remark: () => 'A failure’s objective leaves out the demand that it cuts off.' },
    { title: 'Hours', table: 'hours', by: 'objective', sign: 0, printsWhole: true,
        remark: () => 'Where demand may be left out, the worst hour is the one that leaves out most.' },
    { title: 'Fullest links', table: 'links', by: 'load', sign: -1, suits: (_, dataCost) => dataCost !== '',
        columns: /^(?!connector$|marginal_cost|corner_price)/ },
    { title: 'Busiest links', table: 'links', by: 'flow', sign: -1, suits: (_, dataCost) => dataCost === '' },
    { title: 'Dearest limits', table: 'links', by: 'price', keeps: notZero('price'),
        suits: (table, dataCost) => !hasGoal(table, dataCost) },
    { title: 'Links that stand in the way', table: 'link_proof', by: 'price', keeps: notZero('price') },
    { title: 'Links that stand in the way', table: 'link_proof', by: 'weight', keeps: notZero('weight') },
    { title: 'Constraints that stand in the way', table: 'constraint_proof', by: 'price', keeps: notZero('price') },
    { title: 'Dearest constraints', table: 'constraints', by: 'price' },
    { title: 'Largest variables', table: 'variables', by: 'value' },
    { title: 'Users of the selected links', table: 'select_link', by: 'flow', sign: -1 },
    { title: 'Worst counts', table: 'counts', by: 'difference' },
    { title: 'Blocks', table: 'blocks', by: 'total', isMinor: true },
    { title: 'Demands', table: 'demands', by: 'amount', sign: -1, isMinor: true,
        suits: (table) => !table.has('of_target') },
    { title: 'Routes', table: 'routes', by: 'flow', sign: -1, isMinor: true },
    { title: 'Turns', table: 'turns', by: 'flow', sign: -1, isMinor: true },
    { title: 'Skims', table: 'skims', by: 'from', sign: 1, isMinor: true },
];
