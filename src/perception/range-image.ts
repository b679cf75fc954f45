/** The directions round a lidar, in whole degrees. */
export const SECTORS = 360;
export const SECTORS_PER_RADIAN = SECTORS / (2 * Math.PI);

/** The same sector within 0 … 359. */
export function wrapSector(sector: number): number {
  const rest = (sector | 0) % SECTORS;
  return rest < 0 ? rest + SECTORS : rest;
}

export function sectorOf(direction: number): number {
  return wrapSector(Math.round(direction * SECTORS_PER_RADIAN));
}

/** The nearest return in each sector; Infinity for none, NaN where no beam went. */
export class RangeImage {
  readonly nearest = new Float32Array(SECTORS).fill(NaN);

  copy(): RangeImage {
    const image = new RangeImage();
    image.nearest.set(this.nearest);
    return image;
  }

  /** Adds a beam that is `width` sectors wide. */
  add(direction: number, range: number, width: number): void {
    const { nearest } = this;
    const first = firstSectorOf(direction, width);
    for (let sector = first; sector < first + width; sector++)
      if (!(nearest[sector % SECTORS] <= range)) nearest[sector % SECTORS] = range;
  }

  /** Takes back a beam that had no return. The sectors beside it go too, which it may have filled in a turn. */
  withdraw(direction: number, width: number): void {
    const first = firstSectorOf(direction, width);
    for (let sector = first - 1; sector <= first + width; sector++)
      if (this.nearest[sector % SECTORS] === Infinity) this.nearest[sector % SECTORS] = NaN;
  }

  /** The nearer of the two sectors around a direction. */
  rangeTowards(direction: number): number {
    const sector = Math.floor(direction * SECTORS_PER_RADIAN) + 2 * SECTORS;
    const before = this.nearest[sector % SECTORS];
    const after = this.nearest[(sector + 1) % SECTORS];
    return Number.isNaN(before) || after < before ? after : before;
  }

  /** The nearest return within `spread` sectors of one; NaN if a beam is lacking there. */
  nearestAround(middle: number, spread: number): number {
    let least = Infinity;
    for (let sector = middle + SECTORS - spread; sector <= middle + SECTORS + spread; sector++)
      least = Math.min(least, this.nearest[sector % SECTORS]);
    return least;
  }

  /** Whether a return within `spread` sectors of one has a range, to within `tolerance` metres. */
  holds(middle: number, spread: number, range: number, tolerance: number): boolean {
    for (let sector = middle + SECTORS - spread; sector <= middle + SECTORS + spread; sector++)
      if (Math.abs(this.nearest[sector % SECTORS] - range) <= tolerance) return true;
    return false;
  }
}

function firstSectorOf(direction: number, width: number): number {
  return Math.floor(direction * SECTORS_PER_RADIAN + 1 - width / 2) + 4 * SECTORS;
}
