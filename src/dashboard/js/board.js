// All the cards: those that need attention, and the rest.

import { Card } from "./card.js";
import { byId, setAttribute, setChildren } from "./dom.js";

/** @import {Gateway} from "./gateway.js" */
/** @import {Link} from "./link.js" */

export class Board {
    /** @type {Map<Gateway, Card>} */ #cards = new Map();
    #attention = byId("attention", HTMLDivElement);
    #others = byId("others", HTMLDivElement);

    /** @param {Link} link */
    constructor(link) {
        this.link = link;
    }

    /** @param {Gateway} gateway */
    focusOn(gateway) {
        this.#cards.get(gateway)?.focus();
    }

    /**
     * @param {Gateway[]} gateways in their order
     * @param {boolean} mayReorder if not, the cards stay put and new ones go last
     */
    draw(gateways, mayReorder) {
        const cards = gateways.map(
            (gateway) => this.#cards.get(gateway) ?? new Card(gateway, this.link),
        );
        const isSameSet =
            cards.length === this.#cards.size &&
            gateways.every((gateway) => this.#cards.has(gateway));
        for (const card of cards) card.update();
        if (mayReorder || cards.length < this.#cards.size) this.#arrange(cards);
        else if (!isSameSet)
            this.#others.append(
                ...cards.map(({ root }) => root).filter((root) => !root.isConnected),
            );
        if (!isSameSet) this.#cards = new Map(cards.map((card) => [card.gateway, card]));
        for (const grid of [this.#attention, this.#others])
            setAttribute(grid.parentElement ?? grid, "hidden", !grid.firstChild);
    }

    /** @param {Card[]} cards */
    #arrange(cards) {
        /** @param {boolean} needsAttention */
        const roots = (needsAttention) =>
            cards
                .filter(({ gateway }) => gateway.needsAttention === needsAttention)
                .map(({ root }) => root);
        setChildren(this.#attention, roots(true));
        setChildren(this.#others, roots(false));
    }
}
