import js from "@eslint/js";

const markupSinks = ["innerHTML", "outerHTML", "insertAdjacentHTML"].map((property) => ({
    property,
    message: "What a gateway sends must stay text: use dom.js.",
}));

export default [
    js.configs.recommended,
    {
        rules: {
            "no-undef": "off", // tsc knows the browser's names
            "no-restricted-properties": ["error", ...markupSinks],
            "max-lines": ["error", 300],
            "max-lines-per-function": ["error", 50],
            eqeqeq: "error",
            "no-eval": "error",
            "no-var": "error",
            "prefer-const": "error",
        },
    },
];
