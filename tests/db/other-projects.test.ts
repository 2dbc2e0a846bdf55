// Hosted projects differ before our first migration. The other tests see only the newest kind.
import assert from 'node:assert/strict'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { test } from 'node:test'
import { assertNoDrift } from '../../scripts/db/drift.ts'
import { runPgTap } from '../../scripts/db/pgtap.ts'
import { withScratchDatabase } from '../../scripts/db/scratch.ts'
import { checksum, readRelease } from '../../scripts/guardrails/released.ts'
import { localCli, ROOT } from '../../scripts/stack/project.ts'
import { startRealtime } from '../../scripts/stack/realtime.ts'
import { readInventory } from '../../src/cli/doctor/inventory.ts'
import { realtimeFindings } from '../../src/cli/doctor/realtime.ts'
import { withClient } from '../../src/cli/environment/database.ts'

const OLDER_AND_UNUSED = { autoExpose: true, realtime: false }
const release = readRelease(ROOT)
const guarded = (name) => readFileSync(join(ROOT, 'supabase/migrations', name), 'utf8')
const unguarded = (name) =>
  guarded(name)
    .replace(/^-- Guard:.*?^-- End of guard\.\n/gms, '')
    .replace(/\n;\n$/, ';\n')
const rows = async (db, text) => [await db.query(text)].flat().at(-1).rows
const BUCKETS =
  'select id, name, public, file_size_limit, allowed_mime_types from storage.buckets order by id'
const TEAMS = '20261221000400_teams.sql'
const ARCHIVE = '20261221000500_archive.sql'

async function undone(db, work) {
  await db.query('begin')
  try {
    return await work()
  } finally {
    await db.query('rollback')
  }
}

test('a new table gets the grants that hosted gives it, by the age of the project', async () => {
  const grants = (url) =>
    withClient(url, (db) =>
      rows(
        db,
        `create table public.t (id serial);
        select has_table_privilege('anon', 'public.t', 'select') as reads,
          has_table_privilege('anon', 'public.t', 'truncate') as truncates,
          has_sequence_privilege('anon', 'public.t_id_seq', 'usage') as counts`,
      ),
    )
  assert.deepEqual(await withScratchDatabase('empty', grants), [
    { reads: false, truncates: true, counts: false },
  ])
  assert.deepEqual(await withScratchDatabase('empty', grants, ROOT, { autoExpose: true }), [
    { reads: true, truncates: true, counts: true },
  ])
})

test('under older default privileges the migrations are still those of schemas/', () =>
  assertNoDrift(ROOT, { autoExpose: true }))

test('on an older project whose Realtime has never started', async (t) => {
  const check = async (url) => {
    await t.test('the pgTAP tests pass', async (t) => {
      const log = t.mock.method(console, 'log', () => {})
      const { passed, failed } = await runPgTap(url, ROOT)
      const printed = log.mock.calls.map((call) => call.arguments[0]).filter((line) => !line.startsWith('✔'))
      assert.equal(failed, 0, printed.join('\n'))
      assert.ok(passed > 700)
    })

    await t.test('doctor says that the policy is missing, until maintenance has made it', () =>
      withClient(url, async (db) => {
        const maintain = () => db.query('set local role service_role; select private.add_realtime_policy()')
        await maintain()
        assert.match((await realtimeFindings(db))[0].problem, /never started/)
        await startRealtime(Number(new URL(url).port))
        assert.match((await realtimeFindings(db))[0].problem, /no policy/)
        await maintain()
        await maintain()
        assert.deepEqual(await realtimeFindings(db), [])
        const policy = async () =>
          (await readInventory(db)).filter(({ parent }) => parent === 'realtime.messages')
        const late = await policy()
        const released = /^create policy [^\n]* on realtime\.messages.*?;$/ms.exec(
          unguarded('20261221000000_schema.sql'),
        )
        await db.query(`drop ${late[0].name}; ${released[0]}`)
        assert.deepEqual(late, await policy())
      }),
    )

    await t.test('db reset runs over the buckets that it keeps', async () => {
      const before = await withClient(url, (db) => rows(db, BUCKETS))
      await localCli(['db', 'reset', `--remote=${url}`, '--yes', '--no-seed'], ROOT)
      assert.deepEqual(await withClient(url, (db) => rows(db, BUCKETS)), before)
      assert.deepEqual(await withClient(url, realtimeFindings), [])
    })
  }
  await withScratchDatabase('seeded', check, ROOT, OLDER_AND_UNUSED)
})

test('the guards of the released migrations', (t) =>
  withScratchDatabase('empty', (url) =>
    withClient(url, async (db) => {
      await t.test('are all that was changed in them', () => {
        assert.equal(Object.keys(release.guarded).length, 2)
        for (const name of Object.keys(release.guarded))
          assert.equal(checksum(unguarded(name)), release.migrations[name])
      })

      await t.test('change nothing where they had succeeded', async () => {
        const built = (read) =>
          undone(db, async () => {
            for (const name of Object.keys(release.migrations).sort()) {
              if (name <= ARCHIVE) await db.query(read(name))
            }
            const settings = await rows(db, 'select * from private.settings order by name')
            return [await readInventory(db), await rows(db, BUCKETS), settings]
          })
        assert.deepEqual(await built(guarded), await built(unguarded))
      })

      await db.query(
        'create schema private; create table private.settings (name text, value jsonb, description text)',
      )
      const pushOver = (existing) =>
        undone(db, async () => {
          await db.query(`${existing}; ${guarded(TEAMS)} ${guarded(ARCHIVE)}`)
          return rows(db, BUCKETS)
        })
      const bucket = (id, isPublic = false) =>
        `insert into storage.buckets (id, name, public) values ('${id}', '${id}', ${isPublic})`
      const file = (id, name) => `insert into storage.objects (bucket_id, name) values ('${id}', '${name}')`
      const ours = `${unguarded(TEAMS)} ${unguarded(ARCHIVE)}`

      await t.test('run over buckets of ours, and keep their limits', async () => {
        const fresh = await pushOver('')
        assert.deepEqual(await pushOver(bucket('archives')), fresh)
        assert.deepEqual(
          await pushOver(`${ours} delete from storage.buckets where id <> 'screenshots'`),
          fresh,
        )
        const used = await pushOver(`${ours} update storage.buckets set file_size_limit = 9;
          ${file('archives', 'operation_logs/2026-04/success/000001.parquet')};
          ${file('screenshots', `${crypto.randomUUID()}/a.png`)}`)
        assert.deepEqual(
          used.map((each) => each.file_size_limit),
          ['9', '9', '9'],
        )
      })

      await t.test("refuse another app's bucket by its name", async () => {
        for (const [name, existing] of [
          ['archives', bucket('archives', true)],
          ['archives', `${bucket('archives')}; ${file('archives', 'invoices/2025.zip')}`],
          [
            'archives',
            `${bucket('archives')}; create policy theirs on storage.objects using (bucket_id = 'archives')`,
          ],
          ['screenshots', bucket('screenshots')],
          ['review-photos', bucket('review-photos', true)],
        ]) {
          await assert.rejects(
            pushOver(existing),
            new RegExp(`bucket "${name}", which seems to belong to another app`),
          )
        }
      })
    }),
  ))
