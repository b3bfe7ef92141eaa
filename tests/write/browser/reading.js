// What the browser's tests read from a result and from its page.
'use strict';
const fs = require('fs');

/** A result's table, as objects. Its cells must hold no commas. */
exports.readTable = (file) => {
    const [names, ...rows] = fs.readFileSync(file, 'utf8').trim().split('\n').map((line) => line.split(','));
    return rows.map((cells) => Object.fromEntries(cells.map((cell, i) => [names[i], cell])));
};

/** The rows that a section's table shows, as objects by heading. */
exports.shownRows = (browser, section) => browser.run((table) => {
    const names = [...document.querySelectorAll(`${table} th:not([hidden])`)].map((cell) => cell.textContent);
    return [...document.querySelectorAll(`${table} tbody tr`)].map((line) =>
        Object.fromEntries([...line.cells].map((cell, i) => [names[i], cell.textContent])));
}, `${section} .sortable`);

exports.shownColumn = async (browser, section, heading = 'id') =>
    (await exports.shownRows(browser, section)).map((row) => row[heading]);

/** The number that the page shows, as a share if it is a percentage. */
exports.numberOf = (text) => parseFloat(text.replace(/\u202f/g, '')) / (text.endsWith('%') ? 100 : 1);

exports.isInView = (browser, selector) => browser.run((wanted) => {
    const { top, bottom, left, right, height } = document.querySelector(wanted).getBoundingClientRect();
    return height > 0 && top >= 0 && bottom <= innerHeight && left >= 0 && right <= innerWidth;
}, selector);

/** A point in a cell of a square matrix, whose names take about 60 pixels. */
exports.matrixCell = async (browser, side, line, column) => {
    const { left, top, width } = await browser.box('#matrix');
    const size = Math.min((width - 60) / side, 68);
    return { x: left + width - (side - column - 0.5) * size, y: top + width - (side - line - 0.5) * size };
};

/** The texts that the page writes on a canvas, in their order, as `action` runs. */
exports.textsDrawn = async (browser, selector, action) => {
    await browser.run((wanted) => {
        const context = document.querySelector(wanted).getContext('2d');
        context.fillText = (text, ...place) => {
            window.drawn.push(text);
            CanvasRenderingContext2D.prototype.fillText.call(context, text, ...place);
        };
        window.drawn = [];
    }, selector);
    await action();
    return browser.run(() => window.drawn);
};
