// The bar that is always in sight: the worst trouble on the ward, and the sound.

import { byId, setAttribute, setText } from "./dom.js";
import { PRIORITIES } from "./gateway.js";
import { Sound } from "./sound.js";
import { PRIORITY_WORDS, counted, timeFormat } from "./words.js";

/** @import {Gateway} from "./gateway.js" */
/** @import {Link} from "./link.js" */
/** @typedef {{key: string, priority: import("./payloads.js").Priority, words: string,
 *     sinceUnixMs?: number | null}} Cause */

const MOST_ANNOUNCED = 3;

/**
 * All that asks for attention, the most urgent first, and of those the one that has waited longest.
 * @param {Gateway[]} gateways
 * @param {Link} link
 */
function causesIn(gateways, link) {
    /** @type {Cause[]} */
    const causes = [];
    if (link.condition === "down")
        causes.push({
            key: "link",
            priority: "high",
            words: "No connection: no bed is being watched",
        });
    if (link.condition === "refused" && gateways.length)
        causes.push({
            key: "link",
            priority: "high",
            words: "Signed out: no bed is being watched",
        });
    for (const { id, name, pressingAlarms, isSilenceUnnoted } of gateways) {
        for (const alarm of pressingAlarms)
            causes.push({
                key: `${id}/${alarm.id}`,
                priority: alarm.priority,
                words: `${name}: ${alarm.text}`,
                sinceUnixMs: alarm.sinceUnixMs,
            });
        if (isSilenceUnnoted)
            causes.push({ key: `${id}/`, priority: "medium", words: `${name}: offline` });
    }
    return causes.sort(
        (a, b) =>
            PRIORITIES.indexOf(a.priority) - PRIORITIES.indexOf(b.priority) ||
            (a.sinceUnixMs ?? 0) - (b.sinceUnixMs ?? 0),
    );
}

/**
 * @param {Gateway[]} gateways
 * @param {Link} link
 */
function calmWords(gateways, link) {
    if (link.condition !== "up")
        return link.condition === "refused" ? "Not signed in" : "Connecting…";
    if (!gateways.length) return "No beds yet";
    const live = gateways.filter(({ state }) => state).length;
    const alarms = gateways.flatMap(({ alarms }) => alarms).length;
    const isAllKnown = live === gateways.length;
    const beds = `${isAllKnown ? "" : `${live} of `}${counted(gateways.length, "bed")} live`;
    const worrying = gateways.filter(({ isWorrying }) => isWorrying);
    if (worrying.length) return `Check ${worrying.map(({ name }) => name).join(", ")}`;
    if (alarms) return `${beds} · ${counted(alarms, "alarm")} ongoing`;
    return isAllKnown ? `${beds} · no alarms` : beds;
}

export class Header {
    #bar = byId("bar", HTMLElement);
    #summary = byId("summary", HTMLSpanElement);
    #more = byId("more", HTMLSpanElement);
    #time = byId("time", HTMLSpanElement);
    #soundButton = byId("sound", HTMLButtonElement);
    #pauseButton = byId("pause", HTMLButtonElement);
    #announcer = byId("announcer", HTMLParagraphElement);
    /** @type {Set<string>} */ #announced = new Set();
    /** @type {WakeLockSentinel | null} */ #wakeLock = null;

    /** @param {Link} link */
    constructor(link) {
        this.link = link;
        this.sound = new Sound(link.onChange);
        this.#soundButton.addEventListener("click", () => {
            this.sound.toggle();
            void this.#keepScreenOn();
            link.onChange();
        });
        this.#pauseButton.addEventListener("click", () => {
            this.sound.togglePause();
            link.onChange();
        });
        document.addEventListener("visibilitychange", () => void this.#keepScreenOn());
    }

    /** @param {Gateway[]} gateways */
    draw(gateways) {
        const causes = causesIn(gateways, this.link);
        const worst = causes.at(0);
        setAttribute(this.#bar, "data-priority", worst?.priority ?? null);
        setText(this.#summary, worst?.words ?? calmWords(gateways, this.link));
        setText(this.#more, causes.length > 1 ? `+${causes.length - 1} more` : "");
        setText(this.#time, timeFormat.format());
        const title = worst ? `(${causes.length}) ${worst.words}` : "Ward · vitalsd";
        if (document.title !== title) document.title = title;
        this.sound.update(
            worst?.priority ?? null,
            causes.map(({ key }) => key),
        );
        this.#drawSound(Boolean(worst));
        this.#announce(causes);
    }

    /** @param {boolean} isAlarming */
    #drawSound(isAlarming) {
        const { isOn, pausedForS } = this.sound;
        setText(this.#soundButton, isOn ? "Sound is on" : "Sound is off. Turn on");
        setAttribute(this.#soundButton, "data-off", !isOn);
        setText(this.#pauseButton, pausedForS ? `Paused, ${pausedForS} s` : "Pause 2 min");
        setAttribute(this.#pauseButton, "data-off", pausedForS > 0);
        setAttribute(this.#pauseButton, "hidden", !isOn || !isAlarming);
    }

    /**
     * A screen reader hears of each cause once, and never of the numbers unless it asks.
     * @param {Cause[]} causes
     */
    #announce(causes) {
        const fresh = causes
            .filter(({ key }) => !this.#announced.has(key))
            .slice(0, MOST_ANNOUNCED);
        this.#announced = new Set(causes.map(({ key }) => key));
        if (fresh.length || !causes.length)
            setText(
                this.#announcer,
                fresh
                    .map(({ priority, words }) => `${PRIORITY_WORDS[priority]}. ${words}.`)
                    .join(" "),
            );
    }

    /** A sleeping phone sounds nothing. Browsers offer the lock only over HTTPS. */
    async #keepScreenOn() {
        if (document.hidden || !("wakeLock" in navigator) || this.#wakeLock?.released === false)
            return;
        this.#wakeLock = await navigator.wakeLock.request("screen").catch(() => null);
    }
}
