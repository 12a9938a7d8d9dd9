// Joins the parts: messages change the gateways, and a steady tick draws them.

import { Board } from "./board.js";
import { now, startTicking } from "./clock.js";
import { Detail } from "./detail.js";
import { byId, setAttribute } from "./dom.js";
import { Gateway, byUrgency } from "./gateway.js";
import { Header } from "./header.js";
import { Link } from "./link.js";
import { LoginForm } from "./login.js";
import { Look } from "./look.js";
import { Steadiness } from "./steady.js";

const TICK_MS = 500;
/** A press or an alarm is drawn sooner than the next tick; a burst of them, once. */
const SOON_MS = 40;
const MOST_GATEWAYS = 1000;

/** @type {Map<string, Gateway>} */
const gateways = new Map();
let isOverfull = false;
let soonTimer = 0;
/** @type {Gateway | undefined} */
let opened;
let boardScrollY = 0;

const link = new Link(takeMessage, drawSoon);
const look = new Look(drawSoon);
const header = new Header(link);
const login = new LoginForm(link);
const board = new Board(link);
const detail = new Detail(link);
const steadiness = new Steadiness(byId("main", HTMLElement));

/** @type {import("./link.js").OnMessage} */
function takeMessage(id, topic, bytes, isRetained) {
    if (!gateways.has(id)) {
        isOverfull ||= gateways.size >= MOST_GATEWAYS;
        if (!isOverfull) gateways.set(id, new Gateway(id, now()));
    }
    gateways.get(id)?.take(topic, bytes, isRetained, now());
    if (["alarms", "status", "history"].includes(topic)) drawSoon();
}

function drawSoon() {
    soonTimer ||= window.setTimeout(draw, SOON_MS);
}

/** @type {(id: string, isShown: boolean) => void} */
const show = (id, isShown) => setAttribute(byId(id, HTMLElement), "hidden", !isShown);

/** A page that cannot be drawn must not stand there with its last numbers. */
function draw() {
    clearTimeout(soonTimer);
    soonTimer = 0;
    try {
        drawWard();
        show("broken", false);
    } catch (error) {
        show("broken", true);
        show("board", false);
        show("detail", false);
        throw error;
    }
}

function drawWard() {
    const nowMs = now();
    for (const gateway of gateways.values()) gateway.judge(nowMs, link.linkedMs);
    const shown = byUrgency([...gateways.values()].filter(({ hasCard }) => hasCard));
    const wasOpened = opened;
    opened = shown.find(({ id }) => location.hash === `#${encodeURIComponent(id)}`);
    if (opened && !wasOpened) boardScrollY = window.scrollY;
    link.watch(opened?.id ?? null);

    steadiness.through((mayReorder) => {
        header.draw(shown);
        look.draw(shown.length);
        login.draw();
        show("lost", link.condition === "down");
        show("empty", link.condition === "up" && !shown.length);
        show("overfull", isOverfull);
        show("board", !opened);
        show("detail", Boolean(opened));
        if (opened) detail.draw(opened, look.theme);
        board.draw(shown, mayReorder || Boolean(wasOpened));
    });
    if (opened === wasOpened) return;
    window.scrollTo(0, opened ? 0 : boardScrollY);
    if (opened) byId("back", HTMLAnchorElement).focus({ preventScroll: true });
    else if (wasOpened) board.focusOn(wasOpened);
}

window.addEventListener("hashchange", draw);
window.addEventListener("keydown", ({ key }) => key === "Escape" && opened && (location.hash = ""));
byId("worst", HTMLAnchorElement).addEventListener("click", () => (boardScrollY = 0));
link.start(login.keptLogin);
draw();
startTicking(TICK_MS, () => {
    link.tend();
    draw();
});
