import { isNullWord, readParameterEntries, type ParameterEntry } from '../formats/parameter-entries.ts';
import { nodeOf, sectionApplies, sectionsOf, type ParameterSection } from '../formats/parameter-file.ts';
import { rclValue } from '../formats/rcl-value.ts';
import { expandHome, substitute } from '../formats/substitutions.ts';
import type { ParameterSpecs } from '../ros/parameters.ts';
import { suggest } from '../ros/suggest.ts';
import { Block } from './nav2/block.ts';
import { remainingFate } from './nav2/remaining.ts';
import { isNav2Name, roleOf, USUAL_NODES, withMaskServersNamed, type Role } from './nav2/roles.ts';
import { LIMIT_NAMES } from './nav2/speeds.ts';
import { translate } from './nav2/translate.ts';
import { show, type Setting, type Translation, type Verdict } from './nav2/translation.ts';
import { unknownParameter, type SpecsByNode } from './parameter-specs.ts';
import { forNode, overridesFor } from './settings.ts';

export interface Row extends Verdict {
  readonly entry: ParameterEntry;
  /** Whether it is meant for Nav2, and not for one of Trundle's nodes. */
  readonly isNav2: boolean;
}

/** What a parameter file amounts to, for one robot in one namespace. */
export interface ParameterReport {
  readonly sections: ParameterSection[];
  /** The values that it sets, each with the lines that decide it. */
  readonly settings: Setting[];
  /** The fate of each of its parameters. */
  readonly rows: Row[];
  /** The namespaces that its sections are for, if none of them is the robot's. */
  readonly otherNamespaces: string[];
}

const BODY_NAMES = ['robot_radius', 'footprint'];

