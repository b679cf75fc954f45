import { Meaning, type Beams } from './beams.ts';
import { Viewpoint } from './viewpoint.ts';

/** Further returns, in metres, are no obstacles yet, and too sparse to judge. */
const RANGE = 3;
/** A surface at least this wide, in metres, is believed at first sight. An ankle is. */
const WIDE = 0.06;
/** A surface goes on past this many beams that miss it. */
const MAX_GAP = 2;
/** The chance that two false returns lie at one place: a few square centimetres out of about a square metre. */
const COINCIDENCE = 0.008;
/** False returns a scan that may be let through. */
const FALSE_ALARMS = 0.003;

/**
 * Finds the returns that come from nothing: glare, dust, and beams that straddle an edge. A narrow thing is believed
 * once earlier scans have seen it in the same place, as they do a chair's leg. The more false returns there are, the
 * more of those scans it takes.
 */
export class SpeckleFilter {
  /** False surfaces a scan, lately. */
  #clutter = 0;

  /** `earlier` are the last few scans. */
  mark(beams: Beams, earlier: readonly Beams[]): void {
    const { meanings, ranges, x, y } = beams;
    const views = earlier.map((past) => new Viewpoint(past, beams.pose));
    const needed = this.#supportNeeded(views.length);
    let clutter = 0;
    for (const surface of surfacesOf(beams)) {
      const middle = surface[surface.length >> 1];
      const width = surface.length * beams.spacing * ranges[middle];
      if (ranges[middle] > RANGE || (width >= WIDE && surface.length >= 2 + needed)) continue;
      const sightings = views.filter((view) => view.lookAt(x[middle], y[middle]).isSeen).length;
      if (sightings >= Math.min(needed, views.length)) continue;
      for (const beam of surface) meanings[beam] = Meaning.speckle;
      if (views[0].lookAt(x[middle], y[middle]).isSeenThrough) clutter++;
    }
    this.#clutter += (clutter > this.#clutter ? 0.5 : 0.1) * (clutter - this.#clutter);
  }

  /** The fewest sightings that chance alone gives too seldom, by the first term of the Poisson tail. */
  #supportNeeded(scans: number): number {
    const expected = scans * COINCIDENCE * this.#clutter;
    let support = 1;
    for (let byChance = this.#clutter * expected; byChance > FALSE_ALARMS && support < scans;)
      byChance *= expected / ++support;
    return support;
  }
}

/** Groups the hits, by their indices, into runs of like ranges. */
function surfacesOf({ count, meanings, ranges, spacing }: Beams): number[][] {
  const surfaces: number[][] = [];
  const surfaceOf: (number[] | undefined)[] = new Array<undefined>(count);
  // A wall that is seen at 16° recedes by 3.5 times the beams' spacing.
  const joins = (a: number, b: number): boolean =>
    Math.abs(ranges[a] - ranges[b]) < 0.02 + (0.02 + 3.5 * spacing) * Math.min(ranges[a], ranges[b]);
  for (let i = 0; i < count; i++) {
    if (meanings[i] !== Meaning.hit) continue;
    for (let k = i - 1; k >= Math.max(0, i - 1 - MAX_GAP) && !surfaceOf[i]; k--)
      if (surfaceOf[k] && joins(i, k)) surfaceOf[i] = surfaceOf[k];
    if (!surfaceOf[i]) surfaces.push((surfaceOf[i] = []));
    surfaceOf[i]?.push(i);
  }
  // The seam of a full circle lies straight ahead on a TurtleBot3.
  const [first, last] = [surfaceOf[0], surfaceOf[count - 1]];
  if (!first || !last || first === last || count * spacing < 6.2 || !joins(0, count - 1)) return surfaces;
  last.push(...first);
  return surfaces.filter((surface) => surface !== first);
}
