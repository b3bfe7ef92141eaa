// The reports of telephone networks: hours, pairs and the bill.
'use strict';
const assert = require('assert').strict;
const fs = require('fs');
const { isInView, matrixCell, numberOf, readTable, shownColumn, shownRows, textsDrawn } = require('./reading.js');

function assertNear(text, expected, tolerance = 5e-3) {
    assert(Math.abs(numberOf(text) - expected) <= tolerance * expected, `${text} is not ${expected}`);
}

async function exploreExchanges(browser) {
    await browser.open('town/report.html');
    assert.match(await browser.text('h2'), /^Loss by pair/);
    const cell = await matrixCell(browser, 6, 0, 5);
    await browser.hover(cell);
    const tip = await browser.text('#pair-tip');
    assert.match(tip, /^Centre → Heath/);
    assertNear(/loss\t(.*)/.exec(tip)[1], readTable('town/demands.csv').find(({ id }) => id === 'Centre-Heath').loss);
    await browser.click(cell);
    assert.match(await browser.text('#pair h2'), /^Routes from Centre to Heath/);
    assert.deepEqual(await shownColumn(browser, '#pair', 'via'), ['(direct)', 'East', 'West, East']);

    // An old filter and order do not last, and a demand's row does as its cell does.
    await browser.click('#pair [aria-label="Sort by choice"]');
    await browser.enter('#pair input', 'West');
    await browser.enter('#worst-served-demands input[type=search]', 'Mill-Park');
    await browser.click('#worst-served-demands tbody tr');
    assert.match(await browser.text('#pair h2'), /^Routes from Mill to Park/);
    assert.deepEqual(await shownColumn(browser, '#pair', 'choice'), ['1', '2', '3']);
    assert(await isInView(browser, '#pair'));

    const groups = readTable('town/links.csv').filter(({ from, to }) => from === 'Mill' || to === 'Mill');
    assert.match(await browser.text('#groups output'), new RegExp(` of ${groups.length}$`));
    assert((await shownColumn(browser, '#groups')).every((id) => id.includes('Mill')));
    await browser.choose('#exchange', 'West');
    assert.equal(await browser.text('#pair'), null);
    assert.match(await browser.text('#exchange-routes h2'), /^Routes through West/);
    await browser.choose('#exchange', '(all)');
    for (const part of ['#losses', '#overload', '#cost-and-loss-by-hour'])
        assert.notEqual(await browser.text(part), null, part);
}

/** A to B has more erlangs by day, and loses more at night, when A to C fills their link. */
async function exploreHours(browser) {
    const [pair] = readTable('hours/demands.csv');
    const [route] = readTable('hours/routes.csv');
    const [link] = readTable('hours/links.csv');
    await browser.open('hours/report.html');
    await browser.enter('#worst-served-demands input[type=search]', 'A-B');
    await browser.click('#worst-served-demands tbody tr');
    for (const [choice, hour, erlangs] of [['(the worst)', 'night', 4], ['day', 'day', 10]]) {
        await browser.choose('#hour', choice);
        const card = await browser.text('#pair .card');
        assert.match(card, new RegExp(`in the hour ${hour}\\s+erlangs\t${erlangs}\n`));
        assertNear(/loss\t(.*)/.exec(card)[1], pair[`loss:${hour}`]);
        const [shown] = await shownRows(browser, '#worst-served-demands');
        assert.deepEqual([shown.hour, shown.amount], [hour, String(erlangs)]);
        assertNear((await shownColumn(browser, '#pair', 'flow'))[0], route[`flow:${hour}`]);
        assertNear((await shownColumn(browser, '#busiest-links', 'flow'))[0], link[`flow:${hour}`]);
        assert.equal('offered' in (await shownRows(browser, '#busiest-links'))[0], hour === 'night');
        const when = choice === 'day' ? '(in the hour day)' : '(in the busiest hour, night)';
        for (const part of ['#legend', '#groups h2', '#pair h2'])
            assert((await browser.text(part)).includes(when), part);
    }
    assertNear(route['flow:day'], 10 * (1 - pair['loss:day']), 1e-9);
    assert.deepEqual(await browser.run(() => [...document.querySelectorAll('svg .chosen')].map((x) => x.dataset.hour)),
        ['day', 'day']);
    assert.equal(await browser.text('#class'), null);
}

async function exploreBill(browser) {
    const summary = JSON.parse(fs.readFileSync('operator/summary.json'));
    await browser.open('operator/report.html');
    const order = await shownRows(browser, '#order-list');
    const total = (name) => String(order.reduce((sum, row) => sum + numberOf(row[name]), 0));
    assertNear(total('rental cost'), summary.rental_cost, 1e-9);
    assertNear(total('usage cost'), summary.usage_cost, 1e-4);
    const added = readTable('operator/links.csv').reduce((sum, link) => sum + Number(link.added), 0);
    assert.match(await browser.text('#headline'), new RegExp(`for minutes[^]*of them added\n${added}\n`));
    const [worst] = readTable('operator/failures.csv').sort((a, b) => b.worst_loss - a.worst_loss);
    const [shown] = await shownRows(browser, '#worst-failures');
    assert.equal(shown.id, worst.id);
    assertNear(shown['worst loss'], worst.worst_loss);
    const [dearest] = readTable('operator/demands.csv').sort((a, b) => b.cost_per_erlang - a.cost_per_erlang);
    assertNear((await shownColumn(browser, '#cost-of-one-more-erlang', 'cost per erlang'))[0], dearest.cost_per_erlang);
}

async function exploreMatrix(browser) {
    await browser.send('Emulation.setAutoDarkModeOverride', { enabled: true });
    await browser.open('metro/report.html');
    await browser.run(() => document.getElementById('matrix').focus());
    const drawn = await textsDrawn(browser, '#matrix', () => browser.press('ArrowDown'));
    const names = drawn.filter((text) => !text.endsWith('%'));
    assert.deepEqual([names.length, new Set(names).size, names[11]], [40, 20, 'Metro…number 12']);
    const corner = await browser.run(() =>
        [...document.getElementById('matrix').getContext('2d').getImageData(0, 0, 1, 1).data]);
    assert.deepEqual(corner, [255, 255, 255, 255]);
    await browser.send('Emulation.setAutoDarkModeOverride');

    await browser.press('ArrowUp', 'ArrowDown', 'ArrowRight', 'ArrowRight');
    assert.match(await browser.text('#pair-tip'), /^[^→]*number 2 → .*number 4\s+erlangs/);
    await browser.press('Enter');
    assert.match(await browser.text('#pair h2'), /number 2 to .*number 4$/);
}

exports.explorations = [exploreExchanges, exploreHours, exploreBill, exploreMatrix];
