// One gateway's card. It is built once, and then only its changes are written.

import { now } from "./clock.js";
import { Command } from "./command.js";
import { element, setAttribute, setChildren, setText } from "./dom.js";
import {
    PRIORITY_WORDS,
    VITALS,
    bodyWords,
    durationWords,
    isGrave,
    isHarmless,
    missingWords,
    momentWords,
    originWords,
} from "./words.js";

/** @import {Gateway} from "./gateway.js" */
/** @import {Link} from "./link.js" */
/** @import {Alarm, State} from "./payloads.js" */

/** A strip with a sign, two lines of text and room for a button. */
class Strip {
    title = element("strong");
    detail = element("span", "detail");
    failure = element("p", "failure");
    button = element("button", "guarded");

    /**
     * @param {string} className
     * @param {() => void} onPress
     */
    constructor(className, onPress) {
        const words = element("p", "words", this.title, this.detail);
        this.root = element(
            "li",
            `strip ${className}`,
            element("span", "sign"),
            words,
            this.button,
            this.failure,
        );
        this.failure.setAttribute("role", "alert");
        this.button.addEventListener("click", onPress);
    }
}

class AlarmStrip {
    /** @type {Command | null} */ #command = null;

    /**
     * @param {Gateway} gateway
     * @param {string} id
     * @param {Link} link
     */
    constructor(gateway, id, link) {
        this.gateway = gateway;
        this.strip = new Strip("alarm", () => {
            this.#command = new Command(link, gateway.id, "acknowledge", id);
            link.onChange();
        });
    }

    /** @param {Alarm} alarm */
    update({ kind, priority, text, sinceUnixMs, isAcknowledged }) {
        const { root, title, detail, failure, button } = this.strip;
        if (isAcknowledged) this.#command = null;
        const label = this.#command && !this.#command.failure ? "Sending…" : "Acknowledge";
        const facts = [
            PRIORITY_WORDS[priority],
            sinceUnixMs && `since ${momentWords(sinceUnixMs)}`,
            isAcknowledged && "acknowledged",
            !this.gateway.state && "last known",
        ];
        setAttribute(root, "data-kind", kind);
        setAttribute(root, "data-priority", priority);
        setAttribute(root, "data-quiet", isAcknowledged);
        setText(title, text);
        setText(detail, facts.filter(Boolean).join(" · "));
        setText(failure, this.#command?.failure ?? "");
        setText(button, label);
        setAttribute(button, "aria-label", `${label}: ${text}, ${this.gateway.name}`);
        setAttribute(button, "hidden", isAcknowledged);
        return root;
    }
}

class VitalTile {
    #number = element("span", "number");
    #remark = element("span", "remark");

    /** @param {(typeof VITALS)[number]} vital */
    constructor(vital) {
        this.vital = vital;
        const value = element(
            "dd",
            "",
            this.#number,
            element("span", "unit", vital.unit),
            this.#remark,
        );
        this.root = element("div", `vital ${vital.key}`, element("dt", "", vital.label), value);
    }

