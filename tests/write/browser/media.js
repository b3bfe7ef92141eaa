// The reports on A4 and on a phone.
'use strict';
const assert = require('assert').strict;
const { execFileSync } = require('child_process');
const { isInView, matrixCell, readTable, shownRows } = require('./reading.js');

/** Prints the open page, and gives the text on the paper. */
async function printed(browser) {
    await browser.print('page.pdf');
    return execFileSync('pdftotext', ['-layout', 'page.pdf', '-'], { encoding: 'utf8' });
}

/** The longest lines of a colour on the first sheet, across and down, in pixels of 1/50 inch. */
function longestLines(colour) {
    const image = execFileSync('pdftoppm', ['-r', '50', '-l', '1', 'page.pdf']);
    const [header, width] = /^P6\s(\d+) \d+\s255\s/.exec(image.toString('latin1', 0, 20));
    const pixels = image.subarray(header.length);
    return [1, Number(width)].map((step) => {
        const lengths = new Uint16Array(pixels.length / 3);
        for (let at = step; at < lengths.length; at++)
            if (pixels.toString('hex', 3 * at, 3 * at + 3) === colour) lengths[at] = lengths[at - step] + 1;
        return lengths.reduce((a, b) => Math.max(a, b));
    });
}

async function printSquare(browser) {
    await browser.open('square/report.html');
    const text = await printed(browser);
    const [across, down] = longestLines('3aa584');
    // The names hide the ends of the upright side.
    assert(down > 150 && Math.abs(across / down - 1) < 0.1, `the square is printed as ${across} by ${down}`);
    assert(!/Filter by id|Find a link|Measure|Drive on/.test(text), text);
    assert.match(text, /Colour: flow over capacity/);
    // Afterwards the map is the screen's again.
    assert.equal(await browser.run(() => document.getElementById('map').width), (await browser.box('#map')).width);
}

/** A table that is wider than the paper has all its figures there. */
async function printWideTable(browser) {
    await browser.open('roads/report.html');
    const [main] = await shownRows(browser, '#busiest-links');
    const [, table] = /Busiest links([^]*)Users of the selected links/.exec(await printed(browser));
    const pieces = table.match(/^\s*main .*/gm).map((line) => line.trim().split(/\s+/).slice(1));
    assert(pieces.length > 1);
    assert.deepEqual(pieces.flat(), Object.values(main).slice(1));
}

async function printOrderList(browser) {
    await browser.open('town/report.html');
    await browser.enter('#order-list input[type=search]', 'Mill');
    const [, list] = /Order list([^]*)In all, /.exec(await printed(browser));
    const links = readTable('town/links.csv').filter(({ circuits }) => circuits > 0);
    assert(links.length > 24);
    for (const { id, from, to, circuits } of links)
        assert.match(list, new RegExp(`${id} +${from} +${to} +${circuits} `));
}

/** What a narrow screen must not do to any page. */
function faultsOfLayout() {
    const faults = document.documentElement.scrollWidth > 390 ? ['the page scrolls sideways'] : [];
    const words = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
    while (words.nextNode()) {
        const node = words.currentNode;
        for (const word of node.parentNode.matches('script') ? [] : node.data.matchAll(/\w+/g)) {
            const range = new Range();
            range.setStart(node, word.index);
            range.setEnd(node, word.index + word[0].length);
            if (range.getClientRects().length > 1) faults.push(`${word[0]} is broken`);
        }
    }
    for (const chart of document.querySelectorAll('.chart')) {
        const boxes = [...chart.querySelectorAll('text')].map((text) => text.getBoundingClientRect());
        const overlap = (a, b) =>
            a !== b && a.left < b.right && b.left < a.right && a.top + 3 < b.bottom && b.top + 3 < a.bottom;
        if (boxes.some((a) => a.height < 13 || a.left < 0 || a.right > 390 || boxes.some((b) => overlap(a, b))))
            faults.push(`the text of #${chart.querySelector('svg').id} cannot be read`);
    }
    return faults;
}

async function useOnPhone(browser) {
    await browser.resize(390, 844, true);
    for (const run of ['change', 'counts', 'city', 'throughput', 'operator', 'town']) {
        await browser.open(`${run}/report.html`);
        assert.deepEqual(await browser.run(faultsOfLayout), [], run);
    }
    await browser.tap(await matrixCell(browser, 6, 4, 5));
    assert.match(await browser.text('#pair .card'), /^Airport → Heath[^]*loss\t[\d.]+%/);
    assert(await isInView(browser, '#pair .card'));

    await browser.open('roads/report.html');
    await browser.tap(await browser.box('#map'));
    assert.match(await browser.text('#link-card'), /link main/);
    assert(await isInView(browser, '#link-card') && await isInView(browser, '#map'));
    const [map, card] = [await browser.box('#map'), await browser.box('#link-card')];
    assert(card.top >= map.top + map.height);
    assert.equal(await browser.text('#link-tip'), null);
    await browser.resize(1240, 900);
}

exports.explorations = [printSquare, printWideTable, printOrderList, useOnPhone];
