import assert from 'node:assert/strict'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { test } from 'node:test'
import { functionNames, ROOT } from './project.ts'

const readJson = (path) => JSON.parse(readFileSync(join(ROOT, path), 'utf8'))
const { dependencies, devDependencies } = readJson('package.json')
const installed = { ...dependencies, ...devDependencies }

// Locally Deno takes packages from node_modules, and hosted takes the versions in deno.json.
for (const name of functionNames(ROOT)) {
  test(`${name}/deno.json pins the versions that are tested`, () => {
    const { imports } = readJson(`supabase/functions/${name}/deno.json`)
    assert.notDeepEqual(imports, {})
    for (const specifier of Object.values(imports)) {
      const [, library, version] = /^npm:(@?[^@]+)@([^/]+)/.exec(specifier) ?? []
      assert.match(version ?? '', /^\d+\.\d+\.\d+/, `${specifier} is not an exact npm version`)
      assert.equal(version, installed[library], `${specifier} differs from package.json`)
    }
  })
}
