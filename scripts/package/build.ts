import { readdirSync, rmSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { build } from 'esbuild'

const root = join(import.meta.dirname, '../..')
const cli = join(root, 'dist/cli/main.js')

function isFresh(): boolean {
  const builtAt = statSync(cli, { throwIfNoEntry: false })?.mtimeMs ?? 0
  return ['src', 'supabase/functions/_shared']
    .flatMap((folder) => readdirSync(join(root, folder), { recursive: true, withFileTypes: true }))
    .every((entry) => statSync(join(entry.parentPath, entry.name)).mtimeMs < builtAt)
}

if (!isFresh()) {
  const common = {
    absWorkingDir: root,
    bundle: true,
    format: 'esm',
    target: 'node20',
    logLevel: 'warning',
  } as const
  await build({ ...common, entryPoints: ['src/index.ts'], outdir: 'dist', platform: 'neutral' })
  rmSync(join(root, 'dist/cli'), { recursive: true, force: true })
  await build({
    ...common,
    entryPoints: ['src/cli/main.ts'],
    outdir: 'dist/cli',
    platform: 'node',
    splitting: true,
    external: ['@duckdb/node-api', 'pg-native'],
    // The CommonJS libraries in the bundle require Node's own modules.
    banner: {
      js: "import { createRequire as requireFrom } from 'node:module'\nconst require = requireFrom(import.meta.url)",
    },
  })
}
