// The hours of a run. A telephone network's tables hold one hour's figures at a time, and a solve has one alone.
import { Menu, element } from './dom.js';
import { Table } from './table.js';

/** @typedef {import('./table.js').Column} Column */

/** The columns that a result has for one hour alone: a link's busiest, or a demand's worst. */
const OF_THE_BUSIEST = /^(offered|peakedness|blocking)$/;
const OF_THE_WORST = /^loss_(low|high)$/;

/**
 * Stands for words that name the hour of a table's figures, after a title.
 * @param {string} table
 */
export function whenLabel(table) {
    const isByHour = ['links', 'routes', 'demands', 'failures'].includes(table);
    return isByHour ? element('span', { class: table === 'demands' ? 'when' : 'when busiest' }) : '';
}

export class Hours {
    /**
     * @param {Map<string, Table>} tables those with columns by hour are replaced by ones without
     * @param {string} solved the hour of a solve's results, or empty
     */
    constructor(tables, solved) {
        const [links, hours] = [tables.get('links'), tables.get('hours')];
        const isDifference = links !== undefined && links.has('circuits_change');
        const parts = links && (isDifference || links.has('circuits')) ?
            links.parts(isDifference ? 'flow_change' : 'flow') : [];
        this.names = parts.map((part) => part.slice(1));
        this.only = this.names.length === 1 ? this.names[0] : solved;
        const amounts = hours && hours.has('amount') ? hours.numbers('amount') : [];
        this.busiest = this.names[amounts.indexOf(Math.max(...amounts))];
        /** @type {((hour: string) => void)[]} called in order; the hour is empty for the worst */
        this.listeners = [];
        this.menu = new Menu('hour', 'Hour', () => this.apply());
        this.menu.offer([isDifference ? '(the busiest)' : '(the worst)', ...this.names]);
        this.root = element('div', { id: 'hour-bar', class: 'tools' }, this.menu.root);
        this.root.hidden = this.names.length < 2;
        for (const table of [...tables.values()]) {
            table.hour = solved;
            if (this.names.length > 0 && table.columns.length > 0) tables.set(table.name, this.follow(table));
        }
        this.apply();
    }

    /**
     * The hour of each demand's `loss`; empty for one without traffic.
     * @param {Table} demands
     */
    worstHours(demands) {
        return demands.numbers('loss').map((loss, row) =>
            this.names.find((hour) => demands.numbers(`loss:${hour}`)[row] === loss) || '');
    }

    /**
     * @param {Table} source
     * @param {string} name
     * @param {string} hour
     * @param {string[] | undefined} worst by row, for demands
     */
    numbersIn(source, name, hour, worst) {
        const usual = source.numbers(name);
        if (hour === '') {
            /* A demand's own `amount` is its largest, which may not be in the hour of its loss. */
            if (!worst || name !== 'amount') return usual;
            return worst.map((own, row) => source.numbers(own === '' ? name : `${name}:${own}`)[row]);
        }
        if (source.has(`${name}:${hour}`)) return source.numbers(`${name}:${hour}`);
        const isOfAnother = OF_THE_WORST.test(name) || (OF_THE_BUSIEST.test(name) && hour !== this.busiest);
        return isOfAnother ? usual.map(() => NaN) : usual;
    }

    /**
     * A table whose columns change with the menu. Demands get a column that names the hour.
     * @param {Table} source
     */
    follow(source) {
        const worst = source.has('loss') ? this.worstHours(source) : undefined;
        const columns = source.columns.filter(({ name }) => !name.includes(':'));
        if (worst) columns.splice(columns.indexOf(source.column('amount')), 0, { name: 'hour', texts: worst });
        const table = new Table({ ...source, columns });
        this.listeners.push((hour) => {
            table.hour = hour || (worst ? '' : this.busiest || '');
            for (const column of table.columns)
                if (column.numbers) column.numbers = this.numbersIn(source, column.name, hour, worst);
            if (worst) table.column('hour').texts = worst.map((own) => hour || own);
        });
        return table;
    }

    /** Shows the chosen hour all over the page. */
    apply() {
        const hour = ['', ...this.names][this.menu.index];
        for (const listener of this.listeners) listener(hour);
        for (const part of document.querySelectorAll('[data-hour]'))
            part.classList.toggle('chosen', part.getAttribute('data-hour') === hour);
        const named = this.only || hour;
        if (named === '' && this.names.length === 0) return;
        const busiest = this.busiest ? `in the busiest hour, ${this.busiest}` : 'in each run’s busiest hour';
        for (const label of document.querySelectorAll('.when')) {
            const atWorst = label.classList.contains('busiest') ? busiest : 'each in its worst hour';
            label.textContent = ` (${named === '' ? atWorst : `in the hour ${named}`})`;
        }
    }
}
