// Time as this page has lived it. No gateway's clock decides what is fresh.

/**
 * A clock that never runs back, and that counts sleep: on phones the monotonic clock stops with
 * the screen, while the wall clock goes on. So each step is the larger of the two.
 * @param {() => number} monotonicMs
 * @param {() => number} wallMs
 * @returns {() => number} milliseconds since it was made
 */
export function elapsedClock(monotonicMs, wallMs) {
    let monotonic = monotonicMs();
    let wall = wallMs();
    let elapsedMs = 0;
    return () => {
        const [nextMonotonic, nextWall] = [monotonicMs(), wallMs()];
        const [step, wallStep] = [nextMonotonic - monotonic, nextWall - wall];
        // The wall clock counts whole milliseconds, whose rounding must not add up.
        elapsedMs += wallStep > step + 100 ? wallStep : step;
        [monotonic, wall] = [nextMonotonic, nextWall];
        return elapsedMs;
    };
}

export const now = elapsedClock(
    () => performance.now(),
    () => Date.now(),
);

/**
 * Calls back steadily, also in a hidden tab, whose own timers may run only once a minute.
 * @param {number} periodMs
 * @param {() => void} tick
 */
export function startTicking(periodMs, tick) {
    const source = new Blob([`setInterval(() => postMessage(0), ${periodMs})`], {
        type: "text/javascript",
    });
    let lastMs = now();
    /** @param {number} leastGapMs */
    const tickAfter = (leastGapMs) => {
        if (now() - lastMs < leastGapMs) return;
        lastMs = now();
        tick();
    };
    setInterval(() => tickAfter(1.5 * periodMs), periodMs); // if the worker is not allowed to run
    document.addEventListener("visibilitychange", () => tickAfter(0));
    new Worker(URL.createObjectURL(source)).onmessage = () => tickAfter(periodMs / 2);
}
