// The connection to the broker that served the page.

import { now } from "./clock.js";
import { SILENCE_MS } from "./gateway.js";

/** @import {MqttClient} from "mqtt" */
/** @typedef {{username: string, password: string}} Login */
/** @typedef {(id: string, topic: string, bytes: Uint8Array, isRetained: boolean) => void} OnMessage */

const PING_MS = 2000;
const RETRY_MS = 2000;
const RETRY_REFUSED_MS = 15000;
/** A broker drops messages for a client that lags, and `alarms` is sent only on a change. */
const REFRESH_ALARMS_MS = 60000;
const KEEPALIVE_S = 30;
const BAD_LOGIN = 134;
const NOT_AUTHORISED = 135;
const WARD_TOPICS = ["alarms", "status", "health", "state", "event"].map(
    (topic) => `vitalsd/+/${topic}`,
);

/** @param {string} id */
const detailTopics = (id) => [`vitalsd/${id}/history`, `vitalsd/${id}/rhythm`];

/** @param {unknown} error */
const isRefusal = (error) =>
    error instanceof Error &&
    "code" in error &&
    (error.code === BAD_LOGIN || error.code === NOT_AUTHORISED);

/** Each attempt has a new client, so that no command is kept and sent long after it was given. */
export class Link {
    /** @type {"connecting" | "up" | "down" | "refused"} */ condition = "connecting";
    /** @type {number | null} */ linkedMs = null;
    /** @type {Login | null} */ login = null;
    /** @type {MqttClient | null} */ #client = null;
    /** @type {string | null} */ #watchedId = null;
    #heardMs = 0;
    #pingedMs = 0;
    #refreshedMs = 0;
    #retryMs = 0;

    /**
     * @param {OnMessage} onMessage
     * @param {() => void} onChange
     */
    constructor(onMessage, onChange) {
        this.onMessage = onMessage;
        this.onChange = onChange;
    }

    /** @param {Login | null} login */
    start(login) {
        this.login = login;
        this.#drop("connecting");
        this.#connect();
    }

    /** Call several times a second. */
    tend() {
        if (!this.#client && now() >= this.#retryMs) this.#connect();
        if (this.#dropIfSilent() || this.condition !== "up") return;
        if (now() - this.#pingedMs >= PING_MS) {
            this.#pingedMs = now();
            this.#client?.sendPing();
        }
        if (now() - this.#refreshedMs >= REFRESH_ALARMS_MS) {
            this.#refreshedMs = now();
            this.#subscribe(["vitalsd/+/alarms"]);
        }
    }

    /**
     * The charts' topics are large and retained, so they are fetched for one gateway at a time.
     * @param {string | null} id
     */
    watch(id) {
        if (id === this.#watchedId) return;
        if (this.condition === "up") {
            if (this.#watchedId !== null) this.#client?.unsubscribe(detailTopics(this.#watchedId));
            if (id !== null) this.#subscribe(detailTopics(id));
        }
        this.#watchedId = id;
    }

    /**
     * @param {string} id
     * @param {"acknowledge" | "activity"} command
     * @param {string} argument
     * @param {(why: "refused" | "unsent") => void} onFailure
     */
    send(id, command, argument, onFailure) {
        if (this.condition !== "up") return onFailure("unsent");
        this.#client?.publish(`vitalsd/${id}/set/${command}`, argument, { qos: 1 }, (error) => {
            if (error) onFailure(isRefusal(error) ? "refused" : "unsent");
        });
    }

    #connect() {
        const client = mqtt.connect(
            `${location.protocol === "https:" ? "wss" : "ws"}://${location.host}${location.pathname.replace(/[^/]*$/, "")}`,
            {
                ...this.login,
                clientId: `vitalsd-ward-${crypto.getRandomValues(new Uint32Array(2)).join("")}`,
                protocolVersion: 5,
                keepalive: KEEPALIVE_S,
                reconnectPeriod: 0,
                resubscribe: false,
                timerVariant: "native",
            },
        );
        const isCurrent = () => client === this.#client;
        this.#client = client;
        this.#heardMs = now();
        client.on("packetreceive", () => {
            if (isCurrent() && !this.#dropIfSilent()) this.#heardMs = now();
        });
        client.on("connect", () => isCurrent() && this.#begin());
        client.on(
            "error",
            (error) => isCurrent() && this.#drop(isRefusal(error) ? "refused" : "down"),
        );
        client.on("close", () => isCurrent() && this.#drop("down"));
        client.on("message", (topic, bytes, { retain }) => {
            const [, id, level] = topic.split("/");
            if (isCurrent() && id) this.onMessage(id, level, bytes, retain);
        });
    }

    #begin() {
        this.condition = "up";
        this.linkedMs = this.#refreshedMs = now();
        this.#subscribe([
            ...WARD_TOPICS,
            ...(this.#watchedId === null ? [] : detailTopics(this.#watchedId)),
        ]);
        this.onChange();
    }

    /** @param {string[]} topics */
    #subscribe(topics) {
        const client = this.#client;
        client?.subscribe(topics, (error) => {
            if (error && client === this.#client) this.#drop(client.connected ? "refused" : "down");
        });
    }

    /** Also after the tab has slept: what waited in the socket meanwhile must not pass for new. */
    #dropIfSilent() {
        const isSilent = this.#client !== null && now() - this.#heardMs >= SILENCE_MS;
        if (isSilent) this.#drop("down");
        return isSilent;
    }

    /** @param {"connecting" | "down" | "refused"} condition */
    #drop(condition) {
        const client = this.#client;
        this.#client = this.linkedMs = null;
        this.condition = condition;
        this.#retryMs = now() + (condition === "refused" ? RETRY_REFUSED_MS : RETRY_MS);
        client?.end(true);
        this.onChange();
    }
}
