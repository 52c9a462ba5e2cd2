// Writes docs/reference.md from the built type declarations. With --check, it fails if the page is out of date.
import { readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { parseSync } from 'rolldown/utils';

const PAGE = 'docs/reference.md';
const INTRODUCTION = `# Reference

Every export with its signature. The page is made from the source by \`npm run reference\`, and your editor shows the same text on hover.

All entries are ES modules, which \`require()\` loads too. All but \`picklekit/node\` run in browsers.`;

const modules = new Map();

/** A declaration file's own declarations, and where each name that it imports or passes on comes from. */
function moduleAt(path) {
  if (modules.has(path)) return modules.get(path);
  const source = readFileSync(path, 'utf8');
  const { program, comments } = parseSync(path, source);
  const module = { source, comments, declarations: new Map(), links: new Map() };
  for (const statement of program.body) {
    const from = statement.source?.value;
    for (const specifier of from?.startsWith('.') ? statement.specifiers : []) {
      const target = join(dirname(path), from.replace(/\.js$/, '.d.ts'));
      const [name, original] = [specifier.exported ?? specifier.local, specifier.imported ?? specifier.local];
      module.links.set(name.name, { path: target, name: original.name });
    }
    const node = statement.declaration ?? statement;
    const name = (node.id ?? node.declarations?.[0].id)?.name;
    if (name) module.declarations.set(name, [...(module.declarations.get(name) ?? []), { statement, node }]);
  }
  modules.set(path, module);
  return module;
}

/** The declarations of a name, of which overloads and merged interfaces make several. */
function find(path, name) {
  const module = moduleAt(path);
  if (module.declarations.has(name)) return { path, name, module, parts: module.declarations.get(name) };
  const link = module.links.get(name);
  return link && find(link.path, link.name);
}

function commentBefore({ source, comments }, { start }) {
  const comment = comments.findLast(({ end }) => end <= start);
  if (!comment?.value.startsWith('*') || source.slice(comment.end, start).trim() !== '') return '';
  return comment.value.replace(/^[ \t]*\* ?/gm, '').trim();
}

/** Of several overloads' comments, the longest describes the whole. */
function mainCommentOf({ module, parts }) {
  return parts.map(({ statement }) => commentBefore(module, statement)).sort((a, b) => b.length - a.length)[0];
}

function signatureOf({ module, parts }) {
  const mainComment = mainCommentOf({ module, parts });
  return parts
    .map(({ statement, node }) => {
      const comment = commentBefore(module, statement);
      const note = comment && comment !== mainComment ? `/** ${comment.replaceAll('\n', ' ')} */\n` : '';
      return note + module.source.slice(node.start, node.end);
    })
    .join('\n')
    .replace(/^declare /gm, '')
    .replace(/^( *\/\*\*(?:(?!\*\/)[\s\S])*\*\/\n)? *(#private|private |protected ).*\n/gm, '')
    .replace(/import\("[^"]+"\)\./g, '')
    .replace(/^( {4})+/gm, (indent) => ' '.repeat(indent.length / 2));
}

function sectionOf(found) {
  const [description, ...tags] = mainCommentOf(found)
    .split(/^@/m)
    .map((text) => text.trim());
  const notes = tags.map((tag) => {
    const [, word, text] = /^(\w+)\s*([\s\S]*)/.exec(tag);
    if (word === 'example') return `\`\`\`ts example\n${text.replace(/^```.*\n|\n```$/g, '')}\n\`\`\``;
    return `**${word[0].toUpperCase()}${word.slice(1)}:** ${text.replace(/^\{(.+?)\}/, '`$1`')}`;
  });
  const signature = `\`\`\`ts signature\n${signatureOf(found)}\n\`\`\``;
  return [`### ${found.name}`, description, signature, ...notes].filter(Boolean).join('\n\n');
}

/** The declarations of ours that a signature mentions. */
function mentionedBy(found) {
  const names =
    signatureOf(found)
      .replace(/\/\*\*[\s\S]*?\*\//g, '')
      .match(/\b[A-Z]\w+|(?<=typeof )\w+/g) ?? [];
  return names.map((name) => find(found.path, name)).filter(Boolean);
}

const isType = ({ parts }) => parts.every(({ node }) => /^TS(Interface|TypeAlias)/.test(node.type));
/** A generic alias only computes one type from others, which tells a reader nothing. */
const isComputed = ({ parts: [{ node }] }) => node.type === 'TSTypeAliasDeclaration' && node.typeParameters;
const listed = new Map();

/** Those that have not been listed yet: values first, and then types. */
function sectionsOf(candidates) {
  const fresh = candidates.filter((found) => !listed.has(found.parts) && listed.set(found.parts, found));
  return fresh.sort((a, b) => isType(a) - isType(b) || a.name.localeCompare(b.name, 'en')).map(sectionOf);
}

const { name: packageName, exports } = JSON.parse(readFileSync('package.json', 'utf8'));
const entries = Object.entries(exports).filter(([, target]) => target.types);
const contents = [];
const chapters = entries.map(([subpath, { types }]) => {
  const title = packageName + subpath.slice(1);
  const exported = [...moduleAt(types).links.keys()].map((name) => find(types, name));
  const links = exported.filter((found) => !isType(found) && !listed.has(found.parts)).map(({ name }) => `\`${name}\``);
  contents.push(
    `| [\`${title}\`](#${title.replace('/', '')}) | ${links.sort((a, b) => a.localeCompare(b, 'en')).join(', ')} |`,
  );
  return [`## ${title}`, ...sectionsOf(exported)];
});

// A Map goes on to what is added to it meanwhile, so this follows the mentions to their end.
const mentioned = new Map([...listed]);
for (const found of mentioned.values()) {
  for (const other of mentionedBy(found)) if (!isComputed(other)) mentioned.set(other.parts, other);
}
const others = [
  '## Types that are not exported',
  'The signatures above mention these. Those that only compute a type from others are left out.',
  ...sectionsOf([...mentioned.values()]),
];

const table = ['| Entry | Exports |', '| --- | --- |', ...contents].join('\n');
const page = `${[INTRODUCTION, table, ...chapters.flat(), ...others].join('\n\n')}\n`;
if (!process.argv.includes('--check')) writeFileSync(PAGE, page);
else if (readFileSync(PAGE, 'utf8') !== page) {
  console.error(`${PAGE} is out of date; npm run reference writes it again`);
  process.exitCode = 1;
}
