// Builds the library and the CLI into dist/. Every npm script runs it first, so it is quick when nothing changed.
import { copyFileSync, mkdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { build, type Plugin } from 'esbuild'
import { pack } from '../../src/cli/project/files.ts'
import { FIRST_RELEASE_NAME, TEMPLATE_NAME, type Template } from '../../src/cli/project/template.ts'
import { bundleConsole } from '../console/bundle.ts'
import { withLock } from '../stack/lock.ts'
import { ROOT } from '../stack/project.ts'
import { writeDeclarations } from './declarations.ts'
import { FIRST_RELEASE, fullFiles } from './full.ts'
import { entries, manifest } from './manifest.ts'
import { projectPaths } from './project-files.ts'
import { slimFiles } from './slim/index.ts'

const CLI = join(ROOT, 'dist/cli')
/** Only those who use Kafka install it. */
const KAFKA_CLIENT = '@platformatic/kafka'
const COMMON = {
  absWorkingDir: ROOT,
  bundle: true,
  format: 'esm',
  target: 'node20',
  logLevel: 'warning',
} as const

/** On Node 20, supabase-js warns on import. A user of the CLI cannot act on that, and it would spoil --json's errors. */
const withoutNodeWarning: Plugin = {
  name: 'without-node-warning',
  setup: (bundler) =>
    bundler.onLoad({ filter: /supabase-js.dist.index\.mjs$/ }, ({ path }) => ({
      contents: readFileSync(path, 'utf8').replace('if (shouldShowDeprecationWarning())', 'if (false)'),
    })),
}

async function buildLibrary(): Promise<void> {
  for (const { source, module, commonJs } of entries) {
    const options = { ...COMMON, entryPoints: [source], external: ['node:*', KAFKA_CLIENT] }
    await build({ ...options, outfile: module, platform: 'neutral' })
    // Node before 20.19 cannot `require` an ES module.
    if (commonJs) await build({ ...options, outfile: commonJs, platform: 'node', format: 'cjs' })
  }
}

/** A bundler can leave out a whole file, but not the logger's tables from inside one. */
async function buildClientApart(): Promise<void> {
  const names = 'createReviewOps, ReviewOpsError'
  const stdin = { contents: `export { ${names} } from './src/index.ts'`, resolveDir: ROOT }
  await build({ ...COMMON, stdin, outfile: 'dist/client.js', platform: 'neutral' })
  const entry = `export { ${names} } from './client.js'\nexport * from './index.js'\n`
  writeFileSync(join(ROOT, 'dist/for-bundlers.js'), entry)
}

/** The CLI's libraries are bundled, so that a scraper which installs the package gets none of them. */
async function buildCli(internals: string[]): Promise<void> {
  await build({
    ...COMMON,
    entryPoints: [
      { in: 'src/cli/main.ts', out: 'main' },
      ...internals.map((path) => ({ in: path, out: path.replace(/^src\/(.*)\.ts$/, 'internal/$1') })),
    ],
    outdir: CLI,
    platform: 'node',
    splitting: true,
    plugins: [withoutNodeWarning],
    minifyWhitespace: true,
    minifySyntax: true,
    external: ['@duckdb/node-api', KAFKA_CLIENT, 'pg-native'],
    // The CommonJS libraries in the bundle require Node's own modules.
    banner: {
      js: "import { createRequire as requireFrom } from 'node:module'\nconst require = requireFrom(import.meta.url);",
    },
  })
}

async function buildBlankConsole(): Promise<void> {
  mkdirSync(join(CLI, 'console'))
  for (const [name, content] of Object.entries(await bundleConsole())) {
    writeFileSync(join(CLI, 'console', name), content)
  }
}

function isStale(): boolean {
  const builtAt = statSync(join(CLI, TEMPLATE_NAME), { throwIfNoEntry: false })?.mtimeMs ?? 0
  return projectPaths().some((path) => statSync(join(ROOT, path)).ctimeMs >= builtAt)
}

async function buildAll(): Promise<void> {
  const full = fullFiles()
  // A project that `init --full` made is private, and no release to make other projects from.
  const slim = manifest.private ? undefined : slimFiles(full)
  const internals = slim?.internals ?? []
  rmSync(CLI, { recursive: true, force: true })
  await buildLibrary()
  await buildClientApart()
  await buildCli(internals)
  writeDeclarations([...entries.map(({ source }) => source), ...internals])
  if (slim) {
    await buildBlankConsole()
    copyFileSync(join(ROOT, FIRST_RELEASE), join(CLI, FIRST_RELEASE_NAME))
  }
  const template: Template = { version: manifest.version, full, slim: slim?.files }
  writeFileSync(join(CLI, TEMPLATE_NAME), pack(template))
}

// Of two commands that start together, the second finds the work done.
if (isStale()) await withLock(join(ROOT, '.cache/build.lock'), async () => isStale() && buildAll())
