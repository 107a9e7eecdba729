// JSON in which no number loses a digit. Those that a double cannot hold become a BigInt or an ExactDecimal.
const exactJson = (() => {
  const MAY_BE_INEXACT = /(?:^|[:,[\s])-?(?:[\d.]{16}|[\d.]+[eE][+-]?\d{3})/;
  const INTEGER = /^-?\d+$/;

  class ExactDecimal {
    #digits;

    constructor(digits) {
      this.#digits = digits;
    }

    toString() {
      return this.#digits;
    }

    valueOf() {
      return Number(this.#digits);
    }

    toJSON() {
      return JSON.rawJSON(this.#digits);
    }
  }

  Object.defineProperty(BigInt.prototype, "toJSON", {
    value() {
      return JSON.rawJSON(this.toString());
    },
  });

  const significantDigits = (text) => text.replace(/[eE].*|[-.]/g, "").replace(/^0+|0+$/g, "");

  function revive(key, value, { source }) {
    if (typeof value !== "number" || source === undefined) return value;
    if (INTEGER.test(source)) return Number.isSafeInteger(value) ? value : BigInt(source);
    return significantDigits(source) === significantDigits(String(value)) ? value : new ExactDecimal(source);
  }

  return {
    ExactDecimal,
    parse: (text) => (MAY_BE_INEXACT.test(text) ? JSON.parse(text, revive) : JSON.parse(text)),
  };
})();
