// Uses the reports that in_browser.sh has left in the present folder, as a reader would.
'use strict';
const assert = require('assert').strict;
const fs = require('fs');
const { withBrowser } = require('./chromium.js');

/** A result's table, as objects. Its cells must hold no commas. */
function readTable(file) {
    const [names, ...rows] = fs.readFileSync(file, 'utf8').trim().split('\n').map((line) => line.split(','));
    return rows.map((cells) => Object.fromEntries(cells.map((cell, i) => [names[i], cell])));
}

function shownColumn(browser, section, column = 1) {
    return browser.run((cells) => [...document.querySelectorAll(cells)].map((cell) => cell.textContent),
        `${section} tbody td:nth-child(${column})`);
}

/** The colours down the middle of the map, each with its height in pixels; edges are left out. */
async function crossSection(browser) {
    const pixels = await browser.run(() => {
        const map = document.getElementById('map');
        const copy = new OffscreenCanvas(1, map.height).getContext('2d');
        copy.drawImage(map, -Math.round(0.4 * map.width), 0);
        return [...copy.getImageData(0, 0, 1, map.height).data];
    });
    const heights = new Map();
    for (let at = 0; at < pixels.length; at += 4) {
        const colour = `#${Buffer.from(pixels.slice(at, at + 3)).toString('hex')}`;
        if (pixels[at + 3] === 255) heights.set(colour, (heights.get(colour) || 0) + 1);
    }
    return [...heights];
}

async function tipAt(browser, point, tip = '#link-tip') {
    await browser.hover(point);
    return (await browser.text(tip)) || '';
}

async function exploreRoads(browser) {
    await browser.open('roads/report.html');
    const map = await browser.box('#map');
    const tip = await tipAt(browser, map);
    assert.match(tip, /link main\s+W ↔ E/);
    assert.match(tip, /to E\tto W\nflow\t82\t70\t12\n/);
    assert.match(tip, /flow: truck\t20\t20\t0\n/);
    assert.equal(await tipAt(browser, { x: map.x, y: map.y + 60 }), '');
    assert.match(await browser.text('.panel'), /Not drawn, for lack of coordinates: 1 of the 4 links/);

    // Westward, at a load of 0.12, lies north of eastward, at 0.7; and the other way round on the left.
    const [north, south] = await crossSection(browser);
    assert.deepEqual([north[0], south[0]], ['#9db4c8', '#3aa584']);
    assert(south[1] > 4 * north[1]);
    await browser.click('.panel label:last-of-type');
    assert.deepEqual((await crossSection(browser)).map(([colour]) => colour), [south[0], north[0]]);

    await browser.choose('#class', 'truck');
    assert.match(await browser.text('#legend'), /Width: flow: truck, up to 20$/);
    await browser.choose('#measure', 'time');
    assert.match(await browser.text('#legend'), /Colour: time/);
    assert(!(await crossSection(browser)).some(([colour]) => colour === south[0]));
    await browser.choose('#measure', 'vehicles less count');
    await browser.choose('#measure', 'traffic using link spur');
    assert.match(await tipAt(browser, map), /traffic using link spur: 30 and 12$/);

    await browser.drag(map, { x: map.x, y: map.y + 100 });
    assert.equal(await tipAt(browser, map), '');
    assert.match(await tipAt(browser, { x: map.x, y: map.y + 100 }), /link main/);
    // Zooming about a point 50 pixels from the link moves the link away from it.
    await browser.wheel({ x: map.x, y: map.y + 50 }, -350 * Math.LN2);
    assert.equal(await browser.text('#zoom'), '×2');
    assert.match(await tipAt(browser, { x: map.x, y: map.y + 150 }), /link main/);
    await browser.click('[aria-label="Show the whole network"]');
    assert.match(await tipAt(browser, map), /link main/);

    await browser.enter('#search', 'SPU');
    assert.match(await browser.text('#link-card'), /link spur\s+E ↔ S; both directions share it\s+flow\t42\n/);
    await browser.enter('#search', 'track');
    assert.equal(await browser.text('#found'), 'link track, not on the map');
    await browser.enter('#search', 'nothing');
    assert.equal(await browser.text('#found'), 'no such id');

    assert.deepEqual(await shownColumn(browser, '#busiest-links'), ['main', 'spur', 'track']);
    await browser.click('#busiest-links input[type=checkbox]');
    assert.deepEqual(await shownColumn(browser, '#busiest-links'), ['in', 'main', 'spur', 'track']);
    await browser.click('#busiest-links [aria-label="Sort by time"]');
    assert.deepEqual(await shownColumn(browser, '#busiest-links'), ['main', 'track', 'spur', 'in']);
    await browser.click('#busiest-links [aria-label="Sort by time"]');
    assert.deepEqual(await shownColumn(browser, '#busiest-links'), ['in', 'spur', 'track', 'main']);
    await browser.click('#busiest-links tbody tr');
    assert.match(await browser.text('#link-card'), /link in\s+Z → W; a connector/);
}

