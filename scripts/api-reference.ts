import {
  ApiDeclaredItem,
  ApiDocumentedItem,
  type ApiItem,
  type ApiPackage,
} from '@microsoft/api-extractor-model';

/** The text of an item's comment, without the comment's own marks. */
function commentOf(item: ApiItem): string {
  const comment = item instanceof ApiDocumentedItem ? (item.tsdocComment?.emitAsTsdoc() ?? '') : '';
  return comment
    .replace(/^\/\*\*|\*\/\s*$|^ \* ?(?!\/)|@packageDocumentation/gm, '')
    .replace(/@deprecated\s*/, 'Deprecated. ')
    .replace(/\s*@remarks\s*The constructor for this class is marked as internal[^]*/, '')
    .trim();
}

function declarationOf(item: ApiItem): string {
  const own =
    item instanceof ApiDeclaredItem ? item.excerpt.text.replace(/^(export )?(declare )?/, '').trim() : '';
  if (item.kind === 'Variable') return `const ${own}`;
  if (item.kind !== 'Class' && item.kind !== 'Interface') return own;
  const members = item.members.flatMap((member) => {
    const comment = commentOf(member).replace(/^Constructs a new instance.*/, '');
    return [
      ...(comment ? comment.split('\n').map((line) => `// ${line}`.trimEnd()) : []),
      ...declarationOf(member).split('\n'),
    ];
  });
  return [`${own} {`, ...members.map((line) => `  ${line}`), '}'].join('\n');
}

/** One page for an entry point: an index, and then each export with its comment and declaration. */
export function referencePage(specifier: string, report: string, api: ApiPackage): string {
  const byName = new Map<string, ApiItem[]>();
  for (const item of api.entryPoints[0].members)
    byName.set(item.displayName, [...(byName.get(item.displayName) ?? []), item]);
  const names = [...byName.keys()].sort((a, b) => a.localeCompare(b, 'en'));
  const seen = new Map<string, number>();
  const index = names.map((name) => {
    // Headings that differ only in case get numbered anchors.
    const count = seen.get(name.toLowerCase()) ?? 0;
    seen.set(name.toLowerCase(), count + 1);
    return `[${name}](#${name.toLowerCase()}${count ? `-${count}` : ''})`;
  });
  const sections = names.map((name) => {
    const items = byName.get(name) ?? [];
    const comments = new Set(items.map(commentOf).filter(Boolean));
    return [`## ${name}`, ...comments, `\`\`\`ts\n${items.map(declarationOf).join('\n')}\n\`\`\``].join(
      '\n\n',
    );
  });
  const origin = `\`npm run docs\` writes this page from the source. [The API report](../../api/${report}.api.md) also has the types that these exports mention.`;
  return `${[`# \`${specifier}\``, commentOf(api), origin, index.join(' ·\n'), ...sections].join('\n\n')}\n`;
}
