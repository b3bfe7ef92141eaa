// The reports of data networks: load, bottlenecks, who is not served, and failures.
'use strict';
const assert = require('assert').strict;
const { isInView, numberOf, shownColumn, shownRows } = require('./reading.js');

/** By day, 45 go from A to C through a cut of 30, and at night the largest load is 0.8. */
async function exploreLoad(browser) {
    await browser.open('utilisation/report.html');
    assert.match(await browser.text('#headline'), /largest load\n1.5\n[^]*the hour day, the worst of 2/);
    const cut = await shownRows(browser, '#bottlenecks');
    assert.deepEqual(cut.map(({ id, load, price, capacity }) => [id, load, price, capacity]).sort(),
        [['AB', '1.5', '0.033333', '10'], ['AC', '1.5', '0.033333', '20']]);
    assert.deepEqual((await shownColumn(browser, '#fullest-links')).slice(2), ['BC', 'CD']);
    assert.deepEqual(await shownColumn(browser, '#hours', 'objective'), ['0.8', '1.5']);
    for (const part of ['#legend', '#bottlenecks h2', '#worst-failures h2', '#fullest-links h2'])
        assert((await browser.text(part)).includes('(in the hour day)'), part);
    assert.equal(await browser.text('#demands-not-served-in-full'), null);
    assert(!(await browser.text('.panel')).includes('Drive'));

    assert.deepEqual(await shownColumn(browser, '#worst-failures', 'objective'), ['1.5', '4.5', '2.25', '2.25']);
    assert.deepEqual(await shownColumn(browser, '#worst-failures', 'amount cut off'), ['2', '0', '0', '0']);
    await browser.click('#worst-failures tbody tr:nth-child(2)');
    assert.match(await browser.text('#link-card'), /failure AC: optimal\s+in the hour day[^]*worst link is AB/);
    assert(await isInView(browser, '#map'));

    await browser.open('fortz_thorup/report.html');
    assert.deepEqual((await shownColumn(browser, '#bottlenecks')).slice(0, 2).sort(), ['AB', 'AC']);
}

async function exploreShortfall(browser) {
    for (const run of ['throughput', 'fair']) {
        await browser.open(`${run}/report.html`);
        assert.match(await browser.text('#headline'), /demand loaded\n47\nof it carried\n32\n/);
        assert.deepEqual((await shownRows(browser, '#demands-not-served-in-full'))
            .map((row) => [row.id, row['not carried'], row['of amount']]), [['A-C', '15', '33.3%']]);
        const objectives = (await shownColumn(browser, '#worst-failures', 'objective')).map(numberOf);
        assert(objectives[1] < objectives[3], `${run}: ${objectives}`);
        assert.deepEqual((await shownColumn(browser, '#worst-failures')).slice(0, 2), ['CD', 'AC']);
    }
}

/** A to C needs both ways, so only the failure of CD leaves a feasible flow. */
async function exploreInfeasibleFailure(browser) {
    await browser.open('limited/report.html');
    assert.deepEqual(await shownColumn(browser, '#worst-failures', 'status'),
        ['infeasible', 'infeasible', 'infeasible', 'optimal']);
}

exports.explorations = [exploreLoad, exploreShortfall, exploreInfeasibleFailure];
