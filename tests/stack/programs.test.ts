import assert from 'node:assert/strict'
import { spawnSync } from 'node:child_process'
import * as fs from 'node:fs'
import { join } from 'node:path'
import { test } from 'node:test'
import { setTimeout as sleep } from 'node:timers/promises'
import { withScratchDatabase } from '../../scripts/db/scratch.ts'
import { cached } from '../../scripts/programs/cache.js'
import { obtain } from '../../scripts/programs/sources.js'
import { adaptToBuild } from '../../scripts/stack/postgres/change-of-build.ts'
import { databaseUrl, SUPERUSER, withClient } from '../../scripts/stack/postgres/server.ts'
import { ROOT } from '../../scripts/stack/project.ts'
import { tempProject } from '../support/temp-project.ts'

function emptyCache(t) {
  const before = process.env.REVIEWOPS_CACHE_DIR ?? ''
  t.after(() => {
    process.env.REVIEWOPS_CACHE_DIR = before
  })
  process.env.REVIEWOPS_CACHE_DIR = join(tempProject().path, 'cache')
  return process.env.REVIEWOPS_CACHE_DIR
}

test('builds that race agree on one whole folder, which stays where it was built', async (t) => {
  const cache = emptyCache(t)
  const build = async (folder) => {
    await sleep(10)
    fs.writeFileSync(join(folder, 'prefix'), fs.realpathSync(folder))
  }
  await assert.rejects(
    cached('tool', () => assert.fail('cut short')),
    /cut short/,
  )
  const folders = await Promise.all([1, 2, 3].map(() => cached('tool', build)))
  assert.deepEqual(folders, Array(3).fill(fs.readFileSync(join(folders[0], 'prefix'), 'utf8')))
  assert.equal(fs.readdirSync(cache).length, 2)
  fs.rmSync(folders[0], { recursive: true })
  assert.ok(fs.existsSync(join(await cached('tool', build), 'prefix')))
})

test('a program comes once from the first source that gives it, and the user is told', async (t) => {
  emptyCache(t)
  const told = t.mock.method(console, 'error', () => {})
  const source = (key, isAtHand, install = (folder) => folder) => ({
    key,
    description: key,
    isAtHand,
    install,
  })
  const sources = [
    source('absent', false),
    source('offline', true, () => assert.fail('no route')),
    source('good', true),
    source('last', true),
  ]
  assert.match(await obtain('Tool', sources), /\/good\.\w+$/)
  assert.match(await obtain('Tool', sources), /\/good\.\w+$/)
  assert.deepEqual(
    told.mock.calls.map((call) => call.arguments[0]),
    [
      'Tool: fetching offline. This happens once.',
      'Tool: that did not work: no route',
      'Tool: fetching good. This happens once.',
    ],
  )
  await assert.rejects(obtain('Tool', sources.slice(0, 2)), /Could not get Tool/)
})

test('a setting that names no usable program is an error, and nothing else is tried', () => {
  for (const setting of ['REVIEWOPS_NODE', 'REVIEWOPS_POSTGRES_BIN']) {
    const env = { ...process.env, [setting]: tempProject().path }
    const args = setting === 'REVIEWOPS_NODE' ? ['scripts/run.mjs'] : []
    const { status, stderr } = spawnSync(process.execPath, [...args, 'scripts/db/main.ts', 'advisors'], {
      cwd: ROOT,
      env,
      encoding: 'utf8',
    })
    assert.equal(status, 1)
    assert.match(stderr, new RegExp(`^.*${setting}.* or later.*\\n$`))
  }
})

test('a database that another build wrote has its indexes and row values made again, once', () =>
  withScratchDatabase('empty', (url) => {
    const port = Number(new URL(url).port)
    return withClient(databaseUrl(port, SUPERUSER), async (db) => {
      const indexFile = async () =>
        (await db.query("select pg_relation_filenode('words_pkey') as file")).rows[0].file
      await db.query(`create type pair as (n int, label text);
        create table words (word text primary key, pairs pair[]);
        insert into words values ('a', array[(1, 'x,"y'), (null, '')]::pair[]);
        update pg_database set datcollversion = '1.0' where datname = 'postgres'`)
      const row = async () => (await db.query('select xmin, pairs::text from words')).rows[0]
      const before = await row()
      const stale = await indexFile()
      await adaptToBuild(port)
      const rebuilt = await indexFile()
      await adaptToBuild(port)
      assert.notEqual(rebuilt, stale)
      assert.notEqual((await row()).xmin, before.xmin)
      assert.equal((await row()).pairs, before.pairs)
      assert.equal(await indexFile(), rebuilt)
    })
  }))
