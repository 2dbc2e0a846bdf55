import assert from 'node:assert/strict'
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { PassThrough } from 'node:stream'
import { afterEach, beforeEach, describe, test } from 'node:test'
import { confirmProduction } from '../deploy/confirm.ts'
import { loadTarget } from '../deploy/target.ts'
import { databaseUrlOf } from './database.ts'
import { isLoopback, loadEnvironment } from './environment.ts'

// Settings are only read here. Nothing connects to these addresses.
const REF = 'a'.repeat(20)
const LOCAL = { SUPABASE_URL: 'http://127.0.0.1:1', SUPABASE_SECRET_KEY: 'local', METRICS_TOKEN: 'committed' }
const HOSTED = {
  SUPABASE_URL: `https://${REF}.supabase.co`,
  SUPABASE_SECRET_KEY: 'hosted',
  SUPABASE_DB_URL: `postgresql://postgres.${REF}@pooler.example:5432/postgres`,
  SUPABASE_ACCESS_TOKEN: 'token',
}

function write(name, variables) {
  const lines = Object.entries(variables).map(([key, value]) => `${key}=${value}\r\n`)
  writeFileSync(`.env.${name}`, `\uFEFF${lines.join('')}`)
}

let folder = ''
beforeEach(() => {
  process.env = {}
  folder = mkdtempSync(join(tmpdir(), 'reviewops-settings-'))
  mkdirSync(join(folder, 'supabase/migrations'), { recursive: true })
  process.chdir(folder)
  write('local', LOCAL)
})
afterEach(() => {
  process.chdir(tmpdir())
  rmSync(folder, { recursive: true })
})

describe('choosing an environment', () => {
  test('with no name it is the variables, or else .env.local, found from a subfolder too', () => {
    process.chdir('supabase')
    assert.equal(loadEnvironment().name, 'local')
    process.env = HOSTED
    assert.deepEqual([loadEnvironment().name, loadEnvironment().url], [undefined, HOSTED.SUPABASE_URL])
    assert.equal(loadEnvironment('local').url, LOCAL.SUPABASE_URL)
  })

  test('a file is never completed from the variables, and the error names all that is missing', () => {
    process.env = HOSTED
    write('staging', { SUPABASE_URL: HOSTED.SUPABASE_URL })
    assert.throws(
      () => loadEnvironment('staging', ['SUPABASE_DB_URL']),
      /\.env\.staging:\n {2}SUPABASE_SECRET_KEY is missing\n {2}SUPABASE_DB_URL is missing/,
    )
  })

  test('with no file it is the variables, unless they say that they belong to another', () => {
    assert.throws(() => loadEnvironment('staging'), /there is no \.env\.staging.*SUPABASE_URL is missing/s)
    process.env = { ...HOSTED, REVIEWOPS_ENV: 'production' }
    assert.equal(loadEnvironment('production').secretKey, 'hosted')
    assert.throws(() => loadEnvironment('staging'), /variables are production's/)
  })

  test('an unknown name is refused, and so is a hosted project in .env.local', () => {
    assert.throws(() => loadEnvironment('prod'), /Choose local, staging, production/)
    write('local', HOSTED)
    assert.throws(() => loadEnvironment(), /must be on this machine/)
  })

  test('a malformed value is named and never quoted', () => {
    const faults = {
      SUPABASE_URL: `${HOSTED.SUPABASE_URL}/rest/v1`,
      SUPABASE_SECRET_KEY: 'sb_publishable_x',
      SUPABASE_DB_URL: 'host=db password=hunter2',
    }
    for (const [name, value] of Object.entries(faults)) {
      process.env = { ...HOSTED, [name]: value }
      assert.throws(
        () => loadEnvironment('staging', ['SUPABASE_DB_URL']),
        ({ message }) => message.includes(`  ${name} `) && !message.includes(value),
      )
    }
  })

  test('only an address that cannot lead elsewhere is loopback', () => {
    const local = ['http://localhost:1', 'http://[::1]', 'postgres://u@127.0.0.1/db']
    const others = [
      'http://127.0.0.1.example',
      'http://localhost@x.example',
      'postgres://localhost/db?host=x.example',
    ]
    assert.deepEqual([...local, ...others].filter(isLoopback), local)
  })

  test('a database off this machine is reached over TLS', () => {
    process.env = HOSTED
    assert.match(databaseUrlOf(loadEnvironment()), /sslmode=require$/)
  })
})

describe('a deploy target', () => {
  test("has the project's reference, and only the functions' settings as secrets", () => {
    process.env = {
      ...HOSTED,
      HOME: '/',
      REVIEWOPS_ENV: 'staging',
      REVIEWOPS_DB_URL: '',
      METRICS_TOKEN: 'new',
    }
    const { hosted, settings } = loadTarget('staging')
    assert.deepEqual(
      [hosted, settings],
      [
        { projectRef: REF, accessToken: 'token', managementUrl: 'https://api.supabase.com' },
        { METRICS_TOKEN: 'new' },
      ],
    )
  })

  const MISTAKES = [
    ['no access token', { SUPABASE_ACCESS_TOKEN: '' }, /SUPABASE_ACCESS_TOKEN is missing/],
    [
      "another project's database",
      { SUPABASE_URL: `https://${'b'.repeat(20)}.supabase.co` },
      /belongs to project a+/,
    ],
    ['the transaction pooler', { SUPABASE_DB_URL: 'postgres://pooler.example:6543' }, /need port 5432/],
    ['a committed secret', { METRICS_TOKEN: 'committed' }, /METRICS_TOKEN .* is the value in .env.local/],
    [
      "another environment's address",
      { ...LOCAL, SUPABASE_DB_URL: 'postgres://127.0.0.1:2' },
      /same project/,
    ],
    [
      'a custom domain and no reference',
      { SUPABASE_URL: 'https://api.example' },
      /SUPABASE_PROJECT_REF is missing/,
    ],
  ]
  for (const [mistake, variables, message] of MISTAKES) {
    test(`is refused with ${mistake}`, () => {
      write('staging', { ...HOSTED, ...variables })
      assert.throws(() => loadTarget('staging'), message)
    })
  }

  test('that is production is confirmed only by typing its name', async () => {
    const answer = (typed) =>
      confirmProduction(Object.assign(new PassThrough().end(typed), { isTTY: true }), new PassThrough())
    await answer('production\n')
    for (const typed of ['y\n', '\n', '']) await assert.rejects(answer(typed), /Not confirmed/)
  })
})
