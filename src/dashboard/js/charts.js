// The charts of the detail view. A missing value is a gap in the line, never a join or a zero.

import { element } from "./dom.js";
import { counted, dayFormat, durationWords, momentWords, timeFormat } from "./words.js";

/** @import {WardHistory} from "./payloads.js" */
/** @import UPlot from "uplot" */
/**
 * @typedef {object} Plot
 * @property {string} title
 * @property {string} unit
 * @property {number} decimals
 * @property {[number, number]} leastRange so that small changes do not look large
 * @property {number[]} timesS
 * @property {(number | null)[]} values
 * @property {string} coverage
 * @property {boolean} [isDaily]
 */

const HEIGHT_PX = 150;
const FONT = '12px -apple-system, "Segoe UI", Roboto, "Liberation Sans", sans-serif';
const HOUR_S = 3600;
const DAY_S = 24 * HOUR_S;
const MOST_DAYS = 90;
const IO_CUT_OFFS_PERCENT = [97, 97.5];
const DAY_PLOTS = /** @type {const} */ ([
    { key: "pulse", title: "Pulse", unit: "/min", decimals: 0, leastRange: [50, 100] },
    { key: "spo2", title: "SpO₂", unit: "%", decimals: 0, leastRange: [88, 100] },
    { key: "breathing", title: "Breathing", unit: "/min", decimals: 0, leastRange: [8, 24] },
    { key: "temp", title: "Skin temperature", unit: "°C", decimals: 1, leastRange: [32, 37] },
    { key: "zcm", title: "Movement", unit: "counts/min", decimals: 0, leastRange: [0, 200] },
    {
        key: "tilt",
        title: "Tilt (90 is lying)",
        unit: "degrees",
        decimals: 0,
        leastRange: [0, 100],
    },
]);

/** @param {(number | null)[]} values */
const known = (values) => values.filter((value) => value !== null);

/**
 * @param {WardHistory} history
 * @returns {Plot[]}
 */
export function dayPlots(history) {
    return DAY_PLOTS.map(({ key, leastRange, ...look }) => ({
        ...look,
        leastRange: [...leastRange],
        values: history[key],
        timesS: history[key].map((_, at) => history.startUnixMs / 1000 + at * history.stepS),
        coverage: `${durationWords(known(history[key]).length * history.stepS)} covered`,
    }));
}

/**
 * @param {WardHistory} history
 * @returns {Plot}
 */
export function ioPlot({ days }) {
    const lastS = (days.at(-1)?.noonUnixMs ?? 0) / 1000;
    const byAge = new Map(
        days.map(({ noonUnixMs, io }) => [Math.round((lastS - noonUnixMs / 1000) / DAY_S), io]),
    );
    const count = Math.min(MOST_DAYS, Math.max(-1, ...byAge.keys()) + 1);
    const ages = Array.from({ length: count }, (_, at) => count - 1 - at);
    const values = ages.map((age) => byAge.get(age) ?? null);
    return {
        title: "Each day",
        unit: "%",
        decimals: 1,
        leastRange: [94, 100],
        timesS: ages.map((age) => lastS - age * DAY_S),
        values,
        coverage: counted(known(values).length, "day"),
        isDaily: true,
    };
}

/** @param {string} name */
const colour = (name) => getComputedStyle(document.documentElement).getPropertyValue(`--${name}`);

/** @param {UPlot} chart */
function drawCutOffs(chart) {
    const { ctx, bbox } = chart;
    ctx.save();
    ctx.strokeStyle = colour("muted");
    ctx.lineWidth = devicePixelRatio;
    ctx.setLineDash([5 * devicePixelRatio, 4 * devicePixelRatio]);
    ctx.beginPath();
    for (const percent of IO_CUT_OFFS_PERCENT) {
        const y = chart.valToPos(percent, "y", true);
        ctx.moveTo(bbox.left, y);
        ctx.lineTo(bbox.left + bbox.width, y);
    }
    ctx.stroke();
    ctx.restore();
}

/**
 * @param {Plot} plot
 * @returns {UPlot.Axis[]}
 */
