import assert from 'node:assert/strict'
import { describe, test } from 'node:test'
import { withScratchDatabase } from '../../../scripts/db/scratch.ts'
import { ROOT } from '../../../scripts/stack/project.ts'
import { driftFindings } from '../../../src/cli/doctor/drift.ts'
import { examine } from '../../../src/cli/doctor/examine.ts'
import { scheduleFindings } from '../../../src/cli/doctor/schedule.ts'
import { describeExamination } from '../../../src/cli/doctor/view.ts'
import { withClient } from '../../../src/cli/environment/database.ts'
import { reviewops } from '../../support/cli.ts'
import { sql, testStack } from '../../support/stack.ts'
import { tempProject } from '../../support/temp-project.ts'
import { request } from '../../support/tenant.ts'
import { runOnOwnStack } from '../archive/fixture.ts'

runOnOwnStack()

const elsewhere = tempProject().path
const summary = (findings) => findings.map(({ level, rule, object }) => `${level} ${rule} ${object}`)

async function doctor(...args) {
  const { code, stdout } = await reviewops(['doctor', '--json', ...args], {
    SUPABASE_DB_URL: (await testStack()).dbUrl,
  })
  return { code, ...JSON.parse(stdout) }
}

/** Outside a project's folder, which spares replaying the migrations. */
async function examineQuickly() {
  const { dbUrl } = await testStack()
  return withClient(dbUrl, (db) => examine(db, { dbUrl, project: elsewhere, slowMs: 60_000 }))
}

async function maintain(body = {}) {
  for (;;) {
    const reply = await (await request('maintenance', { method: 'POST', body: JSON.stringify(body) })).json()
    if (reply.done) return reply
  }
}

