import assert from 'node:assert/strict'
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { describe, test } from 'node:test'
import { scheduleFindings } from '../../../src/cli/doctor/schedule.ts'
import { withClient } from '../../../src/cli/environment/database.ts'
import { runCli } from '../../deploy/run-cli.ts'
import { reviewops } from '../../support/cli.ts'
import { CRON_STAND_INS } from '../../support/cron-stand-ins.ts'
import { eventually } from '../../support/eventually.ts'
import { sql, testStack } from '../../support/stack.ts'
import { runOnOwnStack } from './fixture.ts'

runOnOwnStack()

async function schedule(action, env = {}) {
  return reviewops(['schedule', action, '--json'], { SUPABASE_DB_URL: (await testStack()).dbUrl, ...env })
}

/** What 0.1.0 installed. */
const RELEASED_JOB = `select net.http_post(
  url := (select decrypted_secret from vault.decrypted_secrets where name = 'reviewops_project_url') || '/functions/v1/maintenance',
  headers := jsonb_build_object('Content-Type', 'application/json', 'apikey', (select decrypted_secret from vault.decrypted_secrets where name = 'reviewops_secret_key')),
  body := '{"jobs":["alerts","shipping"]}'::jsonb,
  timeout_milliseconds := 150000
)`

/** Runs a job's command as pg_cron would, and takes what it queued. */
async function queue(name) {
  const [{ command }] = await sql('select command from cron.job where jobname = $1', [`reviewops-${name}`])
  await sql(command)
  return (await sql('delete from net.http_request_queue returning *'))[0]
}

const send = ({ url, headers, body }, method = 'POST') =>
  fetch(url, { method, headers, body: method === 'GET' ? undefined : JSON.stringify(body) })

const firstRow = (query, values) =>
  eventually(async () => (await sql(query, values))[0] ?? assert.fail(query))

/** The run that a scheduled call joined, once the work behind the call has ended. */
async function runOf(response) {
  assert.equal(response.status, 202)
  const { runId, ...rest } = await response.json()
  assert.deepEqual(rest, {})
  const ended = 'select * from private.maintenance_runs where id = $1 and answered_at >= called_at'
  return firstRow(ended, [runId])
}

const fire = async (name) => runOf(await send(await queue(name)))

async function findings() {
  const { dbUrl } = await testStack()
  const all = await withClient(dbUrl, (db) => scheduleFindings(db, dbUrl))
  return all.map(({ rule, object, problem }) => `${rule}: ${object} ${problem}`).join('\n')
}

