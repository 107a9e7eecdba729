// Runs share one realm, since making one costs far more than a small hook. So nothing that they share may hold state:
// whatever a script can reach without its ctx is frozen, and what cannot be frozen or measured is taken away.
function lockDown(alsoShared) {
  const KEPT = new Set(
    `AggregateError Array BigInt Boolean Date Error EvalError Function Infinity Iterator JSON Map Math NaN Number
     Object Promise Proxy RangeError ReferenceError Reflect RegExp Set String Symbol SyntaxError TypeError URIError
     WeakMap WeakSet decodeURI decodeURIComponent encodeURI encodeURIComponent globalThis isFinite isNaN parseFloat
     parseInt undefined`.split(/\s+/),
  );

  // What no global leads to is frozen all the same, since syntax may: `using` throws a SuppressedError.
  const hiddenValues = [];
  for (const name of Reflect.ownKeys(globalThis).filter((name) => !KEPT.has(name))) {
    hiddenValues.push(globalThis[name]);
    delete globalThis[name];
  }

  // RegExp.$1 and its like hold the last match that anyone made.
  for (const name of Object.getOwnPropertyNames(RegExp)) {
    if (Object.getOwnPropertyDescriptor(RegExp, name).get) delete RegExp[name];
  }

  // A frozen property cannot be shadowed by assignment, as in `error.name = "Mine"`. An accessor can allow it.
  function allowShadowing(prototype, names) {
    for (const name of names) {
      const value = prototype[name];
      hiddenValues.push(value);
      Object.defineProperty(prototype, name, {
        get: () => value,
        set(own) {
          Object.defineProperty(this, name, { value: own, writable: true, enumerable: true, configurable: true });
        },
      });
    }
  }
  allowShadowing(Object.prototype, ["constructor", "hasOwnProperty", "toLocaleString", "toString", "valueOf"]);
  for (const type of [Error, RangeError, SyntaxError, TypeError]) allowShadowing(type.prototype, ["name", "message"]);

  // No global leads to the prototypes of these.
  const specimens = [
    async function () {},
    function* () {},
    async function* () {},
    [].values(),
    ""[Symbol.iterator](),
    "".matchAll(/./g),
    new Map().values(),
    new Set().values(),
    [].values().map((item) => item),
    Iterator.from({ next() {} }),
    Iterator.concat?.(),
    Iterator.zip?.([]),
  ];

  const reached = new Set([globalThis, ...hiddenValues, ...specimens, ...alsoShared]);
  for (const value of reached) {
    if (Object(value) !== value) continue;
    Object.freeze(value);
    reached.add(Object.getPrototypeOf(value));
    for (const name of Reflect.ownKeys(value)) {
      const property = Object.getOwnPropertyDescriptor(value, name);
      reached.add(property.value).add(property.get).add(property.set);
    }
  }
}