describe('doctor', () => {
  test('a new project lacks partitions and a schedule, and is sound once maintenance has run', async () => {
    const before = await examineQuickly()
    assert.equal(before.ok, true)
    const rules = new Set(before.findings.map(({ rule }) => rule))
    assert.deepEqual([...rules], ['partition_missing', 'schedule_not_running', 'drift_not_checked'])

    assert.equal((await maintain()).jobs.health.securityErrors, 0)
    await maintain({ jobs: ['alerts', 'shipping'] })
    const { code, findings, tables, budgets } = await doctor('--slow-ms', '60000')
    assert.deepEqual({ code, findings }, { code: 0, findings: [] })
    assert.ok(
      tables.find(({ name }) => name === 'public.operation_logs').bytes > 0,
      'partitions count for their parent',
    )
    assert.ok(!tables.some(({ name }) => name.startsWith('partitions.')))
    assert.ok(budgets[0].usedBytes > 1e6)
  })

  test('settings lists, changes and refuses', async () => {
    const changed = await reviewops(['settings', 'set', 'database_budget_mb', '1'])
    assert.equal(changed.stdout, 'database_budget_mb is now 1. It was 500.\n')
    assert.match((await reviewops(['settings'])).stdout, /^database_budget_mb = 1\n {4}Doctor/m)
    const wrongType = await reviewops(['settings', 'set', 'archive_paused', 'maybe'])
    assert.deepEqual(
      [wrongType.code, wrongType.stderr],
      [1, 'reviewops: archive_paused: must be true or false.\n'],
    )
    const wrongName = await reviewops(['settings', 'set', 'budget', '1', '--json'])
    assert.equal(JSON.parse(wrongName.stderr).error.code, 'SETTING_NOT_FOUND')
  })

  test('it finds each planted fault, says how to fix it, and fails', async () => {
    const [{ table_name: lost }] = await sql(
      'select table_name from private.log_partitions order by month desc limit 1',
    )
    await sql(`
      create table public.own_notes as select n, md5(n::text) as body from generate_series(1, 30000) n;
      create index own_notes_body_idx on public.own_notes (body);
      alter table public.shops add column motto text;
      drop index public.shops_platform_idx;
      grant delete on public.reviews to authenticated;
      alter function private.success_rate stable;
      drop table partitions.${lost};
      update private.maintenance_runs set called_at = now() - interval '2 days';
      select extensions.pg_stat_statements_reset()`)
    await sql('select pg_sleep(0.3)')

    const { code, ok, findings } = await doctor('--slow-ms', '250')
    assert.deepEqual({ code, ok }, { code: 1, ok: false })
    for (const expected of [
      'error table_without_rls public.own_notes',
      'warning foreign_key_without_index constraint shops_platform_fkey on public.shops',
      'warning schema_drift public.own_notes',
      'error schema_drift column public.shops.motto',
      'error schema_drift index public.shops_platform_idx',
      'error schema_drift grants on public.reviews',
      'error schema_drift function private.success_rate(numeric,numeric)',
      `error partition_lost partitions.${lost}`,
      'error schedule_not_running The daily maintenance',
      'error schedule_not_running The alerts job of each minute',
      'warning slow_query select pg_sleep($1)',
      'note unused_index public.own_notes_body_idx',
      'error budget Database',
    ]) {
      assert.ok(
        summary(findings).includes(expected),
        `${expected} is not in\n${summary(findings).join('\n')}`,
      )
    }
    assert.equal(findings.filter(({ rule }) => rule === 'schema_drift').length, 5)
    assert.ok(findings.every(({ remedy }) => remedy.length > 10))
  })

  test('maintenance raises alerts for them, and resolves those that are fixed', async () => {
    const openAfterRun = async () => {
      await maintain({ jobs: ['health'] })
      return (await sql('select distinct kind from public.alerts where resolved_at is null order by 1')).map(
        ({ kind }) => kind,
      )
    }
    assert.deepEqual(await openAfterRun(), ['DatabaseBudget', 'SecurityCheck'])
    await sql('alter table public.own_notes enable row level security')
    assert.deepEqual(await openAfterRun(), ['DatabaseBudget'])
  })

  test("a project's own conventions do not bury the rest, and a broken check does not stop it", async () => {
    const columns = Array.from({ length: 50 }, (_, i) => `"Field${i}" text`)
    await sql(
      `create schema crm; create table crm.people (${columns}); delete from private.settings where name = 'storage_budget_mb'`,
    )
    const text = describeExamination(await examineQuickly())
    assert.match(text, /NOTE name_against_conventions\n(.*\n){4} {2}and 47 more/)
    assert.match(text, /The check of the budgets could not run: .*storage_budget_mb/)
    assert.match(text, /ERROR partition_lost\n.*\n {4}Fix: /)
  })

  test('where there is pg_cron, a job that is missing, off or failing is an error, and so is a failed run', async () => {
    await sql(`
      create schema cron;
      create table cron.job (jobid int, jobname text, active boolean, schedule text, command text);
      insert into cron.job values (1, 'reviewops-daily', true), (2, 'reviewops-until-done', false), (3, 'reviewops-each-minute', true);
      create table cron.job_run_details as select 1 as runid, 3 as jobid, 'failed' as status;
      insert into private.maintenance_runs (outcome, results) values ('failed', '{"archive": {"error": "Storage is full"}}')`)
    const { dbUrl } = await testStack()
    const findings = await withClient(dbUrl, (db) => scheduleFindings(db, dbUrl))
    const text = findings.map(({ object, problem }) => `${object} ${problem}`).join('\n')
    assert.match(text, /until-done is turned off\n.*each-minute failed.*\n.*trim-history is not installed/)
    assert.match(text, /failed: archive: Storage is full/)
    assert.doesNotMatch(text, /reviewops-daily/)

    await sql(`update cron.job_run_details set status = 'succeeded'; delete from private.maintenance_runs`)
    const unanswered = await withClient(dbUrl, (db) => scheduleFindings(db, dbUrl))
    assert.ok(summary(unanswered).includes('error schedule_not_running pg_cron'))
  })

  test('it compares with a reference database, and with the migration history', async () => {
    const { dbUrl } = await testStack()
    const drift = async (project, reference) =>
      summary(await withClient(dbUrl, (db) => driftFindings(db, project, reference)))
    assert.deepEqual(await drift(elsewhere, dbUrl), [])
    const compare = async (url) =>
      assert.ok((await drift(elsewhere, url)).includes('error schema_drift column public.shops.motto'))
    await withScratchDatabase('schemas', compare)

    await sql(`update supabase_migrations.schema_migrations set version = '1' where name like '%budgets'`)
    assert.match((await drift(ROOT)).join(), /error migration_unknown 1_.*warning migration_pending \d+_/)
  })
})
