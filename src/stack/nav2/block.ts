import type { ParameterEntry } from '../../formats/parameter-entries.ts';

/** The parameters of a node, or those under one of its keys: a plugin, a layer, a source or a zone. */
export class Block {
  /** The node's name, or the key. */
  readonly name: string;
  readonly #entries: ReadonlyMap<string, ParameterEntry>;

  /** The entries are given by their names within the block. */
  constructor(name: string, entries: Iterable<readonly [string, ParameterEntry]>) {
    this.name = name;
    this.#entries = new Map(entries);
  }

  /** At any depth. */
  get entries(): ParameterEntry[] {
    return [...this.#entries.values()];
  }

  get blocks(): Block[] {
    const keys = [...this.#entries.keys()].filter((name) => name.includes('.'));
    return [...new Set(keys.map((name) => name.split('.')[0]))].map((key) => this.block(key));
  }

  /** The class of its plugin, without the package. */
  get pluginClass(): string {
    return this.text('plugin')?.split(/::|\//).pop() ?? '';
  }

  get isDisabled(): boolean {
    return this.value('enabled') === false;
  }

  /** It is empty if there is no such key. */
  block(key: string): Block {
    const within = [...this.#entries].filter(([name]) => name.startsWith(`${key}.`));
    return new Block(
      key,
      within.map(([name, entry]) => [name.slice(key.length + 1), entry] as const),
    );
  }

  /** Those of the named entries that it has. */
  find(...names: string[]): ParameterEntry[] {
    return names.flatMap((name) => this.#entries.get(name) ?? []);
  }

  has(...names: string[]): boolean {
    return this.find(...names).length > 0;
  }

  value(name: string): unknown {
    return this.#entries.get(name)?.value;
  }

  /** Undefined also for empty text. */
  text(name: string): string | undefined {
    const value = this.value(name);
    return (typeof value === 'string' && value.trim()) || undefined;
  }

  /** The blocks that a parameter names, as a list or as words. Undefined without that parameter. */
  listed(name: string): Block[] | undefined {
    const value = this.value(name);
    const keys: unknown = typeof value === 'string' ? value.split(/[\s,]+/) : value;
    return Array.isArray(keys)
      ? keys.filter((key) => key !== '').map((key) => this.block(String(key)))
      : undefined;
  }
}

/** The last part of a dotted name. */
export function leafOf({ name }: ParameterEntry): string {
  return name.slice(name.lastIndexOf('.') + 1);
}
