// A large organization's history, stored by the first release, gets rollups of its own from the migrations.
import assert from 'node:assert/strict'
import { readFileSync } from 'node:fs'
import { basename } from 'node:path'
import { test } from 'node:test'
import { createFleet, withDatabase } from '../../../scripts/bench/fleet.ts'
import { withScratchDatabase } from '../../../scripts/db/scratch.ts'
import { ROOT, sqlFiles } from '../../../scripts/stack/project.ts'

const RELEASE = '20261221000800'
const DAY = `(date_trunc('day', now()) - $2::integer * interval '1 day')`

const INGEST = `
  select private.ingest_logs(array(
    select jsonb_populate_record(null::private.log_entry, jsonb_build_object(
      'index', n, 'id', gen_random_uuid(), 'account_id', $1::uuid, 'created_at', ${DAY} + interval '86399 s' * n / $3,
      'operation_type', 'GET_REVIEWS', 'status', case when n % 2 = 0 then 'FAILED' else 'SUCCESS' end,
      'execution_time_ms', n % 900, 'proxy_used', 'p' || n % 3 || ':1'
    ))
    from generate_series(1, $3::integer) n
  ))`

const REPORTS = `
  select x.operation_type as name, x.total, x.failed, x.p95_ms from public.report_operations($1, $2, $3) x
  union all select x.proxy_used, x.total, x.failed, x.p95_ms from public.report_proxies($1, $2, $3) x
  order by 1`

test('stored history earns its rollups, and every report stays the same', () =>
  withScratchDatabase('empty', (url) =>
    withDatabase(url, async (db) => {
      const migrate = async (isWanted) => {
        for (const path of sqlFiles(ROOT, 'migrations')) {
          if (isWanted(basename(path).split('_')[0])) await db.query(readFileSync(path, 'utf8'))
        }
      }
      await migrate((version) => version <= RELEASE)
      const [accountId] = await createFleet(url, 1)
      for (const day of [
        [2, 8000],
        [3, 2000],
        [4, 100],
        [100, 4000],
      ])
        await db.query(INGEST, [accountId, ...day])

      // The oldest day's successes have left for the archive.
      await db.query(`
        select private.roll_up_organizations(current_date - 100, 'SUCCESS');
        delete from operation_logs where status = 'SUCCESS' and created_at < now() - interval '90 days';
        update private.log_partitions set state = 'archived' where status = 'SUCCESS' and month = date_trunc('month', current_date - 100)`)
      const [{ id }] = (await db.query('select id from organizations')).rows
      const range = [150, 1.6].map((days) => new Date(Date.now() - days * 86_400_000))
      const reports = async () => (await db.query(REPORTS, [...range, id])).rows
      const before = await reports()
      assert.ok(before[0].total > 6100)

      await migrate((version) => version > RELEASE)
      const days = await db.query(
        'select entries::integer, finest_grain::text from private.organization_days order by starts_at',
      )
      assert.deepEqual(days.rows.map(Object.values), [
        [4000, null],
        [100, null],
        [2000, '1 day'],
        [8000, '01:00:00'],
      ])
      assert.deepEqual(await reports(), before)
    }),
  ))
