// The alarm's sound. Each priority has its own pattern, so it can be told without looking.

import { now } from "./clock.js";

/** @import {Priority} from "./payloads.js" */

const PAUSE_MS = 120000;
const BEEP_S = 0.16;
const PATTERNS = {
    high: { hz: 880, volume: 0.8, beepsAtS: [0, 0.22, 0.44, 0.9, 1.12], everyMs: 4000 },
    medium: { hz: 660, volume: 0.55, beepsAtS: [0, 0.35, 0.7], everyMs: 12000 },
    low: { hz: 520, volume: 0.35, beepsAtS: [0], everyMs: 60000 },
};

export class Sound {
    /** @type {AudioContext | null} */ #context = null;
    /** @type {Set<string>} */ #causes = new Set();
    #isWanted = true;
    #playedMs = -Infinity;
    #pausedUntilMs = 0;

    /** @param {() => void} onChange */
    constructor(onChange) {
        // A kiosk's browser may let it run at once; any other waits for a press.
        if (window.AudioContext) this.#context = new AudioContext();
        this.#context?.addEventListener("statechange", onChange);
    }

    /** As the browser has it: a phone call, say, takes the sound away again. */
    get isOn() {
        return this.#isWanted && this.#context?.state === "running";
    }

    get pausedForS() {
        return Math.max(0, Math.ceil((this.#pausedUntilMs - now()) / 1000));
    }

    /** Call from a press. Turning it on beeps, so that the volume can be judged. */
    toggle() {
        this.#isWanted = !this.isOn;
        this.#pausedUntilMs = 0;
        this.#playedMs = -Infinity;
        if (this.#isWanted) void this.#context?.resume().then(() => this.#play("low"));
    }

    togglePause() {
        this.#pausedUntilMs = this.pausedForS ? 0 : now() + PAUSE_MS;
    }

    /**
     * @param {Priority | null} priority the highest now
     * @param {string[]} causes a new one ends a pause, and sounds as soon as an urgent one would
     */
    update(priority, causes) {
        if (causes.some((cause) => !this.#causes.has(cause))) {
            this.#pausedUntilMs = 0;
            if (priority)
                this.#playedMs = Math.min(
                    this.#playedMs,
                    this.#playedMs + PATTERNS.high.everyMs - PATTERNS[priority].everyMs,
                );
        }
        this.#causes = new Set(causes);
        if (
            !priority ||
            !this.isOn ||
            this.pausedForS ||
            now() - this.#playedMs < PATTERNS[priority].everyMs
        )
            return;
        this.#playedMs = now();
        this.#play(priority);
    }

    /** @param {Priority} priority */
    #play(priority) {
        const context = this.#context;
        if (!context) return;
        const { hz, volume, beepsAtS } = PATTERNS[priority];
        for (const offsetS of beepsAtS) {
            const startS = context.currentTime + offsetS;
            // A triangle has overtones, which help to find where a sound comes from.
            const tone = new OscillatorNode(context, { type: "triangle", frequency: hz });
            const envelope = new GainNode(context, { gain: 0 });
            envelope.gain.setValueCurveAtTime(
                [0, volume, volume, volume, volume, 0],
                startS,
                BEEP_S,
            );
            tone.connect(envelope).connect(context.destination);
            tone.start(startS);
            tone.stop(startS + BEEP_S);
        }
    }
}
