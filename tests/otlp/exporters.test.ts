import assert from 'node:assert/strict'
import { describe, test } from 'node:test'
import { SpanStatusCode } from '@opentelemetry/api'
import { OTLPLogExporter as JsonLogExporter } from '@opentelemetry/exporter-logs-otlp-http'
import { OTLPLogExporter as ProtobufLogExporter } from '@opentelemetry/exporter-logs-otlp-proto'
import { OTLPTraceExporter as JsonTraceExporter } from '@opentelemetry/exporter-trace-otlp-http'
import { OTLPTraceExporter as ProtobufTraceExporter } from '@opentelemetry/exporter-trace-otlp-proto'
import { resourceFromAttributes } from '@opentelemetry/resources'
import { LoggerProvider } from '@opentelemetry/sdk-logs'
import { TracerProvider } from '@opentelemetry/sdk-trace'
import { testStack } from '../support/stack.ts'
import { createTenant } from '../support/tenant.ts'

const SECOND = Math.floor(Date.now() / 1000) - 60
const WITH_MICROSECONDS = new Date(SECOND * 1000).toISOString().replace('.000Z', '.123456+00:00')
const idle = { forceFlush: async () => {}, shutdown: async () => {}, onStart() {} }

/** Exports the same records twice, as a retry after a lost reply does. */
async function exportTwice(Exporter, signal, compression, records) {
  const { url, secretKey } = await testStack()
  const exporter = new Exporter({
    url: `${url}/functions/v1/ingest/v1/${signal}`,
    headers: { apikey: secretKey },
    compression,
  })
  for (const _ of [1, 2]) {
    assert.deepEqual(await new Promise((resolve) => exporter.export(records, resolve)), { code: 0 })
  }
  await exporter.shutdown()
}

function assertHas(actual, expected) {
  assert.deepEqual(Object.fromEntries(Object.keys(expected).map((key) => [key, actual[key]])), expected)
}

for (const [encoding, TraceExporter, LogExporter, compression] of [
  ['JSON', JsonTraceExporter, JsonLogExporter, 'none'],
  ['gzipped protobuf', ProtobufTraceExporter, ProtobufLogExporter, 'gzip'],
]) {
  describe(`the official exporters, in ${encoding}`, () => {
    test('spans become entries, once', async () => {
      const { ops, accountId } = await createTenant()
      const spans = []
      const resource = resourceFromAttributes({ 'reviewops.account.id': accountId })
      const spanProcessors = [{ ...idle, onEnd: (span) => spans.push(span) }]
      const tracer = new TracerProvider({ resource, spanProcessors }).getTracer('scraper')

      const login = tracer.startSpan('log in', { startTime: [SECOND, 123_456_789] })
      login.setAttributes({
        'reviewops.operation.type': 'CHECK_LOGIN',
        'reviewops.proxy': 'http://me:hunter2@proxy.example:8080',
        'reviewops.auth.type': '2FA',
        'reviewops.retry.count': 2,
        'reviewops.error.type': 'AUTH_REQUIRED',
        'http.response.status_code': 401,
        'user_agent.original': 'Scraper/1.0 🍞',
      })
      login.recordException(new Error('The session expired'))
      login.setStatus({ code: SpanStatusCode.ERROR })
      login.end([SECOND + 1, 373_456_789])
      tracer.startSpan('fetch', { attributes: { 'reviewops.operation.type': 'GET_REVIEWS' } }).end()
      tracer.startSpan('a span of some library').end()
      await exportTwice(TraceExporter, 'traces', compression, spans)

      const [fetched, failed, ...others] = (await ops.logs.list()).items
      assert.deepEqual(others, [])
      assertHas(fetched, { operationType: 'GET_REVIEWS', status: 'SUCCESS', errorMessage: null })
      assertHas(failed, {
        status: 'FAILED',
        createdAt: WITH_MICROSECONDS,
        executionTimeMs: 1250,
        errorType: 'AUTH_REQUIRED',
        errorCode: '401',
        errorMessage: 'The session expired',
        retryCount: 2,
        userAgent: 'Scraper/1.0 🍞',
      })
      assert.match(failed.proxyUsed, /^(http:\/\/)?proxy.example:8080$/)
      assertHas((await ops.accounts.get(accountId)).session, { totalLoginCount: 1, authType: '2FA' })
    })

    test('log records become entries, once, and twins stay two', async () => {
      const { ops, accountId } = await createTenant()
      const records = []
      const processors = [{ ...idle, onEmit: (record) => records.push(record) }]
      const logger = new LoggerProvider({ processors }).getLogger('scraper')
      const attributes = { 'reviewops.account.id': accountId, 'reviewops.operation.type': 'ADD_REPLY' }

      for (const _ of [1, 2])
        logger.emit({ timestamp: [SECOND + 1, 0], severityNumber: 9, body: 'Replied', attributes })
      logger.emit({
        timestamp: [SECOND, 123_456_789],
        severityNumber: 17,
        body: 'No reply box',
        attributes: {
          ...attributes,
          'reviewops.duration_ms': 12.7,
          'reviewops.request.payload': { password: 'hunter2', offsets: [-1, 2], draft: true },
        },
      })
      await exportTwice(LogExporter, 'logs', compression, records)

      const { items } = await ops.logs.list()
      assert.deepEqual(
        items.map((log) => log.status),
        ['SUCCESS', 'SUCCESS', 'FAILED'],
      )
      assertHas(items[2], {
        createdAt: WITH_MICROSECONDS,
        errorMessage: 'No reply box',
        executionTimeMs: 13,
        requestPayload: { password: '[REDACTED]', offsets: [-1, 2], draft: true },
      })
    })
  })
}
