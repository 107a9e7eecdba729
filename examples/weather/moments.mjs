/** Turns a series into vectors. Each is made only of readings from its own time or before. */

export const HOUR = 3_600_000;
export const DAY = 24 * HOUR;

/** In order of time, each with its `value`, its `vector`, and the `change` an hour later if the file has that. */
export function momentsOf(values) {
  const times = [...values.keys()].sort((one, other) => one - other);
  const step = usualGap(times);
  if (!(HOUR % step === 0)) {
    throw new Error("The file needs readings at regular times, an hour apart or an even part of one.");
  }
  const read = (time, series) => values.get(time)?.[series] ?? NaN;
  const lags = step < HOUR ? [step, HOUR, 2 * HOUR] : [HOUR, 2 * HOUR];
  return times
    .map((time) => {
      const angle = (2 * Math.PI * time) / DAY;
      const trend = lags.map((lag) => read(time, 0) - read(time - lag, 0));
      const others = values
        .get(time)
        .slice(1)
        .flatMap((_, index) => [read(time, index + 1), read(time, index + 1) - read(time - HOUR, index + 1)]);
      return {
        time,
        value: read(time, 0),
        change: read(time + HOUR, 0) - read(time, 0),
        vector: [Math.sin(angle), Math.cos(angle), read(time, 0), ...trend, ...others],
      };
    })
    .filter(({ vector }) => vector.every(Number.isFinite));
}

/** Gives every part of the vectors the same spread, as measured on the `past` alone. */
export function scaled(moments, past) {
  const spreads = past[0].vector.map((_, part) => {
    const middle = mean(past.map(({ vector }) => vector[part]));
    return Math.sqrt(mean(past.map(({ vector }) => (vector[part] - middle) ** 2))) || 1;
  });
  return moments.map((moment) => ({ ...moment, vector: moment.vector.map((value, part) => value / spreads[part]) }));
}

export function mean(numbers) {
  return numbers.reduce((sum, number) => sum + number, 0) / numbers.length;
}

export function median(numbers) {
  return numbers.toSorted((one, other) => one - other)[Math.floor(numbers.length / 2)];
}

function usualGap(times) {
  return median(times.slice(1).map((time, index) => time - times[index]));
}
