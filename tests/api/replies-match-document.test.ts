import assert from 'node:assert/strict'
import { spawnSync } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { test } from 'node:test'
import { replyChecker } from '../support/reply-checker.ts'
import { createTenant, ingest } from '../support/tenant.ts'

const problemOf = replyChecker(readFileSync(new URL('../../docs/openapi.json', import.meta.url), 'utf8'))

test('a missing, extra or mistyped field of a reply is caught, at any depth', async () => {
  const { ops, accountId, entry } = await createTenant()
  await ingest([entry({ operationType: 'CHECK_LOGIN' })])
  const account = await ops.accounts.get(accountId)
  const check = (body, status = 200) =>
    problemOf({ method: 'GET', path: `/api/accounts/${accountId}`, status, body })
  const withSession = (fields) => ({ ...account, session: { ...account.session, ...fields } })

  assert.equal(check(account), undefined)
  assert.match(check({ ...account, platform: undefined }), /required property 'platform'/)
  assert.match(check(withSession({ mood: 'good' })), /reply\/session must NOT have additional.*mood/)
  assert.match(check(withSession({ totalLoginCount: '1' })), /totalLoginCount must be integer/)
  assert.match(check({ ...account, createdAt: 'today' }), /createdAt must match format/)
  assert.match(check({ error: 'gone' }, 404), /reply\/error must be object/)
  assert.match(check(account, 201), /no JSON is declared for 201/)
})

test('a wrong reply ends a test file even when its caller catches every error', () => {
  const program = `
    import { createServer } from 'node:http'
    import { checkReplies } from '${new URL('../support/check-replies.ts', import.meta.url)}'
    const server = createServer((_, reply) => reply.setHeader('content-type', 'application/json').end('{}'))
    await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve).unref())
    const url = 'http://127.0.0.1:' + server.address().port
    checkReplies(() => url)
    await fetch(url + '/functions/v1/api/lookups').catch(() => {})
    server.closeAllConnections()`
  const { status, stderr } = spawnSync(process.execPath, ['--input-type=module', '--eval', program], {
    encoding: 'utf8',
  })
  assert.match(stderr, /GET \/api\/lookups \(200\) is not as docs\/openapi.json says: .*'platforms'/)
  assert.equal(status, 1)
})
