// The detail view's lists: last night, the sensors and the events.

import { element } from "./dom.js";
import {
    conditionWords,
    durationWords,
    eventWords,
    ioReasonWords,
    momentWords,
    sensorWords,
    spanWords,
} from "./words.js";

/** @import {Health, Rhythm, WardEvent} from "./payloads.js" */

/** @param {string} words */
export const hint = (words) => element("p", "hint", words);

/**
 * @param {string} term
 * @param {string} value
 * @param {string | null} detail
 */
function fact(term, value, detail = null) {
    const row = element("div", "", element("dt", "", term), element("dd", "", value));
    if (detail) row.append(element("dd", "detail", detail));
    return row;
}

/** @param {Rhythm | null} rhythm */
export function ioFigure(rhythm) {
    if (!rhythm) return [hint("The gateway has sent no I<O yet.")];
    if (rhythm.io === null)
        return [hint(`No I<O for the last 72 hours: ${ioReasonWords(rhythm.ioReason)}.`)];
    return [
        element(
            "p",
            "figure",
            element("strong", "", `${rhythm.io.toFixed(1)}%`),
            " over the last 72 hours",
        ),
    ];
}

/** @param {Rhythm | null} rhythm */
export function nightPanel(rhythm) {
    const night = rhythm?.night;
    if (!night) return [hint("No night has been recorded yet.")];
    /** @type {(value: number | null, unit: string, decimals?: number) => string} */
    const amount = (value, unit, decimals = 0) =>
        value === null ? "not measured" : `${value.toFixed(decimals)}${unit}`;
    /** @param {number | null} minutes */
    const span = (minutes) =>
        minutes === null ? "not measured" : minutes ? durationWords(60 * minutes) : "none";
    const { startUnixMs, endUnixMs } = night;
    const facts = [
        fact("Rest", span(night.restMinutes)),
        fact("Resting pulse", amount(night.restingPulse, " /min")),
        fact("SpO₂ measured for", span(night.spo2Minutes)),
        fact("Mean SpO₂", amount(night.spo2Mean, "%")),
        fact("Lowest SpO₂", amount(night.spo2Lowest, "%")),
        fact("Time under 90%", span(night.spo2LowMinutes)),
        fact("Dips of SpO₂", amount(night.spo2DipsPerHour, " an hour", 1)),
    ];
    const when =
        startUnixMs && endUnixMs
            ? spanWords(startUnixMs, endUnixMs)
            : "The latest night that the gateway recorded.";
    return [hint(when), element("dl", "facts", ...facts)];
}

/**
 * @param {Health | null} health
 * @param {boolean} isLive
 */
export function healthPanel(health, isLive) {
    if (!health) return [hint("The gateway has not reported on its sensors.")];
    /** @type {(name: string, part: Health["store"]) => HTMLElement} */
    const row = (name, { condition, detail }) => {
        const made = fact(name, conditionWords(condition), detail);
        made.classList.toggle("amiss", condition === "fault" || condition === "doubtful");
        return made;
    };
    const fitted = health.sensors.filter(({ condition }) => condition !== "not_fitted");
    const rows = [
        ...fitted.map((sensor) => row(sensorWords(sensor.section), sensor)),
        row("Storage", health.store),
        row("Clock", health.clock),
        fact("Rows waiting to be sent", String(health.backlog ?? "unknown")),
        fact("Version", health.version ?? "unknown"),
    ];
    return [
        ...(isLive ? [] : [hint("As last reported. It may have changed since.")]),
        element("dl", "facts", ...rows),
    ];
}

/** @param {WardEvent[]} events */
export function eventsPanel(events) {
    const rows = events.map((event) => {
        const { title, detail } = eventWords(event);
        return fact(title, momentWords(event.unixMs), detail);
    });
    return [
        hint(
            `${rows.length ? "Those" : "None"} received since this page was opened. The gateway stores them all.`,
        ),
        element("dl", "facts", ...rows),
    ];
}
