/** The best pose on a GlobalSearch's finest table, by trying every free cell and heading. */
export function searchExhaustively(search, points) {
  const [table, headings] = [search.levels[0], search.offsetsOf(points)];
  let best = { sum: -1, index: 0, heading: 0 };
  headings.forEach((offsets, heading) => {
    for (let index = 0; index < table.length; index++) {
      if (!(table[index] & 1)) continue;
      let sum = 0;
      for (let i = 0; i < offsets.length; i++) sum += table[index + offsets[i]] | 1;
      if (sum > best.sum) best = { sum, index, heading };
    }
  });
  const perfect = 255 * points.length;
  return {
    ...search.poseOf(best.index, best.heading, headings.length),
    score: 1 - (perfect - best.sum) / perfect,
  };
}
