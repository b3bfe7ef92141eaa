// Names that are too long for their place.

const FIRST_LETTERS = 5;

/**
 * How many letters two names have in common at their start.
 * @param {string[]} a
 * @param {string[]} b
 */
function sharedLetters(a, b = []) {
    const first = a.findIndex((letter, i) => letter !== b[i]);
    return first < 0 ? a.length : first;
}

/**
 * The start of a name, and if that does not tell it from the others, also the part that does.
 * @param {string[]} letters
 * @param {number} shared how many of the first letters another name has too
 * @param {number} most
 */
function shorten(letters, shared, most) {
    const part = (/** @type {number} */ first, /** @type {number} */ count) =>
        letters.slice(first, first + count).join('') + (first + count < letters.length ? '…' : '');
    if (letters.length <= most) return letters.join('');
    if (shared < most - 1) return part(0, most - 1);
    const tail = most - FIRST_LETTERS - 1;
    const first = Math.min(shared - 2, letters.length - tail);
    const nextWord = letters.indexOf(' ', first - 1) + 1;
    return part(0, FIRST_LETTERS) + part(nextWord > 0 && nextWord <= shared ? nextWord : first, tail);
}

/**
 * Shortens names to about `most` letters, which is at least 10. Any that are then alike get their
 * place in the list too.
 * @param {string[]} names
 * @param {number} most
 */
export function abbreviate(names, most) {
    const sorted = [...names].sort().map((name) => [...name]);
    const short = new Map(sorted.map((letters, i) => {
        const shared = Math.max(sharedLetters(letters, sorted[i - 1]), sharedLetters(letters, sorted[i + 1]));
        return [letters.join(''), shorten(letters, shared, most)];
    }));
    const texts = names.map((name) => short.get(name) || name);
    const isRepeated = (/** @type {string} */ text) => texts.indexOf(text) !== texts.lastIndexOf(text);
    return texts.map((text, i) => (isRepeated(text) ? `${text} (${i + 1})` : text));
}
