// Prints the seconds that headless Chromium takes to open a report, and to redraw its map.
'use strict';
const { withBrowser } = require('../tests/write/browser/chromium.js');

async function median(action) {
    const seconds = [];
    for (let run = 0; run < 5; run++) {
        const start = process.hrtime.bigint();
        await action(run);
        seconds.push(Number(process.hrtime.bigint() - start) / 1e9);
    }
    return seconds.sort((a, b) => a - b)[2].toFixed(2);
}

withBrowser(async (browser) => {
    /* A screenshot cannot be taken before the map is painted. */
    const painted = () => browser.send('Page.captureScreenshot', { format: 'jpeg' });
    const opening = await median(() => browser.open(process.argv[2]).then(painted));
    const middle = await browser.box('#map');
    const zooming = await median((run) => browser.wheel(middle, run % 2 ? 50 : -50).then(painted));
    console.log(opening, zooming);
});
