// Uses the reports that in_browser.sh has left in the present folder, as a reader would.
'use strict';
const assert = require('assert').strict;
const backbones = require('./backbones.js');
const { withBrowser } = require('./chromium.js');
const media = require('./media.js');
const { isInView, readTable, shownColumn, shownRows, textsDrawn } = require('./reading.js');
const telephones = require('./telephones.js');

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

async function tipAt(browser, point) {
    await browser.hover(point);
    return (await browser.text('#link-tip')) || '';
}

async function exploreRoads(browser) {
    await browser.open('roads/report.html');
    const map = await browser.box('#map');
    const tip = await tipAt(browser, map);
    assert.match(tip, /link main\s+W ↔ E/);
    assert.match(tip, /to E\tto W\nflow\t82\t70\t12\n/);
    assert.match(tip, /vehicles\t62\t50\t12\n/);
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

async function exploreCounts(browser) {
    await browser.open('counts/report.html');
    const dots = await browser.run(() => [...document.querySelectorAll('#counts circle')].map((x) => x.textContent));
    assert.equal(dots.length, 5);
    assert(dots.includes('link 24 to 2: 900 assigned, 200 counted'), dots.join());
    const counts = await shownRows(browser, '#worst-counts');
    assert.deepEqual(counts.map(({ id, difference }) => `${id} ${difference}`),
        ['24 -700', '24:ba +700', '12:ba +261.56', '12 +200', '32 -100']);
    await browser.choose('#measure', 'vehicles less count');
    await browser.click('#worst-counts tbody tr');
    assert.match(await browser.text('#link-card'), /capacity\t2000\t1000\t1000\s+vehicles less count: -700 and \+700$/);

    // Link 12 has the loads 1.09 and 1.33.
    await browser.choose('#measure', 'flow over capacity');
    await browser.click('[aria-label="Close"]');
    const colours = (await crossSection(browser)).map(([colour]) => colour);
    assert.deepEqual(colours.slice(-2), ['#d62d3c', '#9a1f8e']);
}

/** The dashes are in the colour of the ink, which nothing else on the map's canvas has. */
async function exploreSelectedLinks(browser) {
    const dashedSide = () => browser.run(() => {
        const map = document.getElementById('map');
        const copy = new OffscreenCanvas(map.width, map.height).getContext('2d');
        copy.drawImage(map, 0, 0);
        const { data } = copy.getImageData(0, 0, map.width, map.height);
        const ink = new Uint32Array(data.buffer).indexOf(0xff33271d);
        return ink < 0 ? 'none' : ink / map.width < map.height / 2 ? 'upper' : 'lower';
    });
    await browser.open('counts/report.html');
    assert.equal(await dashedSide(), 'none');
    await browser.choose('#measure', 'traffic using link 12:ba');
    assert.equal(await dashedSide(), 'lower');
    assert.match(await browser.text('#legend'), /up to 761.56\s+Dashes: the selected link$/);
    await browser.open('square/report.html');
    await browser.choose('#measure', 'traffic using link idle');
    assert.equal(await dashedSide(), 'upper');
    assert.match(await browser.text('#legend'), /which carries none$/);
}

async function exploreTurn(browser) {
    const [turn] = readTable('city/turns.csv').sort((a, b) => b.flow - a.flow);
    await browser.open('city/report.html');
    await browser.click('#turns summary');
    const names = await textsDrawn(browser, '.overlay', () => browser.click('#turns tbody tr'));
    assert(names.includes(turn.node), 'its name is not drawn over the outline');
    assert(Number((await browser.text('#zoom')).slice(1)) > 4);
    assert.match(await browser.text('#link-card'),
        new RegExp(`turn at ${turn.node}\\s+from link ${turn.from_link} to link ${turn.to_link}\\s+flow`));
    assert(await isInView(browser, '#map'));
}

/** Rounded to six digits first, the flow would end in 5 and be rounded up. */
async function exploreRounding(browser) {
    for (const run of ['long', 'longer']) {
        await browser.open(`${run}/report.html`);
        assert.equal((await shownColumn(browser, '#busiest-links', 'flow'))[0], '1234.4');
    }
}

async function exploreWithoutCoordinates(browser) {
    await browser.open('long/report.html');
    assert.equal(await browser.text('#map'), null);
    await browser.enter('#busiest-links input[type=search]', 'L7');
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
    for (const explore of [exploreRoads, exploreCity, exploreChange, exploreCounts, exploreSelectedLinks, exploreTurn,
        exploreRounding, exploreWithoutCoordinates, exploreMarkedIds, exploreFramed, ...telephones.explorations,
        ...backbones.explorations, ...media.explorations]) await explore(browser);
    assert.deepEqual(browser.requests.filter((url) => !/^file:.*\/(report|framed)\.html$/.test(url)), []);
});
