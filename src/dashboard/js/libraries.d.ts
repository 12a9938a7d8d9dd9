// The libraries are classic scripts, which index.html loads before ward.js.
declare const mqtt: typeof import("mqtt");
declare const uPlot: typeof import("uplot");
