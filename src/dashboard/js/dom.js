// Text enters the page only as text, and only when it has changed.

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {string} className
 * @param {...(Node | string)} children
 */
export function element(tag, className = "", ...children) {
    const made = document.createElement(tag);
    if (className) made.className = className;
    made.append(...children);
    return made;
}

/**
 * @template {HTMLElement} Type
 * @param {string} id
 * @param {new () => Type} type
 */
export function byId(id, type) {
    const found = document.getElementById(id);
    if (!(found instanceof type)) throw new Error(`the page has no ${type.name} #${id}`);
    return found;
}

/**
 * @param {Node} node
 * @param {string} text
 */
export function setText(node, text) {
    if (node.textContent !== text) node.textContent = text;
}

/**
 * @param {Element} node
 * @param {string} name
 * @param {string | boolean | null} value true is the bare attribute; false and null remove it
 */
export function setAttribute(node, name, value) {
    if (value === null || typeof value === "boolean") node.toggleAttribute(name, Boolean(value));
    else if (node.getAttribute(name) !== value) node.setAttribute(name, value);
}

/**
 * Moves only the children that are out of place.
 * @param {Element} parent
 * @param {Element[]} children
 */
export function setChildren(parent, children) {
    const wanted = new Set(children);
    for (const child of [...parent.children]) if (!wanted.has(child)) child.remove();
    let next = parent.firstElementChild;
    for (const child of children) {
        if (child === next) next = child.nextElementSibling;
        else parent.insertBefore(child, next);
    }
}

/** Storage that a browser may forbid, in which case nothing is remembered. */
export class Memory {
    /**
     * @param {"localStorage" | "sessionStorage"} area
     * @param {string} key
     */
    constructor(area, key) {
        this.area = area;
        this.key = `vitalsd.${key}`;
    }

    read() {
        try {
            return window[this.area].getItem(this.key);
        } catch {
            return null;
        }
    }

    /** @param {string} value */
    write(value) {
        try {
            window[this.area].setItem(this.key, value);
        } catch {
            // The choice then lasts until the page is closed.
        }
    }
}