/** Reads a Trundle or Nav2 parameter file, or a mix. `preset` is what it goes on top of. */
export function reportOn(
  path: string,
  preset: readonly ParameterSection[],
  namespace: string,
  specs: SpecsByNode,
): ParameterReport {
  const all = specs.get('*') ?? {};
  const entries = withMaskServersNamed(readParameterEntries(path)).map((entry) =>
    substituted(entry, namespace, path, all),
  );
  const isHere = (entry: ParameterEntry): boolean =>
    nodeOf(entry) === '*'
      ? ['guard', ...USUAL_NODES].some((node) => isFor(entry, namespace, node))
      : isFor(entry, namespace, nodeOf(entry));
  const isOwn = (entry: ParameterEntry): boolean => {
    const [node, { name }] = [nodeOf(entry), entry];
    // Nav2's files carry stray use_sim_time entries, and the nodes must not run on different clocks.
    if (node === '*' ? /costmap\//.test(entry.pattern) : name === 'use_sim_time') return false;
    // Every node must look through the same lidar.
    return Object.hasOwn(specs.get(node) ?? {}, name) && !(node === 'amcl' && name === 'scan_topic');
  };
  const own = entries.filter(isOwn);
  const foreign = entries.filter((entry) => !isOwn(entry) && isHere(entry) && entry.value !== null);
  const nodes = nav2Nodes(foreign, namespace, specs);
  const forAll = sectionsOf(
    own.filter((entry) => nodeOf(entry) === '*' && entry.value !== null),
    path,
  );
  const base = overridesFor([...preset, ...forAll], namespace, 'guard');
  const translation = translate({ path, namespace, nodes, base, specs: all });

  // Nav2's files spell out this default. It must not take from a simulated robot the pose that it is told.
  const isNav2File = nodes.some(({ role }) => role !== 'amcl' && role !== 'map_server');
  const isDefault = ({ name, value }: ParameterEntry): boolean =>
    isNav2File && name === 'set_initial_pose' && value === false;
  const kept = own
    .filter((entry) => !isDefault(entry))
    .map((entry) => (isHere(entry) ? reconciled(entry, translation) : entry));
  const byPattern = new Map(entries.map((entry) => [`${entry.pattern} ${entry.name}`, entry]));
  const read = new Map(
    nodes.flatMap(({ role, block }) => block.entries.map((entry) => [entry, role] as const)),
  );

  const verdictOf = (entry: ParameterEntry): Verdict => {
    const [node, { name }] = [nodeOf(entry), entry];
    const verdict = translation.verdicts.get(entry);
    const role = nodes.find(({ block }) => block.name === node)?.role;
    if (!isHere(entry)) return { fate: 'unused', note: 'It is for another namespace.' };
    if (entry.value === null)
      return {
        fate: 'warning',
        note: `"${name}" has no value, so its default is used. Give it one, or remove it.`,
      };
    if (byPattern.get(`${entry.pattern} ${name}`) !== entry)
      return { fate: 'unused', note: 'A later line replaces it.' };
    if (isOwn(entry)) return verdict ?? { fate: 'applied', note: `It sets ${name}.` };
    if (name === 'use_sim_time') return { fate: 'unused', note: 'It counts only under "/**", or as a flag.' };
    if (verdict && (node !== '*' || verdict.fate !== 'unused')) return verdict;
    if (role && !read.has(entry)) return { fate: 'unused', note: 'Another section replaces it.' };
    const isNav2 = node === '*' || (specs.has(node) ? role && isNav2Name(name) : role);
    const note = specs.has(node)
      ? unknownParameter(node, name, specs)
      : `There is no node "${node}", so its parameters are ignored.${suggest(node, [...specs.keys()])}`;
    return (isNav2 && remainingFate(entry, role)) || { fate: 'warning', note };
  };
  const isNav2 = (entry: ParameterEntry): boolean =>
    !isOwn(entry) &&
    (specs.has(nodeOf(entry))
      ? translation.verdicts.has(entry) || isNav2Name(entry.name)
      : read.has(entry) || !isHere(entry));

  const ownSettings = kept
    .filter((entry) => isHere(entry) && entry.value !== null)
    .map((entry) => ({
      node: nodeOf(entry),
      name: entry.name,
      value: entry.value as Setting['value'],
      entries: [entry],
    }));
  const settings = [...translation.settings, ...ownSettings];
  const isReplaced = ({ node, name }: Setting, i: number): boolean =>
    settings.slice(i + 1).some((later) => later.name === name && (later.node === node || later.node === '*'));
  const namespaceOf = ({ pattern }: ParameterEntry): string =>
    `/${pattern.replace(/\/?(\w+costmap\/)?[^/]*$/, '').replace(/^\//, '')}`;
  const hasOwnSection = entries.some((entry) => isHere(entry) && /\w/.test(namespaceOf(entry)));
  return {
    sections: [
      ...translation.settings.map(({ node, name, value }) =>
        forNode(node === '*' ? '/**' : node, { [name]: value }),
      ),
      ...sectionsOf(kept, path),
    ],
    settings: settings.filter((setting, i) => !isReplaced(setting, i)),
    rows: entries
      .map((entry) => ({ entry, ...verdictOf(entry), isNav2: isNav2(entry) }))
      .sort((a, b) => a.entry.line - b.entry.line),
    otherNamespaces: hasOwnSection
      ? []
      : [...new Set(entries.filter((entry) => !isHere(entry)).map(namespaceOf))],
  };
}

/** A costmap lives in a namespace of its own name. */
function isFor(entry: ParameterEntry, namespace: string, node: string): boolean {
  return (
    sectionApplies(entry, namespace, node) ||
    (node.endsWith('costmap') && sectionApplies(entry, `${namespace}/${node}`, node))
  );
}

function nav2Nodes(
  entries: readonly ParameterEntry[],
  namespace: string,
  specs: SpecsByNode,
): { role: Role; block: Block }[] {
  const named = [...new Set(entries.map(nodeOf))];
  const names = new Set(named.flatMap((name) => (name === '*' ? USUAL_NODES : name)));
  return [...names].flatMap((name) => {
    const blockOf = (some: readonly ParameterEntry[]): Block =>
      new Block(
        name,
        some.map((entry) => [entry.name, entry] as const),
      );
    const role = roleOf(blockOf(entries.filter((entry) => nodeOf(entry) === name)));
    const isOurs = specs.has(name) && role !== 'amcl' && role !== 'map_server';
    return role && !isOurs
      ? { role, block: blockOf(entries.filter((entry) => isFor(entry, namespace, name))) }
      : [];
  });
}

/** As Nav2's launch files would hand it on. */
function substituted(
  entry: ParameterEntry,
  namespace: string,
  path: string,
  specs: ParameterSpecs,
): ParameterEntry {
  const replace = (value: unknown): unknown =>
    typeof value === 'string'
      ? substitute(value, namespace, path)
      : Array.isArray(value)
        ? value.map(replace)
        : value;
  const pattern = substitute(entry.pattern, namespace, path);
  const plain = entry.plain && substitute(entry.plain, namespace, path);
  if (isNullWord(plain)) return { ...entry, pattern, value: null };
  const typed = plain === undefined ? replace(entry.value) : rclValue(plain);
  // To rcl, a topic called `n` or `on` is a boolean. Trundle knows where it wants text.
  const isWord =
    Object.hasOwn(specs, entry.name) &&
    specs[entry.name].kind === 'string' &&
    /^(?!true|false)[a-z]/i.test(plain ?? '');
  const value = isWord ? plain : typed;
  return {
    ...entry,
    pattern,
    plain,
    value: typeof value === 'string' && !entry.name.includes('topic') ? expandHome(value) : value,
  };
}

/** Trundle's own names win over what the translation gives, except that they undo no limit and shrink no body. */
function reconciled(entry: ParameterEntry, translation: Translation): ParameterEntry {
  const { name, value, line } = entry;
  const setting = translation.settings.find((each) => each.name === name && each.node === '*');
  if (!setting || setting.value === value) return entry;
  const isStricter = BODY_NAMES.includes(name)
    ? nodeOf(entry) === '*'
    : LIMIT_NAMES.includes(name) && Number(value) > Number(setting.value);
  if (isStricter || value === null) {
    translation.mark(
      [entry],
      'warning',
      `Because of line ${setting.entries.at(0)?.line}, ${show(setting.value)} is used.`,
    );
    return { ...entry, value: setting.value };
  }
  if (!LIMIT_NAMES.includes(name))
    translation.mark(setting.entries, 'warning', `Line ${line} sets ${name} for Trundle itself, and wins.`);
  return entry;
}
