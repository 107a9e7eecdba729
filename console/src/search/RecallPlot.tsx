/** The times are for one query. An index's own curve has none of an exact scan. */
export interface Measure {
  setting: string;
  recall: number;
  annMs: number;
  exactMs?: number;
}

const [WIDTH, HEIGHT] = [440, 250];
const [LEFT, RIGHT, TOP, BOTTOM] = [44, WIDTH - 30, 22, HEIGHT - 40];
const TICKS = [0, 0.25, 0.5, 0.75, 1];
const LOWEST_RECALLS = [0.96, 0.8, 0.6, 0];

/** The least of 1, 2, 4 and 8 times a power of ten that is not below the value, so that its quarters are round. */
function roundUp(value: number): number {
  const unit = 10 ** Math.floor(Math.log10(value));
  return unit * ([1, 2, 4, 8].find((factor) => factor * unit >= value) ?? 10);
}

export function RecallPlot({ measures }: { measures: Measure[] }) {
  const scans = measures.flatMap((measure) => measure.exactMs ?? []);
  const exactMs = scans.length > 0 ? Math.min(...scans) : undefined;
  const slowest = roundUp(Math.max(exactMs ?? 0, ...measures.map(({ annMs }) => annMs), 0.001));
  const lowest = LOWEST_RECALLS.find((floor) => measures.every(({ recall }) => recall >= floor)) ?? 0;
  const x = (milliseconds: number) => LEFT + (milliseconds / slowest) * (RIGHT - LEFT);
  const y = (recall: number) => BOTTOM - ((recall - lowest) / (1 - lowest)) * (BOTTOM - TOP);
  return (
    <svg
      className="recall-plot"
      viewBox={`0 0 ${WIDTH} ${HEIGHT}`}
      role="img"
      aria-label="Recall against the time of a query"
    >
      {TICKS.map((share) => {
        const recall = lowest + share * (1 - lowest);
        return (
          <g key={share}>
            <line x1={LEFT} x2={RIGHT} y1={y(recall)} y2={y(recall)} />
            <text x={LEFT - 8} y={y(recall) + 4} textAnchor="end">
              {Math.round(recall * 100)}%
            </text>
            <text x={x(share * slowest)} y={BOTTOM + 16} textAnchor="middle">
              {Number((share * slowest).toPrecision(3))}
            </text>
          </g>
        );
      })}
      <text x={(LEFT + RIGHT) / 2} y={HEIGHT - 4} textAnchor="middle">
        Milliseconds for a query
      </text>
      <polyline points={measures.map(({ annMs, recall }) => `${x(annMs)},${y(recall)}`).join(" ")} />
      {measures.map(({ setting, annMs, recall }) => (
        <circle key={setting} cx={x(annMs)} cy={y(recall)} r={4.5}>
          <title>{setting}</title>
        </circle>
      ))}
      {exactMs !== undefined && (
        <g className="exact">
          <circle cx={x(exactMs)} cy={y(1)} r={4.5} />
          <text x={x(exactMs)} y={y(1) - 10} textAnchor="middle">
            exact scan
          </text>
        </g>
      )}
    </svg>
  );
}
