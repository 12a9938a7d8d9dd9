// What is known of one gateway, and what follows from it. No DOM, network or clock.

import {
    decode,
    parseObject,
    readAlarms,
    readEvent,
    readHealth,
    readHistory,
    readRhythm,
    readState,
    text,
} from "./payloads.js";
import { isGrave } from "./words.js";

/** @import {Alarm, Health, Json, Priority, Rhythm, State, WardEvent, WardHistory} from "./payloads.js" */
/** @typedef {"live" | "waiting" | "offline" | "unreachable"} Presence */

/** Seven missed `state` messages, which leaves time to show it within 10 s. */
export const SILENCE_MS = 7000;
/** @type {Priority[]} */
export const PRIORITIES = ["high", "medium", "low"];
const MOST_EVENTS = 30;

export class Gateway {
    /** @type {string | null} */ status = null;
    /** @type {string | null} */ origin = null;
    /** @type {Alarm[]} */ alarms = [];
    /** @type {Health | null} */ health = null;
    /** @type {WardHistory | null} */ history = null;
    /** @type {Rhythm | null} */ rhythm = null;
    /** @type {WardEvent[]} */ events = [];
    /** @type {Presence} */ presence = "waiting";
    /** @type {number | null} */ heardMs = null;
    areAlarmsUnreadable = false;
    isRemoved = false;
    isSpo2Calibrated = false;
    /** @type {State | null} */ #state = null;
    /** @type {Set<string> | null} the alarms that it had when its silence was noted here */
    #notedAlarms = null;

    /**
     * @param {string} id
     * @param {number} nowMs
     */
    constructor(id, nowMs) {
        this.id = id;
        this.foundMs = nowMs;
    }

    get name() {
        return this.health?.name ?? this.id;
    }

    /** The only way to the live values, so that old ones cannot be shown. */
    get state() {
        return this.presence === "live" ? this.#state : null;
    }

    get hasCard() {
        return (
            !this.isRemoved &&
            (this.status !== null || this.heardMs !== null || this.alarms.length > 0)
        );
    }

    get isSilenceUnnoted() {
        return this.presence === "offline" && !this.#notedAlarms;
    }

    /** The alarms that ask for attention. Those of an offline gateway cannot be acknowledged. */
    get pressingAlarms() {
        return this.alarms.filter(
            ({ id, isAcknowledged }) => !isAcknowledged && !this.#notedAlarms?.has(id),
        );
    }

    /** @returns {Priority | null} */
    get urgency() {
        const priorities = this.pressingAlarms.map(({ priority }) => priority);
        if (this.isSilenceUnnoted) priorities.push("medium");
        return PRIORITIES.find((priority) => priorities.includes(priority)) ?? null;
    }

    /** Whether something looks grave that is not, or not yet, an alarm. */
    get isWorrying() {
        const { state, areAlarmsUnreadable } = this;
        if (areAlarmsUnreadable) return true;
        return (
            state !== null &&
            (state.isDown || isGrave(state.pulse.reason) || isGrave(state.spo2.reason))
        );
    }

    get needsAttention() {
        return this.alarms.length > 0 || this.isWorrying || this.presence === "offline";
    }

    noteSilence() {
        if (this.presence === "offline")
            this.#notedAlarms = new Set(this.alarms.map(({ id }) => id));
    }

    /**
     * @param {number} nowMs
     * @param {number | null} linkedMs since when the broker has been there; null while it is not
     */
    judge(nowMs, linkedMs) {
        if (linkedMs === null) {
            this.#state = null;
            this.presence = "unreachable";
        } else if (this.#state && nowMs - (this.heardMs ?? -Infinity) < SILENCE_MS) {
            this.presence = "live";
            this.#notedAlarms = null;
        } else {
            const isDue = nowMs - Math.max(linkedMs, this.foundMs) >= SILENCE_MS;
            const isGone = isDue || this.status === "offline" || this.presence === "offline";
            this.presence = isGone ? "offline" : "waiting";
        }
    }

    /**
     * @param {string} topic the last level
     * @param {Uint8Array} bytes
     * @param {boolean} isRetained
     * @param {number} nowMs
     */
    take(topic, bytes, isRetained, nowMs) {
        if (topic === "status") return this.#takeStatus(bytes);
        const json = parseObject(bytes);
        if (topic === "alarms") this.#takeAlarms(bytes.length ? json && readAlarms(json) : []);
        if (!json) return;
        if (topic === "state" && !isRetained) this.#takeState(json, nowMs);
        if (topic === "event") this.#takeEvent(readEvent(json));
        if (topic === "health") this.health = readHealth(json);
        if (topic === "history") this.history = readHistory(json);
        if (topic === "rhythm") this.rhythm = readRhythm(json);
        this.origin ??= text(json.origin);
    }

    /** @param {Uint8Array} bytes */
    #takeStatus(bytes) {
        this.isRemoved = bytes.length === 0;
        this.status = text(decode(bytes));
        if (this.status !== "online") this.#state = null;
    }

    /** @param {Alarm[] | null} alarms null if unreadable, which clears nothing */
    #takeAlarms(alarms) {
        /** @param {Alarm} alarm */
        const rank = (alarm) => PRIORITIES.indexOf(alarm.priority);
        this.areAlarmsUnreadable = !alarms;
        this.alarms = alarms?.sort((a, b) => rank(a) - rank(b)) ?? this.alarms;
    }

    /**
     * @param {Json} json
     * @param {number} nowMs
     */
    #takeState(json, nowMs) {
        const state = readState(json);
        if (!state) return;
        this.#state = state;
        this.heardMs = nowMs;
        this.isSpo2Calibrated = state.isSpo2Calibrated;
        this.isRemoved = false;
        this.origin = text(json.origin);
    }

    /** @param {WardEvent | null} event */
    #takeEvent(event) {
        if (!event) return;
        this.events = [event, ...this.events.filter(({ key }) => key !== event.key)]
            .sort((a, b) => b.unixMs - a.unixMs)
            .slice(0, MOST_EVENTS);
    }
}

const collator = new Intl.Collator(undefined, { numeric: true });

/**
 * The most urgent first, then by name, with Room 9 before Room 10.
 * @param {Gateway[]} gateways
 */
export function byUrgency(gateways) {
    /** @param {Gateway} gateway */
    const rank = ({ urgency, alarms, isWorrying }) =>
        urgency
            ? PRIORITIES.indexOf(urgency)
            : PRIORITIES.length + (isWorrying ? 0 : alarms.length ? 1 : 2);
    return gateways
        .map((gateway) => ({ gateway, rank: rank(gateway) }))
        .sort(
            (a, b) =>
                a.rank - b.rank ||
                collator.compare(a.gateway.name, b.gateway.name) ||
                collator.compare(a.gateway.id, b.gateway.id),
        )
        .map(({ gateway }) => gateway);
}
