import assert from 'node:assert/strict'
import { test } from 'node:test'
import { createReviewTenant } from '../support/reviews.ts'
import { anonClient } from '../support/stack.ts'
import { issueKey, join, PNG } from '../support/teams.ts'
import { ingest, request } from '../support/tenant.ts'

const tenant = await createReviewTenant()
const { ops, organizationId, accountId } = tenant
const AS_PNG = { contentType: 'image/png' }

async function download(url) {
  const response = await fetch(url)
  assert.equal(response.headers.get('content-type'), 'image/png')
  return Buffer.from(await response.arrayBuffer())
}

test("a scraper with a tenant key stores a screenshot, and the log entry's link opens it", async () => {
  const scraper = await issueKey(tenant)
  const { path } = await scraper.ops.files.uploadScreenshot(accountId, PNG)
  assert.ok(path.startsWith(`${organizationId}/${accountId}/`))
  await ingest([tenant.entry({ status: 'FAILED', screenshotPath: path })])

  const [entry] = (await ops.logs.list({ status: 'FAILED' })).items
  const { url } = await ops.files.screenshot(entry.screenshotPath)
  assert.deepEqual(await download(url), PNG)
  assert.equal((await ops.keys.get(scraper.id)).itemsThisMonth, 1)
  assert.equal((await fetch(url.split('?')[0])).ok, false, 'the URL is no good without its token')
})

test('photos from a member and from a worker are listed with their review alone', async () => {
  const [review, other] = await tenant.collect({}, {})
  const first = await ops.files.uploadPhoto(review.id, new Blob([PNG]))
  const second = await tenant.worker.files.uploadPhoto(review.id, PNG)

  const { items } = await ops.files.photos(review.id)
  assert.deepEqual(items.map((photo) => photo.path).sort(), [first.path, second.path].sort())
  assert.deepEqual([items[0].bytes, items[0].contentType], [PNG.length, 'image/png'])
  assert.deepEqual(await download(items[0].url), PNG)
  assert.deepEqual((await ops.files.photos(other.id)).items, [])
})

test('a signed upload URL takes one file, and no other type', async () => {
  const body = JSON.stringify({ accountId, ...AS_PNG })
  const { url } = await (await request('ingest/screenshots', { method: 'POST', body })).json()
  const put = async (type) =>
    (await fetch(url, { method: 'PUT', headers: { 'content-type': type }, body: PNG })).ok
  assert.deepEqual(
    [await put('text/html'), await put('image/png'), await put('image/png')],
    [false, true, false],
  )
})

test('the client says why a file is refused', async () => {
  const { uploadScreenshot } = tenant.worker.files
  await assert.rejects(uploadScreenshot(accountId, Buffer.from('<svg/>')), { code: 'UNSUPPORTED_IMAGE' })
  const large = Buffer.concat([PNG, Buffer.alloc(5 * 1024 * 1024)])
  await assert.rejects(uploadScreenshot(accountId, large), { code: 'UPLOAD_REFUSED', message: /size/i })
  await assert.rejects(ops.files.screenshot(`${organizationId}/none.png`), { status: 404 })
})

for (const bucket of ['screenshots', 'review-photos']) {
  test(`${bucket} is private, limited, and open to a team through supabase-js`, async () => {
    const asMember = (await join(tenant)).supabase.storage.from(bucket)
    const asOwner = tenant.owner.supabase.storage.from(bucket)
    const asVisitor = anonClient().storage.from(bucket)
    const path = `${organizationId}/direct/a.png`

    assert.ifError((await asMember.upload(path, PNG, AS_PNG)).error)
    assert.ok((await asMember.upload('a.png', PNG, AS_PNG)).error, 'outside the folder')
    assert.ok((await asMember.upload(`${path}.svg`, '<svg/>', { contentType: 'image/svg+xml' })).error)
    assert.ok((await asMember.upload(`${path}.big`, Buffer.alloc(5 * 1024 * 1024 + 1), AS_PNG)).error)
    assert.ok((await asOwner.upload(path, Buffer.from('x'), { ...AS_PNG, upsert: true })).error, 'replaced')
    assert.ok((await asVisitor.download(path)).error)
    assert.equal((await fetch(asVisitor.getPublicUrl(path).data.publicUrl)).ok, false)

    await asMember.remove([path])
    assert.deepEqual(Buffer.from(await (await asMember.download(path)).data.arrayBuffer()), PNG)
    await asOwner.remove([path])
    assert.ok((await asMember.download(path)).error)
  })
}

test("a worker with the secret key stores a review's photo, and the tenant sees it", async () => {
  const [review] = await tenant.collect({})
  const { path } = await tenant.worker.files.uploadPhoto(review.id, PNG)
  const { items } = await ops.files.photos(review.id)
  assert.deepEqual([items.length, items[0].path], [1, path])
  assert.deepEqual(await download(items[0].url), PNG)
})