async function exploreCity(browser) {
    const links = readTable('city/links.csv');
    await browser.open('city/report.html');
    await browser.enter('#search', '656');
    assert(Number((await browser.text('#zoom')).slice(1)) > 2);
    const tip = await tipAt(browser, await browser.box('#map'));
    const { from, to } = links.find(({ id }) => id === '656');
    assert(tip.includes(`${from} → ${to}`) || tip.includes(`${to} → ${from}`), tip);
    const [dearest] = links.sort((a, b) => b.price - a.price);
    assert.equal((await shownColumn(browser, '#dearest-limits'))[0], dearest.id);
    await browser.click('#busiest-links [aria-label="Next rows"]');
    assert.match(await browser.text('#busiest-links output'), /^13–24 of/);
    assert.notEqual(await browser.text('#convergence'), null);
}

async function exploreChange(browser) {
    await browser.open('change/report.html');
    assert.match(await tipAt(browser, await browser.box('#map')), /link (main|bypass)/);
    const colours = (await crossSection(browser)).map(([colour]) => colour);
    assert(colours.includes('#b8301c') && colours.includes('#174f8f'), `no gain and loss in ${colours}`);
    await browser.enter('#search', 'main');
    assert.match(await browser.text('#link-card'), /flow\t82\t92\t\+10\t\+20\t-10\n/);
    assert.deepEqual(await shownColumn(browser, '#largest-gains'), ['main']);
    assert.deepEqual(await shownColumn(browser, '#largest-losses'), ['spur']);
    assert.deepEqual(await shownColumn(browser, '#links-in-one-run-only'), ['track']);
    await browser.choose('#class', 'truck');
    assert.match(await browser.text('#legend'), /flow change: truck, up to 25\b/);
}

async function exploreTelephones(browser) {
    await browser.open('town/report.html');
    assert.equal(await browser.text('h2'), 'Loss by pair');
    const matrix = await browser.box('#matrix');
    const firstRowLastColumn = { x: matrix.left + matrix.width - 10, y: matrix.top + 85 };
    const { loss } = readTable('town/demands.csv').find(({ id }) => id === 'Centre-Heath');
    const tip = await tipAt(browser, firstRowLastColumn, '#pair-tip');
    assert.match(tip, /^Centre → Heath/);
    assert(Math.abs(/loss\t(.*)%/.exec(tip)[1] - 100 * loss) <= loss, tip);
    await browser.click(firstRowLastColumn);
    assert.equal(await browser.text('#exchange-routes h2'), 'Routes from Centre to Heath');
    assert.deepEqual(await shownColumn(browser, '#exchange-routes', 5), ['(direct)', 'East', 'West, East']);

    await browser.choose('#hour', 'night');
    await browser.choose('#class', 'night');
    await browser.choose('#exchange', 'Mill');
    const groups = readTable('town/links.csv').filter(({ from, to }) => from === 'Mill' || to === 'Mill');
    assert.match(await browser.text('#groups output'), new RegExp(` of ${groups.length}$`));
    assert((await shownColumn(browser, '#groups')).every((id) => id.includes('Mill')));
    await browser.choose('#exchange', 'West');
    assert.equal(await browser.text('#exchange-routes h2'), 'Routes through West');
    await browser.choose('#exchange', '(all)');
    for (const part of ['#losses', '#overload', '#hours', '#worst-served-demands'])
        assert.notEqual(await browser.text(part), null, part);
}

async function exploreWithoutCoordinates(browser) {
    await browser.open('long/report.html');
    assert.equal(await browser.text('#map'), null);
    await browser.enter('#busiest-links input', 'L7');
    assert.deepEqual((await shownColumn(browser, '#busiest-links')).slice(0, 2), ['L7', 'L70']);

    await browser.open('programme/report.html');
    const [largest] = readTable('programme/variables.csv').sort((a, b) => b.value - a.value);
    assert.equal((await shownColumn(browser, '#largest-variables'))[0], largest.id);
}

async function exploreMarkedIds(browser) {
    const id = '</script><img src=x>"\'\\&amp;\u2028<!--';
    await browser.open('marked/report.html');
    assert.equal(await browser.text('h1'), '<b>marked.cfm');
    assert.deepEqual(await shownColumn(browser, '#busiest-links'), [id, 'constructor']);
    await browser.enter('#search', '</script>');
    assert((await browser.text('#link-card')).includes(id));
    assert.equal(await browser.run(() => document.querySelectorAll('img, h1 b').length), 0);
}

async function exploreFramed(browser) {
    await browser.open('framed.html');
    assert(await browser.run(() => frames[0].document.querySelector('#map').width > 500));
}

withBrowser(async (browser) => {
    for (const explore of [exploreRoads, exploreCity, exploreChange, exploreTelephones, exploreWithoutCoordinates,
        exploreMarkedIds, exploreFramed]) await explore(browser);
    assert.deepEqual(browser.requests.filter((url) => !/^file:.*\/(report|framed)\.html$/.test(url)), []);
});
