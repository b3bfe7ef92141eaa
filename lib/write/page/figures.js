// Numbers for reading.

const SHARE_COLUMN = /^((mean_|worst_)?loss(_low|_high)?|target|of_[a-z]+|standard_error|blocking|congestion)(:|$)/;
const CHANGE_COLUMN = /^([a-z]+_change|difference$)/;

/**
 * About five digits, or every whole one, with thin spaces between thousands.
 * @param {number} value
 */
export function figure(value) {
    const size = Math.abs(value);
    if (Number.isNaN(value)) return '–';
    if (size === Infinity) return value > 0 ? '∞' : '-∞';
    if (size >= 1e15 || (size > 0 && size < 1e-3)) return String(Number(value.toPrecision(3)).toExponential());
    if (size < 1e4) return String(Number(value.toPrecision(5)));
    return value.toFixed(0).replace(/\B(?=(\d{3})+$)/g, '\u202f');
}

/** @param {number} value */
export function signed(value) {
    return (value > 0 ? '+' : '') + figure(value);
}

/** @param {number} share */
export function percent(share, digits = 3) {
    if (!Number.isFinite(share)) return figure(share);
    if (share > 0 && share < 1e-9) return '<1e-7%';
    return `${figure(Math.abs(share) < 1 ? Number((100 * share).toPrecision(digits)) : Math.round(100 * share))}%`;
}

/**
 * @param {string} column
 * @returns {(value: number) => string}
 */
export function formatFor(column) {
    if (SHARE_COLUMN.test(column)) return (share) => percent(share);
    return CHANGE_COLUMN.test(column) ? signed : figure;
}

/**
 * A column's name in words. A class or hour keeps its spelling.
 * @param {string} column
 */
export function labelFor(column) {
    if (column === 'minutes') return 'minutes in the period';
    return column.replace(/^[^:]*/, (stem) => stem.replace(/_/g, ' ')).replace(':', ': ');
}
