import assert from 'node:assert/strict'
import { describe, test } from 'node:test'
import { connectAs } from '../../scripts/stack/gateway/lite-connections.ts'
import { startStack } from '../../scripts/stack/index.ts'
import { eventually } from '../support/eventually.ts'
import { signUp } from '../support/people.ts'
import { adoptStack, anonClient, secretClient, sql } from '../support/stack.ts'
import { fixtureProject } from './fixture.ts'

const project = fixtureProject({
  'supabase/migrations/20260101000001_functions.sql': `
    create table public.ungranted (id int);
    create table public.documents (body jsonb);
    grant all on public.documents to service_role;
    create function public.numbers() returns table (n int) language sql as 'select generate_series(1, 1001)';
    create function public.timeout() returns text language sql as $$ select current_setting('statement_timeout') $$;
    create function public.echo(payload jsonb, names text[]) returns jsonb language sql
      return jsonb_build_object('payload', payload, 'names', names, 'type', jsonb_typeof(payload));
    create function public.slow() returns void language sql as 'select pg_sleep(30)';`,
})
const stack = adoptStack(await startStack({ dir: project.stackDir(), project: project.path }))

describe('the database', () => {
  test('is Postgres 17 or later with durable commits and statement statistics, and we are no superuser', async () => {
    const [found] = await sql(`
      select current_setting('server_version_num')::int >= 170000 as recent, current_setting('fsync') as fsync,
        current_setting('synchronous_commit') as commits, current_setting('is_superuser') as superuser,
        exists (select from pg_stat_statements) as statistics`)
    assert.deepEqual(found, { recent: true, fsync: 'on', commits: 'on', superuser: 'off', statistics: true })
  })

  test('auth.uid() reads the whole set of claims', async () => {
    const sub = crypto.randomUUID()
    const rows = await sql(`set local request.jwt.claims = '{"sub": "${sub}"}'; select auth.uid()`)
    assert.deepEqual(rows, [{ uid: sub }])
  })

  test("a migration cannot change Supabase's own tables", async () => {
    await assert.rejects(sql('alter table auth.users add column plan text'), { code: '42501' })
    await assert.rejects(sql('create index on storage.objects (owner)'), { code: '42501' })
  })

  test('realtime.send stores a private broadcast', async () => {
    await sql(`select realtime.send('{"n": 1}', 'raised', 'alerts')`)
    const rows = await sql('select topic, event, payload, private from realtime.messages')
    assert.deepEqual(rows, [{ topic: 'alerts', event: 'raised', payload: { n: 1 }, private: true }])
  })

  test('trigrams cover text that is not Latin', async () => {
    await sql('create extension pg_trgm with schema extensions')
    assert.notDeepEqual(await sql(`select show_trgm('맛있어요') as found`), [{ found: [] }])
  })
})

test('a connection that closes fails its own request, and one that was waiting gets another', async () => {
  const { driver } = connectAs(Number(new URL(stack.dbUrl).port), 'postgres')
  const close = async (reserved) => {
    const [{ pid }] = await reserved.unsafe('select pg_backend_pid() as pid')
    await sql('select pg_terminate_backend($1)', [pid])
  }
  const [first] = await Promise.all(Array.from({ length: driver.options.max }, () => driver.reserve()))
  const waiting = driver.reserve()
  await close(first)
  await close(await waiting)
  assert.throws(() => first.unsafe('rollback'), /was lost/)
})

test('a page of another origin can call REST, Auth and Storage, and read their errors', async () => {
  const origin = 'http://localhost:5173'
  for (const path of ['rest/v1/documents', 'auth/v1/token?grant_type=password', 'storage/v1/bucket']) {
    const preflight = await fetch(`${stack.url}/${path}`, {
      method: 'OPTIONS',
      headers: {
        origin,
        'access-control-request-method': 'POST',
        'access-control-request-headers': 'apikey',
      },
    })
    assert.equal(preflight.status, 204, path)
    assert.equal(preflight.headers.get('access-control-allow-headers'), 'apikey', path)
    const headers = { origin, apikey: stack.publishableKey }
    const refused = await fetch(`${stack.url}/${path}`, { method: 'POST', headers, body: '{}' })
    assert.equal(refused.ok, false, path)
    for (const answer of [preflight, refused]) {
      assert.equal(answer.headers.get('access-control-allow-origin'), '*', path)
    }
  }
})

