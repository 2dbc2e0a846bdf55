import assert from 'node:assert/strict'
import { describe, test } from 'node:test'
import { reviewops } from '../../support/cli.ts'
import { sql, testStack } from '../../support/stack.ts'
import { runOnOwnStack } from './fixture.ts'

runOnOwnStack()

/** The documented signatures of pg_cron, pg_net and Vault, which the local Postgres lacks. They only keep notes. */
const STAND_INS = `
  create schema cron;
  create table cron.job (jobid bigserial, jobname text unique, schedule text, command text, active boolean default true);
  create table cron.job_run_details (runid bigserial, jobid bigint, status text, start_time timestamptz);
  create function cron.schedule(job_name text, schedule text, command text) returns bigint language sql as $$
    insert into cron.job (jobname, schedule, command) values ($1, $2, $3)
    on conflict (jobname) do update set schedule = $2, command = $3 returning jobid $$;
  create function cron.unschedule(job_id bigint) returns boolean language sql as $$
    delete from cron.job where jobid = $1 returning true $$;
  create schema net;
  create table net.http_request_queue (id bigserial, url text, headers jsonb, body jsonb);
  create function net.http_post(
    url text, body jsonb default '{}', params jsonb default '{}', headers jsonb default '{}', timeout_milliseconds integer default 5000
  ) returns bigint language sql as $$
    insert into net.http_request_queue (url, headers, body) values (url, headers, body) returning id $$;
  create schema vault;
  create table vault.secrets (id uuid default gen_random_uuid(), name text unique, secret text);
  create view vault.decrypted_secrets as select name, secret as decrypted_secret from vault.secrets;
  create function vault.create_secret(new_secret text, new_name text default null) returns uuid language sql as $$
    insert into vault.secrets (secret, name) values ($1, $2) returning id $$;
  create function vault.update_secret(secret_id uuid, new_secret text default null) returns void language sql as $$
    update vault.secrets set secret = $2 where id = $1 $$`

async function schedule(action, env = {}) {
  return reviewops(['schedule', action, '--json'], { SUPABASE_DB_URL: (await testStack()).dbUrl, ...env })
}

/** Runs a job's command as pg_cron would, sends what it queued as pg_net would, and returns the replies. */
async function fire(name) {
  const [{ command }] = await sql('select command from cron.job where jobname = $1', [`reviewops-${name}`])
  await sql(command)
  const replies = []
  for (const { url, headers, body } of await sql('delete from net.http_request_queue returning *')) {
    const response = await fetch(url, { method: 'POST', headers, body: JSON.stringify(body) })
    assert.equal(response.status, 200)
    replies.push(await response.json())
  }
  return replies
}

describe('the schedule', () => {
  test('names the extension that a database lacks', async () => {
    const { code, stderr } = await schedule('install')
    assert.equal(code, 1)
    assert.match(stderr, /no pg_cron/)
  })

  test('can be installed again with a new key, which only Vault holds', async () => {
    await sql(STAND_INS)
    await sql(
      "select cron.schedule('theirs', '* * * * *', ''), cron.schedule('reviewops-retired', '* * * * *', '')",
    )
    assert.equal((await schedule('install', { SUPABASE_SECRET_KEY: "sb_secret_o'ld" })).code, 0)
    const { jobs } = JSON.parse((await schedule('install')).stdout)
    assert.equal(jobs.length, 4)
    assert.equal(jobs.find(({ name }) => name === 'reviewops-daily').schedule, '0 3 * * *')
    assert.equal((await sql("select from cron.job where command like '%sb_secret%'")).length, 0)
  })

  test('calls the function, and calls again until the work is done', async () => {
    const [{ jobs }] = await fire('each-minute')
    assert.deepEqual(Object.keys(jobs), ['alerts', 'shipping'])

    await sql(
      "select private.create_log_partitions(current_date - days) from unnest('{300, 360}'::integer[]) days",
    )
    let [reply] = await fire('daily')
    assert.equal(reply.done, false)
    while (!reply.done) [reply] = await fire('until-done')
    assert.deepEqual(await fire('until-done'), [])
    assert.equal((await sql("select from private.archives where phase = 'stored'")).length, 4)
    const { runs } = JSON.parse((await schedule('show')).stdout)
    assert.ok(runs[0].jobs === null && runs[0].calls > 1)
  })

  test("trims its own history and removes its own jobs, never another's", async () => {
    await sql(
      "insert into cron.job_run_details (jobid, start_time) select jobid, now() - interval '3 days' from cron.job",
    )
    await fire('trim-history')
    assert.equal((await sql('select from cron.job_run_details')).length, 1)
    assert.equal(JSON.parse((await schedule('remove')).stdout).removed.length, 4)
    assert.deepEqual(await sql('select jobname from cron.job'), [{ jobname: 'theirs' }])
    assert.deepEqual(await sql('select from vault.secrets'), [])
  })
})
