// Keeps a press from landing on an alarm that was not meant.

import { now } from "./clock.js";

/** The cards keep their order for this long after a touch or a move of the mouse... */
const HOLD_MS = 2500;
/** ...but a restless hand cannot keep an alarm from the top for longer than this. */
const LONGEST_HOLD_MS = 8000;
/** A finger on its way cannot be seen, so a button that has just come or moved waits. */
const REACTION_MS = 700;
const MOVED_PX = 12;

export class Steadiness {
    #touchedMs = -Infinity;
    #arrangedMs = 0;
    /** @type {Element | null} */ #touchedCard = null;
    /** @type {WeakMap<HTMLButtonElement, number>} */ #timers = new WeakMap();

    /** @param {HTMLElement} area */
    constructor(area) {
        this.area = area;
        for (const type of ["pointerdown", "pointermove"]) {
            area.addEventListener(type, ({ target }) => {
                this.#touchedMs = now();
                this.#touchedCard = target instanceof Element ? target.closest(".card") : null;
            });
        }
    }

    /**
     * Lets `draw` change the page, and tells it whether it may put the cards in another order.
     * @param {(mayReorder: boolean) => void} draw
     */
    through(draw) {
        const isHeld =
            now() - this.#touchedMs < HOLD_MS && now() - this.#arrangedMs < LONGEST_HOLD_MS;
        const anchor = isHeld && this.#touchedCard?.isConnected ? this.#touchedCard : null;
        const anchorTop = anchor?.getBoundingClientRect().top ?? 0;
        const before = this.#buttonPlaces();
        const focused = document.activeElement;

        if (!isHeld) this.#arrangedMs = now();
        draw(!isHeld);
        const shift = anchor?.isConnected ? anchor.getBoundingClientRect().top - anchorTop : 0;
        if (shift) window.scrollBy(0, shift);
        if (focused instanceof HTMLElement && document.activeElement === document.body)
            focused.focus({ preventScroll: true });
        for (const [button, place] of this.#buttonPlaces()) {
            const old = before.get(button);
            if (!old || Math.hypot(place.x - old.x, place.y - old.y) > MOVED_PX)
                this.#disarm(button);
        }
    }

    #buttonPlaces() {
        const buttons = /** @type {NodeListOf<HTMLButtonElement>} */ (
            this.area.querySelectorAll("button.guarded")
        );
        return new Map([...buttons].map((button) => [button, button.getBoundingClientRect()]));
    }

    /** @param {HTMLButtonElement} button */
    #disarm(button) {
        if (button.matches(":focus-visible")) return; // the keyboard follows its button
        button.disabled = true;
        clearTimeout(this.#timers.get(button));
        this.#timers.set(
            button,
            window.setTimeout(() => (button.disabled = false), REACTION_MS),
        );
    }
}