    /**
     * @param {State | null} state
     * @param {Alarm[]} alarms
     */
    update(state, alarms) {
        const { key, decimals } = this.vital;
        const value = state?.[key].value ?? null;
        const isUncalibrated = key === "spo2" && value !== null && !state?.isSpo2Calibrated;
        const alarm = alarms.find(({ kind }) => kind.startsWith(`${key}_`));
        setText(this.#number, value?.toFixed(decimals) ?? "–");
        setText(this.#remark, isUncalibrated ? "uncalibrated" : "");
        setAttribute(this.root, "data-missing", value === null);
        setAttribute(this.root, "data-uncalibrated", isUncalibrated);
        setAttribute(this.root, "data-priority", alarm?.priority ?? null);
    }
}

/**
 * What is amiss but is no alarm.
 * @param {Gateway} gateway
 * @returns {{words: string, weight: "plain" | "check" | "grave"}[]}
 */
function notesOn({ state, presence, health, areAlarmsUnreadable }) {
    /** @type {ReturnType<typeof notesOn>} */
    const notes = (state ? missingWords(state) : []).map(({ reason, words }) => ({
        words,
        weight: isGrave(reason) ? "grave" : isHarmless(reason) ? "plain" : "check",
    }));
    if (presence === "waiting") notes.push({ words: "Waiting for live values…", weight: "plain" });
    if (presence === "offline")
        notes.push({
            words: "Check the wearer, then the gateway’s power and network.",
            weight: "check",
        });
    if (presence === "unreachable") notes.push({ words: "No connection.", weight: "check" });
    if (areAlarmsUnreadable)
        notes.push({
            words: "Its list of alarms cannot be read. Check the wearer.",
            weight: "grave",
        });
    if (state && health?.store.condition === "fault")
        notes.push({
            words: "Readings are not being stored. Call the installer.",
            weight: "check",
        });
    return notes;
}

/** @param {Gateway} gateway */
function silenceWords({ heardMs }) {
    return heardMs === null ? "Offline" : `Offline for ${durationWords((now() - heardMs) / 1000)}`;
}

export class Card {
    #name = element("a");
    #origin = element("span", "origin");
    #strips = element("ul", "strips");
    #tiles = VITALS.map((vital) => new VitalTile(vital));
    #body = element("p", "body");
    #notes = element("ul", "notes");
    #shownNotes = "";
    /** @type {Map<string, AlarmStrip>} */ #alarmStrips = new Map();

    /**
     * @param {Gateway} gateway
     * @param {Link} link
     */
    constructor(gateway, link) {
        this.gateway = gateway;
        this.link = link;
        this.silence = new Strip("silence", () => {
            gateway.noteSilence();
            link.onChange();
        });
        this.silence.root.dataset.priority = "medium";
        this.silence.button.textContent = "Mute here";
        this.#name.href = `#${encodeURIComponent(gateway.id)}`;
        this.root = element(
            "article",
            "card",
            element("header", "", element("h3", "name", this.#name), this.#origin),
            this.#strips,
            element("dl", "vitals", ...this.#tiles.map(({ root }) => root)),
            this.#body,
            this.#notes,
        );
        this.root.dataset.id = gateway.id;
    }

    focus() {
        this.#name.focus({ preventScroll: true });
    }

    update() {
        const { name, origin, presence, urgency, needsAttention, state, alarms } = this.gateway;
        setText(this.#name, name);
        setText(this.#origin, originWords(origin));
        setAttribute(this.root, "aria-label", name);
        setAttribute(this.root, "data-presence", presence);
        setAttribute(this.root, "data-priority", urgency);
        setAttribute(this.root, "data-attention", needsAttention);
        for (const tile of this.#tiles) tile.update(state, alarms);
        setAttribute(this.#body, "data-grave", Boolean(state?.isDown));
        setText(this.#body, state ? bodyWords(state) : "");
        this.#updateStrips();
        this.#updateNotes();
    }

    #updateStrips() {
        const { gateway, link } = this;
        const hadFocus = this.#strips.contains(document.activeElement);
        const earlier = this.#alarmStrips;
        this.#alarmStrips = new Map();
        const strips = gateway.alarms.map((alarm) => {
            const strip = earlier.get(alarm.id) ?? new AlarmStrip(gateway, alarm.id, link);
            this.#alarmStrips.set(alarm.id, strip);
            return strip.update(alarm);
        });
        if (gateway.presence === "offline") strips.push(this.#updateSilence());
        setChildren(this.#strips, strips);
        if (hadFocus && !this.#strips.querySelector(":focus:not([hidden])")) this.focus();
    }

    #updateSilence() {
        const { root, title, detail, button } = this.silence;
        const isMuted = !this.gateway.urgency;
        setText(title, silenceWords(this.gateway));
        setText(detail, `Not monitored${isMuted ? " · muted on this screen" : ""}`);
        setAttribute(root, "data-quiet", isMuted);
        setAttribute(button, "hidden", isMuted);
        setAttribute(button, "aria-label", `Mute here: ${this.gateway.name}`);
        return root;
    }

    #updateNotes() {
        const notes = notesOn(this.gateway);
        const shown = JSON.stringify(notes);
        if (shown === this.#shownNotes) return;
        this.#shownNotes = shown;
        this.#notes.replaceChildren(
            ...notes.map(({ words, weight }) => element("li", weight, words)),
        );
    }
}
