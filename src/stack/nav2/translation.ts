import { InputError } from '../../formats/input-error.ts';
import type { ParameterEntry } from '../../formats/parameter-entries.ts';
import { unresolvedIn } from '../../formats/substitutions.ts';
import { clamp } from '../../math/pose.ts';
import type { ParameterSpecs, ParameterValue } from '../../ros/parameters.ts';
import type { Block } from './block.ts';
import type { Role } from './roles.ts';

/** From the mildest. A parameter that several nodes read gets the gravest fate that any gives it. */
const FATES = ['unused', 'applied', 'warning', 'refused'] as const;

export interface Verdict {
  /** `refused` is for a zone that cannot be honoured, which stops the start. */
  readonly fate: (typeof FATES)[number];
  /** In whole sentences. */
  readonly note: string;
  /** Whether one warning serves for all of a node's parameters that have this note. */
  readonly isShared?: boolean;
}

/** A value for one of Trundle's parameters. */
export interface Setting {
  readonly node: string;
  readonly name: string;
  readonly value: ParameterValue;
  readonly entries: readonly ParameterEntry[];
}

export interface TranslationInput {
  readonly path: string;
  readonly namespace: string;
  readonly nodes: readonly { readonly role: Role; readonly block: Block }[];
  /** The preset's values, with those that the file gives to all of Trundle's nodes on top. */
  readonly base: Readonly<Record<string, unknown>>;
  /** All of Trundle's parameters. */
  readonly specs: ParameterSpecs;
}

/** Collects the values that a Nav2 file amounts to, and the fate of each of its parameters. */
export class Translation {
  readonly settings: Setting[] = [];
  readonly verdicts = new Map<ParameterEntry, Verdict>();
  readonly input: TranslationInput;

  constructor(input: TranslationInput) {
    this.input = input;
  }

  nodes(role: Role): Block[] {
    return this.input.nodes.filter((node) => node.role === role).map(({ block }) => block);
  }

  /** A parameter's value for all nodes, as far as the translation has got. */
  current(name: string): unknown {
    const { base, specs } = this.input;
    const setting = this.settings.find((each) => each.name === name && each.node === '*');
    return setting?.value ?? base[name] ?? specs[name].initial;
  }

  set(name: string, value: ParameterValue, entries: readonly ParameterEntry[], node = '*'): void {
    this.settings.push({ node, name, value, entries });
    this.mark(entries, 'applied', `It sets ${name}.`);
  }

  /** Sets the nearest value that the parameter allows, and warns if that is another. */
  setNumber(name: string, value: number, entries: readonly ParameterEntry[]): void {
    const { range: [low, high] = [-Infinity, Infinity], kind } = this.input.specs[name];
    const allowed = clamp(kind === 'integer' ? Math.round(value) : tidy(value), low, high);
    this.set(name, allowed, entries);
    if (value < low || value > high)
      this.mark(entries, 'warning', `Trundle's ${name} goes from ${low} to ${high}, so ${allowed} is used.`);
  }

  mark(entries: readonly ParameterEntry[], fate: Verdict['fate'], note: string): void {
    for (const entry of entries) {
      const before = this.verdicts.get(entry);
      const rise = FATES.indexOf(fate) - (before ? FATES.indexOf(before.fate) : -1);
      if (rise > 0) this.verdicts.set(entry, { fate, note });
      else if (before && rise === 0 && fate !== 'unused' && !before.note.includes(note))
        this.verdicts.set(entry, { fate, note: `${before.note} ${note}` });
    }
  }

  /** Keeps the blocks that are in use, and marks the others among `all`. */
  keep(used: readonly Block[], all: readonly Block[]): Block[] {
    const kept = used.filter((block) => !block.isDisabled);
    for (const { name, entries, isDisabled } of [...all, ...used]) {
      if (kept.some((block) => block.name === name)) continue;
      this.mark(
        entries,
        'unused',
        `${name} is not ${isDisabled ? 'enabled' : 'listed'}, so Nav2 does not use it either.`,
      );
    }
    return kept;
  }

  /** An entry's number, or one of its list. Nav2 would not start with anything else either. */
  number(entry: ParameterEntry, index?: number): number {
    const value: unknown =
      index === undefined ? entry.value : Array.isArray(entry.value) && entry.value.at(index);
    if (typeof value === 'number' && !Number.isNaN(value)) return value;
    throw this.error(
      entry,
      `must be ${index === undefined ? 'a number' : 'a list of three numbers'}, without quotes`,
    );
  }

  error({ line, name, value }: ParameterEntry, problem: string): InputError {
    const remedy = unresolvedIn(value) ?? 'Correct it.';
    return new InputError(
      `${this.input.path}, line ${line}: ${name} is ${show(value)}, but ${problem}. ${remedy}`,
    );
  }
}

/** Without the noise of binary fractions. */
export function tidy(value: number): number {
  return Number(value.toPrecision(12));
}

export function show(value: unknown): string {
  return typeof value === 'number' ? String(value) : JSON.stringify(value);
}
