// Light or dark, and large or small cards. A choice is remembered by the device.

import { Memory, byId, setAttribute, setText } from "./dom.js";

/** More large cards than this do not fit on a wall screen. */
const MOST_LARGE_CARDS = 20;

export class Look {
    #keptTheme = new Memory("localStorage", "theme");
    #keptSize = new Memory("localStorage", "size");
    #chosenTheme = this.#keptTheme.read();
    #chosenSize = this.#keptSize.read();
    #prefersDark = matchMedia("(prefers-color-scheme: dark)");
    #themeButton = byId("theme", HTMLButtonElement);
    #sizeButton = byId("size", HTMLButtonElement);
    theme = "";
    size = "";

    /** @param {() => void} onChange */
    constructor(onChange) {
        this.#themeButton.addEventListener("click", () => {
            this.#chosenTheme = this.theme === "dark" ? "light" : "dark";
            this.#keptTheme.write(this.#chosenTheme);
            onChange();
        });
        this.#sizeButton.addEventListener("click", () => {
            this.#chosenSize = this.size === "small" ? "large" : "small";
            this.#keptSize.write(this.#chosenSize);
            onChange();
        });
    }

    /** @param {number} cardCount */
    draw(cardCount) {
        this.theme = this.#chosenTheme ?? (this.#prefersDark.matches ? "dark" : "light");
        this.size = this.#chosenSize ?? (cardCount > MOST_LARGE_CARDS ? "small" : "large");
        setAttribute(document.documentElement, "data-theme", this.theme);
        setAttribute(document.documentElement, "data-size", this.size);
        setText(this.#themeButton, this.theme === "dark" ? "Light" : "Dark");
        setText(this.#sizeButton, this.size === "small" ? "Large cards" : "Small cards");
    }
}
