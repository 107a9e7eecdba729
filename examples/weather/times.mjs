/** Finds when each reading was taken: in one column, in a date beside a time of day, or as seconds since 1970. */

const MINUTE = 60_000;
const CLOCK = /^\s*(\d\d?):(\d\d)(?::(\d\d))?\s*(?:([ap])m)?\s*$/i;

/** Gives a row's time to the nearest minute, since loggers are seconds early or late; NaN if the row has none. */
export function timeReader(columns, rows, wanted) {
  const ofType = (...types) => columns.filter(({ type }) => types.includes(type));
  const column =
    wanted === undefined
      ? (ofType("datetime")[0] ?? ofType("date")[0])
      : ofType("datetime", "date", "int", "bigint").find(({ name, header }) => wanted === header || wanted === name);
  if (!column) {
    const choices = columns.map(({ header }) => `"${header}"`).join(", ");
    throw new Error(`--time must name a column of dates, or of seconds since 1970. The file has ${choices}.`);
  }
  const clock = column.type === "date" && ofType("text").find(({ name }) => CLOCK.test(rows[0][name]));
  return (row) => {
    const value = row[column.name] ?? NaN;
    const time = column.type.startsWith("date") ? Date.parse(value) : value * 1000;
    return Math.round((time + (clock ? sinceMidnight(row[clock.name]) : 0)) / MINUTE) * MINUTE;
  };
}

function sinceMidnight(text) {
  const [, hour, minute, second = 0, half] = CLOCK.exec(text) ?? [];
  const hours = half ? (hour % 12) + (half.toLowerCase() === "p" ? 12 : 0) : Number(hour);
  return (hours * 60 + Number(minute) + second / 60) * MINUTE;
}
