// The result's tables, as write/page_data.c puts them in the page.
import { formatFor } from './figures.js';

/**
 * A column has one of the three arrays. In the page, NaN is written as null.
 * @typedef {{name: string, numbers?: number[], texts?: string[], lists?: string[][]}} Column
 */

/**
 * @typedef {object} PageData
 * @property {string} dataCost the cost's name if it is one for data networks, or else empty
 * @property {boolean} isMaximised a smaller objective is worse
 * @property {string} hour the one that a solve of several has kept, or else empty
 * @property {string[]} centroids the ids of nodes
 * @property {string[]} twoWay the ids of links that both directions share
 * @property {[string, string][]} reverses a way back and its row, where its id is not the row's and ":ba"
 * @property {string[]} selected the ids of the links whose traffic was traced
 * @property {[string, number?, number?][]} nodes the id of each, and any x and y
 * @property {{name: string, rows: number, columns: Column[]}[]} tables without columns if too long
 */

export class Table {
    /** @param {{name: string, rows: number, columns: Column[]}} source */
    constructor({ name, rows, columns }) {
        this.name = name;
        this.rows = rows;
        this.columns = columns.map((column) =>
            column.numbers ? { ...column, numbers: column.numbers.map((x) => (x === null ? NaN : x)) } : column);
        /** The hour that all its figures are of, if there is one. */
        this.hour = '';
        this.byName = new Map(this.columns.map((column) => [column.name, column]));
    }

    /**
     * A copy with more columns.
     * @param {string} after the name of the column that they follow
     * @param {Column[]} more
     */
    with(after, more) {
        const columns = this.columns.flatMap((column) => (column.name === after ? [column, ...more] : [column]));
        return new Table({ ...this, columns });
    }

    /** @param {string} name */
    has(name) {
        return this.byName.has(name);
    }

    /**
     * @param {string} name
     * @returns {Column}
     */
    column(name) {
        const found = this.byName.get(name);
        if (found === undefined) throw new Error(`the table ${this.name} lacks ${name}`);
        return found;
    }

    /** @param {string} name */
    numbers(name) {
        return this.column(name).numbers || [];
    }

    /** @param {string} name */
    texts(name) {
        return this.column(name).texts || [];
    }

    /** @param {string} name */
    lists(name) {
        return this.column(name).lists || [];
    }

    /**
     * The classes or hours that a column is also given for, as ":truck".
     * @param {string} name
     */
    parts(name) {
        return this.columns
            .filter((column) => column.name.startsWith(`${name}:`))
            .map((column) => column.name.slice(name.length));
    }

    /**
     * @param {(row: number) => boolean} test
     * @returns {number[]}
     */
    rowsWhere(test = () => true) {
        return Array.from({ length: this.rows }, (_, row) => row).filter(test);
    }
}

/**
 * @param {Column} column
 * @param {number} row
 * @returns {string}
 */
export function cellText({ name, numbers, texts, lists }, row) {
    if (numbers) return formatFor(name)(numbers[row]);
    if (lists) return lists[row].join(' | ');
    return texts ? texts[row] : '';
}

/**
 * @param {string[]} ids
 * @returns {Map<string, number>}
 */
export function rowsById(ids) {
    return new Map(ids.map((id, row) => [id, row]));
}
