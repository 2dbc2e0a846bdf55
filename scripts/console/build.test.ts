import assert from 'node:assert/strict'
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { test } from 'node:test'
import { UnsecuredJWT } from 'jose'
import { buildConsole } from './build.ts'
import { checkProject } from './project.ts'

test('a build for a project names it, runs from any folder, and replaces only its own files', async (t) => {
  const outDir = mkdtempSync(join(tmpdir(), 'console-'))
  t.after(() => rmSync(outDir, { recursive: true }))
  mkdirSync(join(outDir, 'assets'))
  for (const name of ['main-OLDBUILD.js', 'logo.svg']) writeFileSync(join(outDir, 'assets', name), '')

  await buildConsole({ url: 'https://project.invalid', publishableKey: 'sb_publishable_test', outDir })
  const page = readFileSync(join(outDir, 'index.html'), 'utf8')
  assert.match(page, /connect-src 'self' https:\/\/project\.invalid wss:\/\/project\.invalid;/)
  const script = readFileSync(join(outDir, page.match(/src="(assets\/.+?)"/)[1]), 'utf8')
  assert.ok(script.includes('sb_publishable_test') && script.includes('https://project.invalid'))
  assert.ok(!existsSync(join(outDir, 'assets/main-OLDBUILD.js')))
  assert.ok(existsSync(join(outDir, 'assets/logo.svg')))
})

test('a key that visitors must not have is refused', () => {
  const legacyKey = (role) => new UnsecuredJWT({ role }).encode()
  for (const publishableKey of ['sb_secret_abc', legacyKey('service_role'), '']) {
    assert.throws(() => checkProject({ publishableKey }), /must be a publishable key/)
  }
  checkProject({ publishableKey: legacyKey('anon') })
})

test('a URL that is no address is refused', () => {
  for (const url of ['abc.supabase.co', 'postgresql://db', 'https://a"b']) {
    assert.throws(() => checkProject({ url, publishableKey: 'sb_publishable_test' }), /project's address/)
  }
})
