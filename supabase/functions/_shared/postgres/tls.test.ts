import assert from 'node:assert/strict'
import { X509Certificate } from 'node:crypto'
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { test } from 'node:test'
import { SUPABASE_ROOTS } from './supabase-roots.ts'
import { connectByAny, readRoots, routesTo, tlsOf } from './tls.ts'

const [ROOT] = SUPABASE_ROOTS
const PASSWORD = 'secret'
const at = (host) => `postgresql://postgres:${PASSWORD}@${host}`

for (const [host, root, mode] of [
  ['127.0.0.1:5432/postgres', ROOT, 'disable'],
  ['[::1]/postgres', undefined, 'disable'],
  ['LOCALHOST/postgres', undefined, 'disable'],
  ['/postgres?host=/var/run/postgresql', undefined, 'disable'],
  ['db:5432/postgres', undefined, 'prefer'],
  ['supabase_db_my-app:5432/postgres', undefined, 'prefer'],
  ['host.docker.internal:54322/postgres', undefined, 'prefer'],
  ['db.abcdefghijklmnopqrst.supabase.co/postgres', undefined, 'verify-full'],
  ['aws-1-eu-west-2.pooler.supabase.com:6543/postgres', undefined, 'verify-full'],
  ['db.example/postgres', undefined, 'require'],
  ['192.0.2.1/postgres', undefined, 'require'],
  ['[2001:db8::1]/postgres', undefined, 'require'],
  ['localhost.example/postgres', undefined, 'require'],
  ['localhost/postgres?host=db.example', undefined, 'require'],
  ['db.example/postgres', ROOT, 'verify-full'],
  ['db.example/postgres?sslmode=require', ROOT, 'verify-ca'],
  ['db.example/postgres?sslmode=verify-ca', undefined, 'verify-full'],
  ['db.example/postgres?sslrootcert=system', undefined, 'verify-full'],
  ['db.example/postgres?sslmode=disable', ROOT, 'disable'],
  ['localhost/postgres?ssl=true', undefined, 'require'],
  ['localhost/postgres?sslmode=no-verify', undefined, 'require'],
]) {
  test(`${host} ${root ? 'with' : 'without'} a root is ${mode}`, () =>
    assert.equal(tlsOf(at(host), root).mode, mode))
}

test("Supabase's roots are trusted for its hosts alone, and are those that it publishes", () => {
  assert.deepEqual(tlsOf(at('db.x.supabase.co/postgres?sslmode=require')).roots, SUPABASE_ROOTS)
  assert.deepEqual(tlsOf(at('db.x.supabase.co.example/postgres')).roots, [])
  const certificates = SUPABASE_ROOTS.map((pem) => new X509Certificate(pem))
  assert.ok(certificates.every((each) => each.verify(each.publicKey)))
  assert.deepEqual(
    certificates.map(({ fingerprint256 }) => fingerprint256.slice(0, 23)),
    ['80:70:25:AD:50:D4:ED:21', '5F:9B:77:95:1A:7A:A1:30'],
  )
})

test('a root is read however a settings file has bent its lines', () => {
  for (const lineEnd of ['\n', '\r\n', '\\n', ' ', '']) {
    assert.deepEqual(readRoots(SUPABASE_ROOTS.join('\n').replaceAll('\n', lineEnd)), SUPABASE_ROOTS)
  }
})

test("a root's file is read in UTF-8 or UTF-16, with text around the certificate", (t) => {
  const folder = mkdtempSync(join(tmpdir(), 'reviewops-root-'))
  t.after(() => rmSync(folder, { recursive: true }))
  for (const encoding of ['utf8', 'utf16le']) {
    writeFileSync(join(folder, 'root.crt'), `\uFEFFsubject=Société\r\n${ROOT}\r\n`, encoding)
    assert.deepEqual(readRoots(join(folder, 'root.crt')), [ROOT])
  }
})

test('a bad mode, root or URL is named, without the password', () => {
  for (const [url, root, message] of [
    [at('db.example?sslmode=required'), undefined, /sslmode=required\. Choose disable/],
    [at('db.example'), 'missing.crt', /missing\.crt, is no PEM text or file/],
    [at('db.example'), ROOT.slice(0, 300), /no whole PEM/],
    ['postgresql://postgres:secret#1@localhost', undefined, /Percent-encode/],
  ]) {
    assert.throws(
      () => tlsOf(url, root),
      (error) => message.test(error.message) && !error.message.includes('secret'),
    )
  }
})

test('only allow and prefer try the other way, and only when the server refuses the first', async () => {
  const outcome = (mode, refuse) =>
    connectByAny(routesTo(at(`db.example?sslmode=${mode}`)), async ({ ssl }) => {
      if (refuse(ssl)) throw new Error(refuse(ssl))
      return ssl ? 'encrypted' : 'plain'
    }).catch((error) => error.message)
  const noTls = (ssl) => ssl && 'The server does not support SSL connections'
  const onlyTls = (ssl) => !ssl && 'no pg_hba.conf entry for host "192.0.2.1", no encryption'
  assert.equal(await outcome('prefer', noTls), 'plain')
  assert.equal(await outcome('allow', onlyTls), 'encrypted')
  assert.match(await outcome('require', noTls), /add sslmode=disable/)
  assert.match(await outcome('disable', onlyTls), /use sslmode=require/)
  assert.equal(await outcome('prefer', (ssl) => ssl && 'wrong password'), 'wrong password')
})
