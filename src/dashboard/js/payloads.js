// Turns what a gateway sent into values of known types. Nothing else touches raw JSON.

const LONGEST_TEXT = 300;
const MOST_ALARMS = 40;
const MOST_SENSORS = 20;
const MOST_POINTS = 2000;
const LARGEST_PAYLOAD_BYTES = 256 * 1024;
const LARGEST_NUMBER = 1e12;
const LATEST_UNIX_MS = Date.UTC(3000, 0);

/** @typedef {Record<string, unknown>} Json */
/** @typedef {"high" | "medium" | "low"} Priority */
/** @typedef {{value: number | null, reason: string | null}} Reading */
/** @typedef {NonNullable<ReturnType<typeof readState>>} State */
/** @typedef {ReturnType<typeof readAlarm>} Alarm */
/** @typedef {NonNullable<ReturnType<typeof readHealth>>} Health */
/** @typedef {NonNullable<ReturnType<typeof readEvent>>} WardEvent */
/** @typedef {NonNullable<ReturnType<typeof readHistory>>} WardHistory */
/** @typedef {ReturnType<typeof readRhythm>} Rhythm */

/** @param {unknown} value */
export const text = (value) =>
    typeof value === "string" && value.trim() ? value.slice(0, LONGEST_TEXT) : null;

/** @param {unknown} value */
const number = (value) =>
    typeof value === "number" && Math.abs(value) < LARGEST_NUMBER ? value : null;

/** @param {unknown} value */
const object = (value) =>
    value && typeof value === "object" && !Array.isArray(value)
        ? /** @type {Json} */ (value)
        : null;

/**
 * @param {unknown} value
 * @param {number} most
 * @returns {unknown[]}
 */
const list = (value, most) => (Array.isArray(value) ? value.slice(0, most) : []);

/** @param {unknown} value */
function unixMs(value) {
    const parsed = Date.parse(text(value) ?? "");
    return parsed > 0 && parsed < LATEST_UNIX_MS ? parsed : null;
}

/** @param {Uint8Array} bytes */
export const decode = (bytes) =>
    bytes.length > LARGEST_PAYLOAD_BYTES ? "" : new TextDecoder().decode(bytes);

/** @param {Uint8Array} bytes */
export function parseObject(bytes) {
    try {
        return object(JSON.parse(decode(bytes)));
    } catch {
        return null;
    }
}

/** @param {Json} json */
export function readState(json) {
    if (!("pulse" in json)) return null;
    /** @type {(key: string) => Reading} */
    const reading = (key) => ({ value: number(json[key]), reason: text(json[`${key}_reason`]) });
    return {
        pulse: reading("pulse"),
        spo2: reading("spo2"),
        breathing: reading("breathing"),
        temp: reading("temp"),
        isSpo2Calibrated: json.spo2_calibrated === true,
        posture: text(json.posture),
        postureReason: text(json.posture_reason),
        side: text(json.side),
        sinceTurnS: number(json.since_turn),
        isDown: json.down === true,
        activity: text(json.activity_measured),
        activityChoice: text(json.activity_choice),
    };
}

/**
 * An entry that cannot be understood is still an alarm, and is taken for an urgent one.
 * @param {unknown} entry
 */
function readAlarm(entry) {
    const json = object(entry) ?? {};
    const kind = text(json.kind) ?? "alarm";
    /** @type {Priority} */
    const priority = json.priority === "low" || json.priority === "medium" ? json.priority : "high";
    return {
        id: text(json.id) ?? String(number(json.id) ?? "unknown"),
        kind,
        priority,
        text: text(json.text) ?? kind.replaceAll("_", " "),
        sinceUnixMs: unixMs(json.since),
        isAcknowledged: json.acknowledged === true,
    };
}

/** @param {Json} json */
export function readAlarms(json) {
    if (!Array.isArray(json.active)) return null;
    const alarms = list(json.active, MOST_ALARMS).map(readAlarm);
    return alarms.filter((alarm, at) => alarms.findIndex(({ id }) => id === alarm.id) === at);
}

/** @param {unknown} value */
function readPart(value) {
    const json = object(value) ?? {};
    return { condition: text(json.condition), detail: text(json.detail), chip: text(json.chip) };
}

/** @param {Json} json */
export function readHealth(json) {
    return {
        name: text(json.name),
        version: text(json.version),
        backlog: number(json.backlog),
        store: readPart(json.store),
        clock: readPart(json.clock),
        sensors: Object.entries(object(json.sensors) ?? {})
            .slice(0, MOST_SENSORS)
            .map(([section, part]) => ({ section: text(section) ?? "?", ...readPart(part) })),
    };
}

/** @param {Json} json */
export function readEvent(json) {
    const [key, kind, time] = [text(json.key), text(json.kind), unixMs(json.time)];
    if (!key || !kind || !time) return null;
    return { key, kind, unixMs: time, subject: text(json.subject), detail: text(json.detail) };
}

/** @param {Json} json */
export function readHistory(json) {
    const [startUnixMs, stepS] = [unixMs(json.start), number(json.step_s)];
    if (!startUnixMs || !stepS || stepS < 1 || stepS > 3600) return null;
    /** @param {string} key */
    const means = (key) => list(json[key], MOST_POINTS).map(number);
    const days = list(json.days, MOST_POINTS).flatMap((entry) => {
        const day = object(entry) ?? {};
        const noonUnixMs = unixMs(`${text(day.date)}T12:00:00`);
        return noonUnixMs ? [{ noonUnixMs, io: number(day.io) }] : [];
    });
    return {
        startUnixMs,
        stepS,
        pulse: means("pulse"),
        spo2: means("spo2"),
        breathing: means("breathing"),
        temp: means("temp"),
        zcm: means("zcm"),
        tilt: means("position_x"),
        days: days.sort((a, b) => a.noonUnixMs - b.noonUnixMs),
    };
}

/** @param {Json} json */
export function readRhythm(json) {
    const night = object(json.night);
    return {
        io: number(json.io),
        ioReason: text(json.io_reason),
        night: night && {
            startUnixMs: unixMs(night.night_start),
            endUnixMs: unixMs(night.night_end),
            restMinutes: number(night.night_rest_minutes),
            restingPulse: number(night.resting_pulse),
            spo2Minutes: number(night.spo2_minutes),
            spo2Mean: number(night.spo2_mean),
            spo2Lowest: number(night.spo2_lowest),
            spo2LowMinutes: number(night.spo2_low_minutes),
            spo2DipsPerHour: number(night.spo2_dips_per_hour),
        },
    };
}
