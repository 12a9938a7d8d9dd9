// The form for a broker that wants a password. The login lasts as long as the tab.

import { Memory, byId, setAttribute, setText } from "./dom.js";

/** @import {Link} from "./link.js" */

export class LoginForm {
    #form = byId("login", HTMLFormElement);
    #user = byId("user", HTMLInputElement);
    #password = byId("password", HTMLInputElement);
    #failure = byId("login-failure", HTMLParagraphElement);
    #signOut = byId("sign-out", HTMLButtonElement);
    #keptUser = new Memory("sessionStorage", "user");
    #keptPassword = new Memory("sessionStorage", "password");

    /** @param {Link} link */
    constructor(link) {
        this.link = link;
        byId("unencrypted", HTMLParagraphElement).hidden = window.isSecureContext;
        this.#form.addEventListener("submit", (event) => {
            event.preventDefault();
            const [username, password] = [this.#user.value.trim(), this.#password.value];
            this.#keep(username, password);
            this.#password.value = "";
            link.start({ username, password });
        });
        this.#signOut.addEventListener("click", () => {
            this.#keep("", "");
            location.reload();
        });
    }

    get keptLogin() {
        const username = this.#keptUser.read();
        return username ? { username, password: this.#keptPassword.read() ?? "" } : null;
    }

    draw() {
        const { condition, login } = this.link;
        if (condition === "refused" || condition === "up")
            setAttribute(this.#form, "hidden", condition === "up");
        setText(
            this.#failure,
            condition === "refused" && login ? "That name or password was not accepted." : "",
        );
        setAttribute(this.#signOut, "hidden", !login || condition !== "up");
    }

    /**
     * @param {string} user
     * @param {string} password
     */
    #keep(user, password) {
        this.#keptUser.write(user);
        this.#keptPassword.write(password);
    }
}
