// One gateway in full. The bar above it goes on showing the ward's alarms.

import { Card } from "./card.js";
import { Chart, dayPlots, ioPlot } from "./charts.js";
import { Command } from "./command.js";
import { byId, setAttribute, setText } from "./dom.js";
import { eventsPanel, healthPanel, hint, ioFigure, nightPanel } from "./panels.js";
import { spanWords } from "./words.js";

/** @import {Gateway} from "./gateway.js" */
/** @import {Link} from "./link.js" */

export class Detail {
    /** @type {Card | null} */ #card = null;
    /** @type {Chart[]} */ #charts = [];
    /** @type {Command | null} */ #choosing = null;
    /** @type {Map<string, unknown[]>} what each panel was last made from */ #sources = new Map();
    #root = byId("detail", HTMLDivElement);
    #activityButtons = [...byId("activities", HTMLDivElement).querySelectorAll("button")];
    #activityNote = byId("activity-note", HTMLParagraphElement);

    /** @param {Link} link */
    constructor(link) {
        this.link = link;
        for (const button of this.#activityButtons) {
            button.addEventListener("click", () => {
                if (this.#card)
                    this.#choosing = new Command(
                        link,
                        this.#card.gateway.id,
                        "activity",
                        button.value,
                    );
                link.onChange();
            });
        }
    }

    /**
     * @param {Gateway} gateway
     * @param {string} theme
     */
    draw(gateway, theme) {
        if (this.#card?.gateway !== gateway) {
            this.#card = new Card(gateway, this.link);
            this.#choosing = null;
            byId("detail-card", HTMLDivElement).replaceChildren(this.#card.root);
        }
        const { history, rhythm, health, events, state } = gateway;
        this.#card.update();
        setAttribute(this.#root, "data-uncalibrated", !gateway.isSpo2Calibrated);
        this.#drawActivity(state?.activityChoice ?? null);
        this.#fill("io", [rhythm], () => ioFigure(rhythm));
        this.#fill("night", [rhythm], () => nightPanel(rhythm));
        this.#fill("health", [JSON.stringify(health), !state], () =>
            healthPanel(health, Boolean(state)),
        );
        this.#fill("events", [events], () => eventsPanel(events));
        this.#fill("day", [history, theme], () => this.#makeCharts(history));
    }

    /**
     * @param {string} id
     * @param {unknown[]} sources
     * @param {() => Node[]} make called only if a source has changed
     */
    #fill(id, sources, make) {
        if (this.#sources.get(id)?.every((source, at) => source === sources[at])) return;
        this.#sources.set(id, sources);
        byId(id, HTMLDivElement).replaceChildren(...make());
    }

    /** @param {Gateway["history"]} history */
    #makeCharts(history) {
        for (const chart of this.#charts) chart.destroy();
        this.#charts = history
            ? [ioPlot(history), ...dayPlots(history)].map((plot) => new Chart(plot))
            : [];
        const roots = this.#charts.map(({ root }) => root);
        byId("trend", HTMLDivElement).replaceChildren(...roots.slice(0, 1));
        if (!history) return [hint("The gateway has sent no history.")];
        const endUnixMs = history.startUnixMs + 1000 * history.stepS * history.pulse.length;
        const span = spanWords(history.startUnixMs, endUnixMs);
        return [
            hint(`Means of ${history.stepS / 60} minutes, ${span}. A gap is time with no value.`),
            ...roots.slice(1),
        ];
    }

    /** @param {string | null} choice as the gateway has it */
    #drawActivity(choice) {
        if (this.#choosing?.argument === choice) this.#choosing = null;
        for (const button of this.#activityButtons)
            setAttribute(button, "aria-pressed", String(button.value === choice));
        setText(this.#activityNote, this.#choosing ? (this.#choosing.failure ?? "Sending…") : "");
    }
}
