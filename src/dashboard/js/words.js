// The daemon's names, in a caregiver's words.

/** @import {State, WardEvent} from "./payloads.js" */
/** @typedef {"pulse" | "spo2" | "breathing" | "temp"} VitalKey */

/** @type {{key: VitalKey, label: string, unit: string, decimals: number}[]} */
export const VITALS = [
    { key: "pulse", label: "Pulse", unit: "/min", decimals: 0 },
    { key: "spo2", label: "SpO₂", unit: "%", decimals: 0 },
    { key: "breathing", label: "Breathing", unit: "/min", decimals: 0 },
    { key: "temp", label: "Skin", unit: "°C", decimals: 1 },
];

export const PRIORITY_WORDS = { high: "Urgent", medium: "Warning", low: "Notice" };

/**
 * A look-up that knows only its own keys, and makes the best of a name from a newer daemon.
 * @param {Record<string, string>} table
 * @returns {(name: string | null) => string}
 */
function wordsFrom(table) {
    const known = new Map(Object.entries(table));
    return (name) => known.get(name ?? "") ?? name?.replaceAll("_", " ") ?? "unknown";
}

export const reasonWords = wordsFrom({
    no_sensor: "no sensor is fitted.",
    no_data: "the sensor has stopped. Check its cable.",
    sensor_fault: "the sensor is faulty. Check its cable, or replace it.",
    settling: "measuring. Wait a moment.",
    no_finger: "the sensor is off the skin. Put it back on.",
    loose: "the sensor is loose. Fasten it.",
    clipped: "too much light. Shade the sensor.",
    noisy: "the signal is poor. Keep the wearer still and warm.",
    no_pulse: "no beat is found. Check the wearer now.",
    motion: "not measured during movement.",
    needs_red_and_ir: "this sensor cannot measure it.",
    swapped_leds: "the sensor is set up wrongly. Call the installer.",
    below_range: "too low to measure. Check the wearer now.",
    out_of_range: "the value cannot be right. Check the wearer and the sensor.",
    low_rate: "the sensor is too slow. Call the installer.",
    no_breath: "no steady breathing is found. Look at the wearer.",
    not_worn: "the sensor is not worn. Put it back on.",
});

/**
 * Whether the lack of a value may be the wearer's trouble, not the sensor's.
 * @param {string | null} reason
 */
export const isGrave = (reason) => reason === "no_pulse" || reason === "below_range";

/**
 * Whether it passes by itself, or is how the gateway was built.
 * @param {string | null} reason
 */
export const isHarmless = (reason) =>
    ["no_sensor", "settling", "motion", "needs_red_and_ir"].includes(reason ?? "");

export const sensorWords = wordsFrom({
    optical: "Pulse sensor",
    "accelerometer.chest": "Chest sensor",
    "accelerometer.chest2": "Second chest sensor",
    "accelerometer.wrist": "Wrist sensor",
    magnetometer: "Compass",
    thermometer: "Thermometer",
});

export const conditionWords = wordsFrom({
    ok: "Working",
    starting: "Starting",
    fault: "Faulty",
    doubtful: "May be wrong",
    given: "Not in use",
});

export const ioReasonWords = wordsFrom({
    too_little_data: "the sensor has not been worn for long enough",
    no_rest: "no rest period was found",
    no_active_time: "there was too little time out of rest",
    zero_median: "there was almost no movement out of rest",
});

