// Building the page. Users' text only ever becomes text nodes, never markup.

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, string>} attributes
 * @param {(Node | string)[]} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function element(tag, attributes = {}, ...children) {
    const made = document.createElement(tag);
    for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
    made.append(...children);
    return made;
}

/**
 * @param {string} id
 * @returns {HTMLElement}
 */
export function elementById(id) {
    const found = document.getElementById(id);
    if (found === null) throw new Error(`the page lacks #${id}`);
    return found;
}

/**
 * @param {string} text
 * @param {string} label what it does, for a tooltip and screen readers
 * @param {() => void} action
 */
export function button(text, label, action) {
    const made = element('button', { type: 'button', title: label, 'aria-label': label }, text);
    made.addEventListener('click', action);
    return made;
}

/**
 * @param {string} label
 * @param {boolean} checked
 * @param {(checked: boolean) => void} action
 */
export function checkbox(label, checked, action) {
    const box = element('input', { type: 'checkbox' });
    box.checked = checked;
    box.addEventListener('change', () => action(box.checked));
    return element('label', {}, box, label);
}

/** A labelled menu, which hides while it offers no choice. */
export class Menu {
    /**
     * @param {string} id
     * @param {string} label
     * @param {() => void} action
     */
    constructor(id, label, action) {
        this.select = element('select', { id });
        this.root = element('label', {}, label, this.select);
        this.select.addEventListener('change', action);
    }

    /**
     * Keeps the present choice if it is among the new ones.
     * @param {string[]} choices
     */
    offer(choices) {
        const kept = choices.indexOf(this.select.value);
        this.select.replaceChildren(...choices.map((text) => element('option', { value: text }, text)));
        this.select.selectedIndex = Math.max(kept, 0);
        this.root.hidden = choices.length < 2;
    }

    get index() {
        return this.select.selectedIndex;
    }
}

/** A box that follows the pointer. */
export class Tooltip {
    /** @param {string} id */
    constructor(id) {
        this.root = element('div', { id, class: 'card tip', role: 'tooltip', hidden: '' });
    }

    /**
     * @param {{clientX: number, clientY: number}} event
     * @param {Node[]} content
     */
    show(event, content) {
        const { root } = this;
        root.replaceChildren(...content);
        root.hidden = false;
        root.style.left = '0'; // so that the window's edge does not squeeze it as it is measured
        const room = document.documentElement;
        const fitsRight = event.clientX + 16 + root.offsetWidth < room.clientWidth;
        const left = fitsRight ? event.clientX + 16 : event.clientX - 16 - root.offsetWidth;
        const top = Math.min(event.clientY + 12, room.clientHeight - root.offsetHeight - 4);
        root.style.left = `${Math.max(left, 0)}px`;
        root.style.top = `${Math.max(top, 0)}px`;
    }

    hide() {
        this.root.hidden = true;
    }
}

/** @param {HTMLCanvasElement} canvas */
function contextOf(canvas) {
    const context = canvas.getContext('2d');
    if (context === null) throw new Error('the browser cannot draw');
    return context;
}

/**
 * Clears a canvas, and gives it `ratio` pixels for each CSS pixel of its size.
 * @param {HTMLCanvasElement} canvas
 * @param {{width: number, height: number}} size
 * @returns {CanvasRenderingContext2D} in CSS pixels
 */
export function freshContext(canvas, { width, height }, ratio = window.devicePixelRatio) {
    canvas.width = Math.round(width * ratio);
    canvas.height = Math.round(height * ratio);
    const context = contextOf(canvas);
    context.scale(ratio, ratio);
    return context;
}

const RULER = contextOf(element('canvas'));

/**
 * @param {string} text
 * @param {string} font
 */
export function textWidth(text, font) {
    RULER.font = font;
    return RULER.measureText(text).width;
}
