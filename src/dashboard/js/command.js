// A command counts as done when the gateway shows its effect, not when the broker takes it.

import { now } from "./clock.js";

/** @import {Link} from "./link.js" */

const PATIENCE_MS = 5000;
const FAILURES = {
    refused: "Refused: this account may not send commands.",
    unsent: "Not sent: there is no connection.",
};

export class Command {
    /** @type {string | null} */ #failure = null;
    #sentMs = now();

    /**
     * @param {Link} link
     * @param {string} id
     * @param {"acknowledge" | "activity"} name
     * @param {string} argument
     */
    constructor(link, id, name, argument) {
        this.argument = argument;
        link.send(id, name, argument, (why) => {
            this.#failure = FAILURES[why];
            link.onChange();
        });
    }

    /** Null while there is still hope. Whoever sees the effect drops the command. */
    get failure() {
        const isLate = now() - this.#sentMs >= PATIENCE_MS;
        return (
            this.#failure ??
            (isLate ? "No effect: the gateway did not answer. Go to the bed." : null)
        );
    }
}