const sideWords = wordsFrom({
    back: "Lying on the back",
    front: "Lying face down",
    left: "Lying on the left side",
    right: "Lying on the right side",
});
const postureWords = wordsFrom({ upright: "Upright", lying: "Lying" });
const activityWords = wordsFrom({
    rest: "at rest",
    walk: "walking",
    run: "running",
    cycle: "cycling",
});
const alarmKindWords = wordsFrom({
    fall: "Fall",
    still_down: "Still down",
    help: "Call for help",
    spo2_low: "Low SpO₂",
    pulse_lost: "Pulse lost",
    pulse_low: "Slow pulse",
    pulse_high: "Fast pulse",
    breathing_low: "Slow breathing",
    breathing_high: "Fast breathing",
    no_reading: "No reading",
    temp_low: "Cold skin",
    temp_high: "Hot skin",
    no_turn: "Not turned",
    not_worn: "Sensor not worn",
    sensor_fault: "Faulty sensor",
    store_fault: "Faulty storage",
    rhythm_low: "Low I<O",
});
const eventKindWords = wordsFrom({
    fall: "Fall",
    still_down: "Still down",
    up_again: "Up again",
    sensor_fault: "Sensor failed",
    sensor_recovered: "Sensor works again",
    store_fault: "Storage failed",
    store_recovered: "Storage works again",
    database_set_aside: "A new database was begun",
    clock_step: "The clock jumped",
    alarm_raised: "Alarm raised",
    alarm_acknowledged: "Alarm acknowledged",
    alarm_reminder: "Alarm repeated",
    alarm_cleared: "Alarm ended",
});

/** @param {WardEvent} event */
export function eventWords({ kind, subject, detail }) {
    const isInDetail = kind === "alarm_raised" || kind === "alarm_reminder";
    const subjectWords = kind.startsWith("alarm_") ? alarmKindWords : sensorWords;
    const about = subject && !(isInDetail && detail) ? subjectWords(subject) : null;
    return { title: eventKindWords(kind), detail: [about, detail].filter(Boolean).join(": ") };
}

/** @param {string | null} origin */
export function originWords(origin) {
    if (origin === null || origin === "sensors") return "";
    return origin === "replay" ? "Replayed" : origin === "simulation" ? "Simulated" : "Not real";
}

/** @param {State} state */
export function bodyWords({ isDown, posture, side, sinceTurnS, activity }) {
    if (isDown) return "Down after a fall";
    const pose = posture === "lying" && side ? sideWords(side) : posture && postureWords(posture);
    if (pose && sinceTurnS !== null && sinceTurnS >= 60)
        return `${pose} for ${durationWords(sinceTurnS)}`;
    return [pose, activity && activityWords(activity)].filter(Boolean).join(", ");
}

/**
 * One sentence for each reason why values are missing.
 * @param {State} state
 */
export function missingWords(state) {
    const missing = VITALS.filter(({ key }) => state[key].value === null).map(({ key, label }) => ({
        label,
        reason: state[key].reason,
    }));
    if (!state.posture) missing.push({ label: "Posture", reason: state.postureReason });
    return [...new Set(missing.map(({ reason }) => reason))].map((reason) => {
        const labels = missing.filter((each) => each.reason === reason).map(({ label }) => label);
        return { reason, words: `${labels.join(", ")}: ${reasonWords(reason)}` };
    });
}

/** @param {number} seconds */
export function durationWords(seconds) {
    const minutes = Math.floor(seconds / 60);
    if (minutes < 1) return `${Math.floor(seconds)} s`;
    return minutes < 60 ? `${minutes} min` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

export const timeFormat = new Intl.DateTimeFormat(undefined, {
    hour: "2-digit",
    minute: "2-digit",
    hourCycle: "h23",
});
export const dayFormat = new Intl.DateTimeFormat(undefined, { day: "numeric", month: "short" });

/**
 * In this device's time zone, with the day unless it is today.
 * @param {number} unixMs
 */
export const momentWords = (unixMs) =>
    new Date(unixMs).toDateString() === new Date().toDateString()
        ? timeFormat.format(unixMs)
        : datedWords(unixMs);

/** @type {(startUnixMs: number, endUnixMs: number) => string} */
export const spanWords = (start, end) => `${datedWords(start)} to ${datedWords(end)}`;

/** @param {number} unixMs */
function datedWords(unixMs) {
    const [date, today] = [new Date(unixMs), new Date()];
    const year = date.getFullYear() === today.getFullYear() ? "" : ` ${date.getFullYear()}`;
    return `${dayFormat.format(date)}${year} ${timeFormat.format(date)}`;
}

/**
 * @param {number} count
 * @param {string} noun
 */
export const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;