test("Auth keeps a person's metadata as JSON, signs them in again and refreshes the session", async () => {
  const { auth } = anonClient()
  const credentials = { email: 'baker@example.com', password: 'long enough' }
  await auth.signUp({ ...credentials, options: { data: { name: 'Baker' } } })
  const rows = await sql(`select email from auth.users where raw_user_meta_data ->> 'name' = 'Baker'`)
  assert.deepEqual(rows, [{ email: credentials.email }])
  assert.notEqual((await auth.signInWithPassword({ ...credentials, password: 'a wrong one' })).error, null)
  assert.equal((await auth.signInWithPassword(credentials)).data.user.user_metadata.name, 'Baker')
  assert.equal((await auth.refreshSession()).error, null)
  assert.equal((await auth.signOut()).error, null)
})

describe('REST', () => {
  test('passes JSON and arrays to a function unchanged', async () => {
    const sent = { payload: { a: [1, 'b'] }, names: ['x', 'y,z'] }
    assert.deepEqual((await secretClient().rpc('echo', sent)).data, { ...sent, type: 'object' })
  })

  test('stores JSON objects, arrays, strings and numbers', async () => {
    for (const body of [{ a: [1] }, [1, 'a'], 'text', 12]) {
      const { data } = await secretClient().from('documents').insert({ body }).select().single()
      assert.deepEqual(data, { body })
    }
  })

  test('applies RLS, and leaves every grant as it was', async () => {
    const grants = () =>
      sql(`
        select oid, relacl::text as acl from pg_class union all select oid, nspacl::text from pg_namespace
        union all select oid, defaclacl::text from pg_default_acl order by 1`)
    const before = await grants()
    const { supabase, userId } = await signUp()
    await sql('update public.notes set author = $1 where id = 7', [userId])
    assert.deepEqual((await supabase.from('notes').select('id')).data, [{ id: 7 }])
    assert.equal((await anonClient().from('notes').select()).error.code, '42501')
    await supabase.storage.listBuckets()
    assert.deepEqual(await grants(), before)
  })

  test('gives a new table no grant, not even to the secret key', async () => {
    assert.equal((await secretClient().from('ungranted').select()).error.code, '42501')
  })

  test('does not expose other schemas', async () => {
    assert.equal((await secretClient().schema('auth').from('users').select()).error.code, 'PGRST106')
  })

  test('returns at most 1,000 rows, from a table or a function', async () => {
    assert.equal((await secretClient().from('notes').select()).data.length, 1000)
    assert.equal((await secretClient().rpc('numbers')).data.length, 1000)
  })

  test("has hosted's statement timeouts", async () => {
    const clients = [anonClient(), (await signUp()).supabase, secretClient()]
    const timeouts = await Promise.all(clients.map(async (client) => (await client.rpc('timeout')).data))
    assert.deepEqual(timeouts, ['3s', '8s', '8s'])
    assert.match((await anonClient().rpc('slow')).error.message, /statement timeout/)
  })

  test('refuses an update or a delete with no filter', async () => {
    assert.equal((await secretClient().from('notes').delete()).error.code, '21000')
    assert.equal((await secretClient().from('notes').update({ author: null })).error.code, '21000')
    assert.equal((await secretClient().from('notes').update({ author: null }).eq('id', 1)).error, null)
  })

  test('sees a table that is made while it runs', async () => {
    await sql('create table public.later as select 1 as id; grant select on public.later to anon')
    await eventually(async () =>
      assert.deepEqual((await anonClient().from('later').select()).data, [{ id: 1 }]),
    )
  })

  test('needs an API key', async () => {
    assert.equal((await fetch(`${stack.url}/rest/v1/notes`)).status, 401)
  })
})
