// Drives a headless Chromium through its DevTools protocol, over a pair of pipes.
'use strict';
const { spawn } = require('child_process');
const { once } = require('events');
const fs = require('fs');
const path = require('path');
const { pathToFileURL } = require('url');

const FLAGS = ['--headless', '--disable-gpu', '--disable-quic', '--no-first-run', '--disable-background-networking',
    '--disable-component-update', '--disable-sync', '--hide-scrollbars', '--remote-debugging-pipe'];

class Browser {
    /** Its profile goes in the present folder. */
    constructor() {
        const asRoot = process.getuid() === 0 ? ['--no-sandbox'] : [];
        this.child = spawn('chromium', [...FLAGS, ...asRoot, `--user-data-dir=${path.resolve('profile')}`],
            { stdio: ['ignore', 'ignore', 'ignore', 'pipe', 'pipe'] });
        this.calls = new Map();
        this.lastCall = 0;
        /** What pages have logged or thrown, and the addresses that they have asked for. */
        this.complaints = [];
        this.requests = [];
        let unread = '';
        this.child.stdio[4].setEncoding('utf8').on('data', (text) => {
            const messages = (unread + text).split('\0');
            unread = messages.pop();
            for (const message of messages) this.receive(JSON.parse(message));
        });
        this.child.on('exit', () => this.calls.forEach(({ reject }) => reject(new Error('Chromium has ended'))));
    }

    receive({ id, result, error, method, params }) {
        const call = this.calls.get(id);
        this.calls.delete(id);
        if (call && error) call.reject(new Error(error.message));
        else if (call) call.resolve(result);
        else if (method === 'Page.loadEventFired') this.onLoad();
        else if (method === 'Network.requestWillBeSent') this.requests.push(params.request.url);
        else if (/^(Log.entryAdded|Runtime.(exceptionThrown|consoleAPICalled))$/.test(method))
            this.complaints.push(JSON.stringify(params));
    }

    send(method, params = {}) {
        const id = ++this.lastCall;
        this.child.stdio[3].write(`${JSON.stringify({ id, method, params, sessionId: this.session })}\0`);
        return new Promise((resolve, reject) => this.calls.set(id, { resolve, reject }));
    }

    async start(width, height) {
        const { targetId } = await this.send('Target.createTarget', { url: 'about:blank' });
        this.session = (await this.send('Target.attachToTarget', { targetId, flatten: true })).sessionId;
        this.onLoad = () => {};
        for (const domain of ['Page', 'Runtime', 'Log', 'Network']) await this.send(`${domain}.enable`);
        await this.resize(width, height);
    }

    /** A phone has a touch screen. */
    async resize(width, height, isPhone = false) {
        await this.send('Emulation.setDeviceMetricsOverride', { width, height, deviceScaleFactor: 1, mobile: isPhone });
        await this.send('Emulation.setTouchEmulationEnabled', { enabled: isPhone });
    }

    async close() {
        if (this.child.exitCode !== null || this.child.signalCode !== null) return;
        this.session = undefined;
        await Promise.all([once(this.child, 'exit'), this.send('Browser.close').catch(() => {})]);
    }

    /** Opens a local file, and waits until it is drawn. */
    async open(file) {
        const loaded = new Promise((resolve) => (this.onLoad = resolve));
        const { errorText } = await this.send('Page.navigate', { url: pathToFileURL(file).href });
        if (errorText) throw new Error(`${file}: ${errorText}`);
        await loaded;
        await this.settle();
    }

    /** Calls a function in the page. */
    async run(action, ...values) {
        const { result, exceptionDetails } = await this.send('Runtime.evaluate',
            { expression: `(${action})(...${JSON.stringify(values)})`, awaitPromise: true, returnByValue: true });
        if (exceptionDetails) throw new Error(exceptionDetails.exception.description);
        return result.value;
    }

    settle() {
        return this.run(() => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done))));
    }

    /** What an element shows; null if it is hidden or is not there. */
    text(selector) {
        return this.run((wanted) => {
            const found = document.querySelector(wanted);
            return found && found.getClientRects().length > 0 ? found.innerText : null;
        }, selector);
    }

    /** Scrolls to an element, and gives its box and middle in the window. */
    box(selector) {
        return this.run((wanted) => {
            const found = document.querySelector(wanted);
            found.scrollIntoView({ block: 'nearest', inline: 'nearest' });
            const { left, top, width, height } = found.getBoundingClientRect();
            return { left, top, width, height, x: left + width / 2, y: top + height / 2 };
        }, selector);
    }

    async mouse(type, { x, y }, more = {}) {
        await this.send('Input.dispatchMouseEvent', { type, x, y, ...more });
        await this.settle();
    }

    hover(point) {
        return this.mouse('mouseMoved', point);
    }

    wheel(point, deltaY) {
        return this.mouse('mouseWheel', point, { deltaX: 0, deltaY });
    }

    async drag(from, to) {
        await this.mouse('mousePressed', from, { button: 'left', clickCount: 1 });
        if (to !== from) await this.mouse('mouseMoved', to, { button: 'left', buttons: 1 });
        await this.mouse('mouseReleased', to, { button: 'left', clickCount: 1 });
    }

    /** Clicks a point, or the middle of an element. */
    async click(target) {
        const point = typeof target === 'string' ? await this.box(target) : target;
        await this.drag(point, point);
    }

    async tap(point) {
        await this.send('Input.dispatchTouchEvent', { type: 'touchStart', touchPoints: [{ x: point.x, y: point.y }] });
        await this.send('Input.dispatchTouchEvent', { type: 'touchEnd', touchPoints: [] });
        await this.settle();
    }

    async press(...keys) {
        for (const key of keys) await this.send('Input.dispatchKeyEvent', { type: 'keyDown', key });
        await this.settle();
    }

    /** Types over what a box holds, and presses Enter. */
    async enter(selector, text) {
        await this.run((wanted) => {
            document.querySelector(wanted).focus();
            document.querySelector(wanted).select();
        }, selector);
        await this.send('Input.insertText', { text });
        await this.press('Enter');
    }

    async choose(selector, value) {
        await this.run((wanted, choice) => {
            const menu = document.querySelector(wanted);
            menu.value = choice;
            if (menu.selectedIndex < 0) throw new Error(`${wanted} does not offer ${choice}`);
            menu.dispatchEvent(new Event('change'));
        }, selector, value);
        await this.settle();
    }

    /** Prints the page on A4. */
    async print(file) {
        const { data } = await this.send('Page.printToPDF', { paperWidth: 8.27, paperHeight: 11.69 });
        fs.writeFileSync(file, data, 'base64');
    }

    async screenshot(file, more = {}) {
        fs.writeFileSync(file, (await this.send('Page.captureScreenshot', more)).data, 'base64');
    }
}

/** Runs `work` with a browser. Anything that a page logs or throws is a failure too. */
exports.withBrowser = async (work, { width = 1240, height = 900 } = {}) => {
    const browser = new Browser();
    try {
        await browser.start(width, height);
        await work(browser);
    } catch (error) {
        browser.complaints.push(error.stack);
    }
    await browser.close();
    for (const complaint of browser.complaints) console.error(complaint);
    process.exitCode = browser.complaints.length > 0 ? 1 : 0;
};
