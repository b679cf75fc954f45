import { InputError } from '../formats/input-error.ts';
import { suggest } from '../ros/suggest.ts';
import { NO_EXTENSIONS, RECOVERABLE, type Extensions, type Plugin, type TimeLimits } from './plugin.ts';
import { superviseNode } from './supervise-node.ts';
import {
  superviseController,
  superviseCostLayer,
  supervisePlanner,
  superviseRecovery,
  superviseRegulator,
} from './supervise.ts';
import { Watchdog } from './watchdog.ts';

type Kind = keyof Extensions;

interface KindRule<Part> {
  readonly noun: string;
  /** What a part must be, in words and as a test. */
  readonly wanted: string;
  isSound(part: Readonly<Record<string, unknown>>): boolean;
  supervise(part: Part, watchdog: Watchdog, name: string): Part;
}

const isFunction = (value: unknown): boolean => typeof value === 'function';
const isRecord = (value: unknown): boolean =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

const RULES: { readonly [K in Kind]: KindRule<Extensions[K][string]> } = {
  planners: {
    noun: 'planner',
    wanted: 'a generator function',
    isSound: isFunction,
    supervise: supervisePlanner,
  },
  controllers: {
    noun: 'controller',
    wanted: 'a function without arguments that gives the controller, as in () => (problem) => choice',
    isSound: (part) => isFunction(part) && part.length === 0,
    supervise: superviseController,
  },
  regulators: { noun: 'regulator', wanted: 'a function', isSound: isFunction, supervise: superviseRegulator },
  recoveries: {
    noun: 'recovery',
    wanted: `{ doing, causes, *run() }, with causes from ${RECOVERABLE.join(', ')}`,
    isSound: ({ doing, causes, run }) =>
      typeof doing === 'string' &&
      isFunction(run) &&
      Array.isArray(causes) &&
      causes.length > 0 &&
      causes.every((cause) => RECOVERABLE.some((known) => known === cause)),
    supervise: superviseRecovery,
  },
  costLayers: {
    noun: 'cost layer',
    wanted: '{ *costs(map) }, as costByPosition() gives',
    isSound: ({ costs }) => isFunction(costs),
    supervise: superviseCostLayer,
  },
  nodes: {
    noun: 'node',
    wanted: '{ start(node) }',
    isSound: ({ start }) => isFunction(start),
    supervise: superviseNode,
  },
};
const KINDS = Object.keys(RULES) as Kind[];

/** Checks some plugins, and puts their parts together under supervision. `builtIn` holds the names that are taken. */
export function combinePlugins(
  plugins: readonly Plugin[],
  builtIn: Partial<Record<Kind, readonly string[]>> = {},
): Extensions {
  plugins.forEach(checkPlugin);
  const combined = KINDS.map((kind) => [kind, partsOf(plugins, kind, builtIn[kind] ?? [])] as const);
  return { ...NO_EXTENSIONS, ...Object.fromEntries(combined) };
}

function checkPlugin(plugin: Plugin): void {
  if (!isRecord(plugin)) throw new InputError('A plugin must be an object, such as { planners: { … } }.');
  const title = plugin.name ? `The plugin "${plugin.name}"` : 'The plugin';
  const keys = [...KINDS, 'name', 'timeLimits'];
  for (const [key, value] of Object.entries(plugin)) {
    if (!keys.includes(key))
      throw new InputError(
        `${title} has the unknown key "${key}".${suggest(key, keys)} Use ${keys.join(', ')}.`,
      );
    if (key !== 'name' && value !== undefined && !isRecord(value))
      throw new InputError(`${title} must give its ${key} as an object, with a name for each: { name: … }.`);
  }
  const limits: Partial<Record<keyof TimeLimits, unknown>> = plugin.timeLimits ?? {};
  for (const [key, seconds] of Object.entries(limits))
    if (!['call', 'job', 'recovery'].includes(key) || !(typeof seconds === 'number' && seconds > 0))
      throw new InputError(
        `${title} has the time limit "${key}". Give call, job or recovery, in seconds above zero.`,
      );
}

function partsOf<K extends Kind>(
  plugins: readonly Plugin[],
  kind: K,
  builtIn: readonly string[],
): Extensions[K] {
  const rule = RULES[kind] as KindRule<unknown>;
  const parts = new Map<string, unknown>();
  for (const plugin of plugins) {
    for (const [name, part] of Object.entries<unknown>(plugin[kind] ?? {})) {
      const title = `The ${rule.noun} "${name}"${plugin.name ? ` of the plugin "${plugin.name}"` : ''}`;
      // Nodes and parameters' values go by these names, so they follow ROS's rule.
      if (!/^[A-Za-z]\w{0,63}$/.test(name))
        throw new InputError(
          `${title} needs a name of letters, digits and underscores that starts with a letter.`,
        );
      if (builtIn.includes(name) || parts.has(name))
        throw new InputError(`${title} has a name that is taken. Give it another.`);
      if (!rule.isSound(Object(part) as Record<string, unknown>))
        throw new InputError(`${title} must be ${rule.wanted}.`);
      parts.set(name, rule.supervise(part, new Watchdog(title, plugin.timeLimits), name));
    }
  }
  return Object.fromEntries(parts) as Extensions[K];
}
