/** A line up to a value that opens with a bracket or a quote. */
const BEFORE_OPENING = /^\s*(?:- +)*(?:[^\s#'"[{][^#]*?:\s+)?(?=["'[{])/;
/** Quoted text, which may be left open, a comment, or a bracket. */
const TOKEN = /(?<![^\s[{,:])(?:"(?:[^"\\]|\\.)*("|\\?$)|'(?:[^']|'')*('|$))|(?<!\S)#.*|[[\]{}]/g;
const INDENT = ' '.repeat(200);

/**
 * Indents the further lines of lists in brackets and of quoted text. YAML 1.2 demands that, but libyaml, which ROS
 * uses, takes them at any indentation. The lines keep their numbers.
 */
export function indentContinuations(text: string): string {
  let [depth, quote] = [0, ''];
  const lines = text.split('\n').map((line) => {
    const isContinued = depth > 0 || quote !== '';
    const start = isContinued ? 0 : BEFORE_OPENING.exec(line)?.[0].length;
    if (start === undefined) return line;
    const rest = quote + line.slice(start);
    quote = '';
    for (const [token, double, single] of rest.matchAll(TOKEN)) {
      if ('[{'.includes(token)) depth++;
      else if (']}'.includes(token)) depth = Math.max(0, depth - 1);
      else if (/^["']/.test(token) && double !== '"' && single !== "'") quote = token[0];
    }
    return isContinued ? INDENT + line : line;
  });
  return lines.join('\n');
}
