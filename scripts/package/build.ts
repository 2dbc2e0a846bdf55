// Builds the library and the CLI into dist/. Every npm script runs it first, so it is quick when nothing changed.
import { readFileSync, rmSync, statSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { build, type Plugin } from 'esbuild'
import { packTemplate, TEMPLATE_NAME } from '../../src/cli/init/template.ts'
import { ROOT } from '../stack/project.ts'
import { projectPaths, templateFiles } from './project-files.ts'

/** On Node 20, supabase-js warns on import. A user of the CLI cannot act on that, and it would spoil --json's errors. */
const withoutNodeWarning: Plugin = {
  name: 'without-node-warning',
  setup: (bundler) =>
    bundler.onLoad({ filter: /supabase-js.dist.index\.mjs$/ }, ({ path }) => ({
      contents: readFileSync(path, 'utf8').replace('if (shouldShowDeprecationWarning())', 'if (false)'),
    })),
}

const template = join(ROOT, 'dist/cli', TEMPLATE_NAME)
const builtAt = statSync(template, { throwIfNoEntry: false })?.mtimeMs ?? 0

if (projectPaths().some((path) => statSync(join(ROOT, path)).ctimeMs >= builtAt)) {
  const common = {
    absWorkingDir: ROOT,
    bundle: true,
    format: 'esm',
    target: 'node20',
    logLevel: 'warning',
  } as const
  await build({ ...common, entryPoints: ['src/index.ts'], outdir: 'dist', platform: 'neutral' })
  // Node before 20.19 cannot `require` an ES module.
  await build({
    ...common,
    entryPoints: ['src/index.ts'],
    outfile: 'dist/index.cjs',
    platform: 'node',
    format: 'cjs',
  })

  // The CLI's libraries are bundled, so that a scraper which installs the package gets none of them.
  rmSync(join(ROOT, 'dist/cli'), { recursive: true, force: true })
  await build({
    ...common,
    entryPoints: ['src/cli/main.ts'],
    outdir: 'dist/cli',
    platform: 'node',
    splitting: true,
    plugins: [withoutNodeWarning],
    minifyWhitespace: true,
    minifySyntax: true,
    external: ['@duckdb/node-api', 'pg-native'],
    // The CommonJS libraries in the bundle require Node's own modules.
    banner: {
      js: "import { createRequire as requireFrom } from 'node:module'\nconst require = requireFrom(import.meta.url);",
    },
  })
  writeFileSync(template, packTemplate(templateFiles()))
}
