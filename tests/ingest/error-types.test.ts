import assert from 'node:assert/strict'
import { test } from 'node:test'
import { createTenant, request } from '../support/tenant.ts'

const post = (path, body) =>
  request(path, {
    method: 'POST',
    body: JSON.stringify(body),
    headers: { 'content-type': 'application/json' },
  })

async function storedInOrder(ops) {
  const { items } = await ops.logs.list()
  return items.toSorted((a, b) => a.resourceId.localeCompare(b.resourceId))
}

test('a failure with no type gets one from its code, message and proxy', async () => {
  const { ops, organizationId } = await createTenant()
  const cases = [
    [{ errorCode: 429 }, 'RATE_LIMIT'],
    [
      { errorMessage: '503 Server Error: Service Unavailable for url: https://a.test/captcha' },
      'SERVER_ERROR',
    ],
    [{ errorMessage: 'connect ECONNREFUSED 10.0.0.1:8000', proxyUsed: 'u:p@10.0.0.1:8000' }, 'PROXY'],
    [{ errorMessage: 'Timed out', errorType: 'MY_OWN' }, 'MY_OWN'],
    [{ errorMessage: 'list index out of range' }, 'UNKNOWN'],
    [{ errorMessage: 'Timed out once', status: 'SUCCESS' }, null],
    [{}, null],
  ]
  const shared = { organizationId, platform: 'platform-a', operationType: 'GET_REVIEWS', status: 'FAILED' }
  await post(
    'ingest/logs',
    cases.map(([fields], index) => ({ ...shared, resourceId: `${index}`, ...fields })),
  )

  assert.deepEqual(
    (await storedInOrder(ops)).map((log) => log.errorType),
    cases.map(([, type]) => type),
  )
})

test("over OTLP an exception's class is the code, and helps to find the type", async () => {
  const { ops, organizationId } = await createTenant()
  const cases = [
    [{ 'exception.type': 'httpx.ReadTimeout' }, 'TIMEOUT', 'httpx.ReadTimeout'],
    [{ 'exception.type': 'ValueError', 'exception.message': 'no rating' }, 'UNKNOWN', 'ValueError'],
    [{ 'exception.type': 'ProxyError', 'http.response.status_code': '403' }, 'PROXY', '403'],
    [
      { 'exception.type': 'RetryError', 'exception.stacktrace': 'TunnelError: refused' },
      'PROXY',
      'RetryError',
    ],
    [{ 'error.type': '404' }, 'NOT_FOUND', '404'],
    [{ 'error.type': 'ECONNRESET' }, 'NETWORK', 'ECONNRESET'],
    [{ 'error.type': 'REVIEW_DELETED' }, 'REVIEW_DELETED', 'REVIEW_DELETED'],
  ]
  const logRecords = cases.map(([own], index) => ({
    timeUnixNano: `${Date.now()}000000`,
    severityText: 'ERROR',
    attributes: Object.entries({
      'reviewops.organization.id': organizationId,
      'reviewops.platform': 'platform-a',
      'reviewops.operation.type': 'GET_REVIEWS',
      'reviewops.resource.id': `${index}`,
      ...own,
    }).map(([key, stringValue]) => ({ key, value: { stringValue } })),
  }))
  await post('ingest/v1/logs', { resourceLogs: [{ scopeLogs: [{ logRecords }] }] })

  assert.deepEqual(
    (await storedInOrder(ops)).map((log) => [log.errorType, log.errorCode]),
    cases.map(([, ...stored]) => stored),
  )
})