describe('the schedule', () => {
  test('names the extension that a database lacks', async () => {
    const { code, stderr } = await schedule('install')
    assert.equal(code, 1)
    assert.match(stderr, /no pg_cron/)
  })

  test('of the first release keeps working, and doctor advises renewing it', async () => {
    const { url, secretKey } = await testStack()
    await sql(CRON_STAND_INS)
    const secrets =
      "select vault.create_secret($1, 'reviewops_project_url'), vault.create_secret($2, 'reviewops_secret_key')"
    await sql(secrets, [url, secretKey])
    await sql("select cron.schedule('reviewops-each-minute', '* * * * *', $1)", [RELEASED_JOB])
    const reply = await (await send(await queue('each-minute'))).json()
    assert.deepEqual([reply.ok, Object.keys(reply.jobs)], [true, ['alerts', 'shipping']])
    assert.match(await findings(), /schedule_sends_secret_key/)
  })

  test('under `supabase start` calls the gateway by the name that the database knows', async (t) => {
    // Docker is not at hand, so a script on the PATH answers `supabase status`.
    const path = mkdtempSync(join(tmpdir(), 'reviewops-docker-'))
    t.after(() => rmSync(path, { recursive: true }))
    const status = JSON.stringify({ DB_URL: (await testStack()).dbUrl })
    writeFileSync(join(path, 'supabase'), `#!/bin/sh\necho '${status}'`, { mode: 0o755 })
    const { code, stderr } = await runCli({ path }, ['schedule', 'install', '--docker'], { PATH: path })
    assert.equal(code, 0, stderr)
    assert.deepEqual(await sql('select secret from vault.secrets'), [{ secret: 'http://kong:8000' }])
  })

  test('can be installed again, and leaves the secret key nowhere in the database', async () => {
    await sql(
      "select cron.schedule('theirs', '* * * * *', ''), cron.schedule('reviewops-retired', '* * * * *', '')",
    )
    const { jobs } = JSON.parse((await schedule('install')).stdout)
    assert.equal(jobs.length, 4)
    assert.equal(jobs.find(({ name }) => name === 'reviewops-daily').schedule, '0 3 * * *')
    const stored = [await sql('select * from cron.job, vault.secrets'), await queue('each-minute')]
    assert.doesNotMatch(JSON.stringify(stored), /sb_secret/)
    assert.doesNotMatch(await findings(), /schedule_sends_secret_key/)
  })

  test('sends a token that makes its own call, once, and opens nothing else', async () => {
    const call = await queue('each-minute')
    const token = call.headers['x-maintenance-token']
    const functions = `${(await testStack()).url}/functions/v1`
    const headers = { ...call.headers, apikey: token, authorization: `Bearer ${token}` }
    for (const route of [
      'GET maintenance/archives',
      'GET maintenance/setup',
      'PUT maintenance/archiving',
      'POST maintenance/restores',
      'GET api/logs',
      'POST ingest/logs',
      'GET metrics',
    ]) {
      const [method, path] = route.split(' ')
      assert.equal(
        (await send({ url: `${functions}/${path}`, headers, body: {} }, method)).status,
        401,
        route,
      )
    }
    assert.equal((await send({ ...call, body: { jobs: ['expiry'] } })).status, 401)
    assert.equal((await runOf(await send(call))).outcome, 'succeeded')
    assert.equal((await send(call)).status, 401)
  })

  test('is answered while its work is held up, which then goes on', async () => {
    const response = await withClient((await testStack()).dbUrl, async (db) => {
      await db.query('begin; lock table public.alerts')
      const response = await send(await queue('each-minute'))
      await firstRow("select from pg_locks where not granted and relation = 'public.alerts'::regclass")
      return response
    })
    assert.equal((await runOf(response)).outcome, 'succeeded')
  })

  test('is watched by doctor, for calls that are lost and for work that never ends', async () => {
    await sql("update private.maintenance_runs set called_at = now() - interval '3 minutes'")
    await queue('each-minute')
    assert.doesNotMatch(await findings(), /do not reach/)
    await sql("update private.maintenance_tokens set issued_at = now() - interval '1 minute'")
    assert.match(await findings(), /pg_cron sends its calls, but they do not reach/)

    await sql(
      "insert into private.maintenance_runs (jobs, started_at) values ('{alerts,shipping}', now() - interval '11 minutes')",
    )
    assert.match(await findings(), /maintenance_failed: .* no call has ended/)
    await fire('each-minute')
    assert.doesNotMatch(await findings(), /do not reach|maintenance_failed/)
  })

  test('calls the function, and calls again until the work is done', async () => {
    assert.deepEqual(Object.keys((await fire('each-minute')).results), ['alerts', 'shipping'])

    await sql(
      "select private.create_log_partitions(current_date - days) from unnest('{300, 360}'::integer[]) days",
    )
    let run = await fire('daily')
    assert.equal(run.outcome, 'running')
    while (run.outcome === 'running') run = await fire('until-done')
    assert.equal(await queue('until-done'), undefined)
    assert.equal((await sql("select from private.archives where phase = 'stored'")).length, 4)
    const { runs } = JSON.parse((await schedule('show')).stdout)
    assert.ok(runs[0].jobs === null && runs[0].calls > 1)
  })

  test("trims its own history and removes its own jobs, never another's", async () => {
    await sql(
      "insert into cron.job_run_details (jobid, start_time) select jobid, now() - interval '3 days' from cron.job",
    )
    await queue('trim-history')
    assert.equal((await sql('select from cron.job_run_details')).length, 1)
    assert.equal(JSON.parse((await schedule('remove')).stdout).removed.length, 4)
    assert.deepEqual(await sql('select jobname from cron.job'), [{ jobname: 'theirs' }])
    assert.deepEqual(await sql('select from vault.secrets'), [])
  })
})
