import assert from 'node:assert/strict'
import { test } from 'node:test'
import { publicUrl } from './files.ts'

test('a signed URL moves to REVIEWOPS_PUBLIC_URL when that is set', () => {
  const signed = 'http://kong:8000/storage/v1/object/sign/screenshots/a.png?token=t'
  delete process.env.REVIEWOPS_PUBLIC_URL
  assert.equal(publicUrl(signed), signed)
  process.env.REVIEWOPS_PUBLIC_URL = 'http://127.0.0.1:54321/'
  assert.equal(publicUrl(signed), 'http://127.0.0.1:54321/storage/v1/object/sign/screenshots/a.png?token=t')
})