function axesOf({ isDaily, timesS }) {
    const look = {
        stroke: colour("muted"),
        font: FONT,
        ticks: { show: false },
        grid: { stroke: colour("line"), width: 1 },
    };
    const format = isDaily ? dayFormat : timeFormat;
    /** @param {UPlot} chart */
    const someDays = ({ width }) =>
        timesS.filter(
            (_, at) => (timesS.length - 1 - at) % Math.ceil((timesS.length * 80) / width) === 0,
        );
    /** @type {UPlot.Axis} */
    const times = {
        ...look,
        size: 26,
        space: 56,
        values: (_, splits) => splits.map((s) => format.format(s * 1000)),
    };
    return [isDaily ? { ...times, splits: someDays } : times, { ...look, size: 40, space: 24 }];
}

/**
 * @param {Plot} plot
 * @returns {Omit<UPlot.Options, "width" | "hooks">}
 */
function optionsOf(plot) {
    const { values, timesS, leastRange, isDaily } = plot;
    const marginS = isDaily ? DAY_S / 2 : 1;
    // A value between two gaps has no line, so it needs a dot.
    const dots = values.flatMap((value, at) =>
        value !== null && (isDaily || (values[at - 1] ?? values[at + 1] ?? null) === null)
            ? [at]
            : [],
    );
    const stroke = colour("accent");
    return {
        height: isDaily ? 1.4 * HEIGHT_PX : HEIGHT_PX,
        padding: [10, 16, 0, 0],
        legend: { show: false },
        cursor: { y: false, drag: { x: false, y: false } },
        scales: {
            x: { range: [timesS[0] - marginS, timesS[timesS.length - 1] + marginS] },
            y: {
                range: [
                    Math.floor(Math.min(leastRange[0], ...known(values))),
                    Math.ceil(Math.max(leastRange[1], ...known(values))),
                ],
            },
        },
        axes: axesOf(plot),
        series: [
            {},
            {
                stroke,
                width: 1.75,
                spanGaps: false,
                points: {
                    show: false,
                    filter: () => (dots.length ? dots : null),
                    size: isDaily ? 7 : 4,
                    fill: stroke,
                },
            },
        ],
    };
}

export class Chart {
    /** @type {UPlot | null} */ #chart = null;
    #readout = element("span", "readout");
    #area = element("div", "plot");
    #resizes = new ResizeObserver(() => this.#fit());

    /** @param {Plot} plot */
    constructor(plot) {
        this.plot = plot;
        this.root = element(
            "figure",
            "chart",
            element("figcaption", "", element("strong", "", plot.title), this.#readout),
            this.#area,
        );
        this.#area.setAttribute("aria-hidden", "true"); // the caption says it in words
        this.#read(null);
        if (known(plot.values).length) this.#resizes.observe(this.root);
    }

    destroy() {
        this.#resizes.disconnect();
        this.#chart?.destroy();
    }

    #fit() {
        const width = this.#area.clientWidth;
        if (!width || width === this.#chart?.width) return;
        if (this.#chart) return this.#chart.setSize({ width, height: this.#chart.height });
        /** @type {UPlot.Hooks.Arrays} */
        const hooks = {
            drawAxes: this.plot.isDaily ? [drawCutOffs] : [],
            setCursor: [({ cursor }) => this.#read(cursor.idx ?? null)],
        };
        this.#chart = new uPlot(
            { ...optionsOf(this.plot), width, hooks },
            [this.plot.timesS, this.plot.values],
            this.#area,
        );
    }

    /** @param {number | null} at the point under the pointer; with none, the whole is summed up */
    #read(at) {
        const { values, timesS, unit, decimals, coverage, isDaily } = this.plot;
        if (at === null) {
            const all = known(values);
            const ends = new Set(
                [Math.min(...all), Math.max(...all)].map((end) => end.toFixed(decimals)),
            );
            this.#readout.textContent = all.length
                ? `${[...ends].join(" to ")} ${unit} · ${coverage}`
                : "no values";
            return;
        }
        const when = isDaily ? dayFormat.format(timesS[at] * 1000) : momentWords(timesS[at] * 1000);
        const value = values[at];
        this.#readout.textContent = `${when}: ${value === null ? "no value" : `${value.toFixed(decimals)} ${unit}`}`;
    }
}
