import assert from 'node:assert/strict'
import { randomBytes } from 'node:crypto'
import { test } from 'node:test'
import { startStack } from '../../scripts/stack/index.ts'
import { signUp } from '../support/people.ts'
import { adoptStack, anonClient, secretClient, sql } from '../support/stack.ts'
import { tempProject } from '../support/temp-project.ts'

const PNG = { contentType: 'image/png' }
const BUCKET = 'photos'

const project = tempProject({
  'supabase/migrations/20260101000000_photos.sql': `
    insert into storage.buckets (id, name, file_size_limit, allowed_mime_types)
    values ('photos', 'photos', 1000, '{image/*}');
    create policy "People keep photos in their own folder" on storage.objects to authenticated
    using (bucket_id = 'photos' and (storage.foldername(name))[1] = (select auth.uid())::text);`,
})
adoptStack(await startStack({ dir: project.stackDir(), project: project.path }))

const [owner, stranger] = await Promise.all([signUp(), signUp()])
const own = owner.supabase.storage.from(BUCKET)
const bytesOf = async (body) => Buffer.from(await body.arrayBuffer())

test('a file is uploaded, downloaded, replaced only on request, and removed', async () => {
  const [path, first, second] = [`${owner.userId}/a b.png`, randomBytes(1000), randomBytes(10)]
  assert.equal((await own.upload(path, first, PNG)).error, null)
  assert.notEqual((await own.upload(path, second, PNG)).error, null)
  const { data } = await own.download(path)
  assert.deepEqual([await bytesOf(data), data.type], [first, 'image/png'])
  assert.equal(
    (await own.upload(path, new Blob([second], { type: 'image/png' }), { upsert: true })).error,
    null,
  )
  assert.deepEqual(await bytesOf((await own.download(path)).data), second)
  assert.equal((await own.remove([path])).data.length, 1)
  assert.equal((await own.download(path)).data, null)
})

test("a file's size and type can be read in SQL", async () => {
  const path = `${owner.userId}/sized.png`
  await own.upload(path, 'abc', { ...PNG, metadata: { shop: 'bakery' } })
  const rows = await sql(
    `select metadata -> 'size' as size, metadata ->> 'mimetype' as type, user_metadata ->> 'shop' as shop
    from storage.objects where name = $1`,
    [path],
  )
  assert.deepEqual(rows, [{ size: 3, type: 'image/png', shop: 'bakery' }])
})

test("a list names a folder's direct children", async () => {
  const folder = `${owner.userId}/list`
  for (const name of ['/b.png', '/c.png', '/a/1.png', '/a/2.png', 'ing.png'])
    await own.upload(folder + name, 'x', PNG)
  const names = async (options) => (await own.list(folder, options)).data.map(({ name }) => name)
  assert.deepEqual(await names(), ['a', 'b.png', 'c.png'])
  assert.deepEqual(await names({ limit: 1, offset: 1 }), ['b.png'])
  assert.deepEqual(await names({ search: 'c' }), ['c.png'])
})

test("the bucket's size and type limits hold, for a signed upload too", async () => {
  const path = `${owner.userId}/limits.png`
  const { token } = (await own.createSignedUploadUrl(path)).data
  const uploads = [
    (...file) => own.upload(path, ...file),
    (...file) => own.uploadToSignedUrl(path, token, ...file),
  ]
  for (const upload of uploads) {
    assert.equal((await upload(randomBytes(1001), PNG)).error?.statusCode, '413')
    assert.equal((await upload('x', { contentType: 'text/html' })).error?.statusCode, '415')
  }
})

test('policies keep everyone else out of a folder', async () => {
  const path = `${owner.userId}/private.png`
  await own.upload(path, 'mine', PNG)
  for (const client of [stranger.supabase, anonClient()]) {
    const files = client.storage.from(BUCKET)
    assert.equal((await files.download(path)).data, null)
    assert.equal((await files.createSignedUrl(path, 60)).data, null)
    assert.equal((await files.createSignedUploadUrl(`${owner.userId}/planted.png`)).data, null)
    assert.equal((await files.upload(path, 'theirs', { ...PNG, upsert: true })).data, null)
    assert.deepEqual((await files.list(owner.userId)).data ?? [], [])
    assert.deepEqual((await files.remove([path])).data ?? [], [])
  }
  assert.equal(await (await secretClient().storage.from(BUCKET).download(path)).data.text(), 'mine')
})

test('signed URLs work with no session, and only for their own path', async () => {
  const [path, content] = [`${owner.userId}/signed.png`, randomBytes(100)]
  const { token } = (await own.createSignedUploadUrl(path)).data
  const visitor = anonClient().storage.from(BUCKET)
  assert.equal((await visitor.uploadToSignedUrl(`${path}.other`, token, content, PNG)).data, null)
  assert.equal((await visitor.uploadToSignedUrl(path, token, content, PNG)).error, null)
  const { signedUrl } = (await own.createSignedUrl(path, 60)).data
  assert.deepEqual(await bytesOf(await fetch(signedUrl)), content)
  const [listed] = (await own.createSignedUrls([path], 60)).data
  assert.deepEqual(await bytesOf(await fetch(listed.signedUrl)), content)
  assert.equal((await fetch(signedUrl.replace('signed.png', 'private.png'))).ok, false)
})
