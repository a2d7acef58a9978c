/** Axial coordinates. */
type Hex = readonly [q: number, r: number];

const DIRECTIONS: readonly Hex[] = [
  [-1, 1],
  [-1, 0],
  [0, -1],
  [1, -1],
  [1, 0],
  [0, 1],
];

export interface GridCell {
  /** The tracking area and the neighbours are numbered from 1. */
  readonly area: number;
  readonly neighbours: readonly number[];
}

/** The centre, and then ring after ring. */
function spiral(count: number): Hex[] {
  const hexes: Hex[] = [[0, 0]];
  for (let radius = 1; hexes.length < count; radius++) {
    let [q, r] = [radius, 0];
    for (const [dq, dr] of DIRECTIONS) {
      for (let step = 0; step < radius; step++, q += dq, r += dr) hexes.push([q, r]);
    }
  }
  return hexes.slice(0, count);
}

/** Areas that are whole hexagons of this radius fit together with no gaps. */
function tiled(areas: number, cellsPerArea: number, radius: number): Hex[] {
  const columns = Math.ceil(Math.sqrt(areas));
  return Array.from({ length: areas }, (_, area) => {
    const [column, row] = [area % columns, Math.floor(area / columns)];
    const centreQ = column * (2 * radius + 1) + row * radius;
    const centreR = row * (radius + 1) - column * radius;
    return spiral(cellsPerArea).map(([q, r]): Hex => [centreQ + q, centreR + r]);
  }).flat();
}

/** From west to east, so that each run of cells is a strip. */
function inStrips(cells: number): Hex[] {
  return spiral(cells).sort(([q1, r1], [q2, r2]) => q1 - q2 || r1 - r2);
}

/** One connected patch of cells, numbered area by area. */
export function hexGrid(cells: number, areas: number): GridCell[] {
  const cellsPerArea = cells / areas;
  const radius = (Math.sqrt(12 * cellsPerArea - 3) - 3) / 6;
  const tiles = areas === 1 || Number.isInteger(radius);
  const hexes = tiles ? tiled(areas, cellsPerArea, radius) : inStrips(cells);
  const ids = new Map(hexes.map(([q, r], index) => [`${q},${r}`, index + 1]));
  return hexes.map(([q, r], index) => ({
    area: Math.floor((index * areas) / cells) + 1,
    neighbours: DIRECTIONS.flatMap(([dq, dr]) => ids.get(`${q + dq},${r + dr}`) ?? []).sort(
      (a, b) => a - b,
    ),
  }));
}
