import assert from 'node:assert/strict'
import { after, test } from 'node:test'
import axios from 'axios'
import got from 'got'
import * as undici from 'undici'
import { classifyError } from '../../src/logger/index.ts'
import { startFailingSite } from './failing-site.ts'

const site = await startFailingSite()
after(site.stop)

const closed = `http://127.0.0.1:${site.closedPort}`
const viaProxy = () => ({ dispatcher: new undici.ProxyAgent(`http://127.0.0.1:${site.proxyPort}`) })
const throwing = new undici.Agent().compose(undici.interceptors.responseError())
const axiosProxy = (port) => ({ proxy: { protocol: 'http', host: '127.0.0.1', port } })

const CLIENTS = {
  fetch: async (url, ms) => {
    const response = await fetch(url, { signal: AbortSignal.timeout(ms) })
    if (!response.ok) throw new Error(`HTTP ${response.status}`)
    await response.text()
  },
  undici: async (url, ms) =>
    (await undici.request(url, { headersTimeout: ms, dispatcher: throwing })).body.text(),
  axios: (url, ms) => axios.get(url, { timeout: ms, proxy: false }),
  got: (url, ms) => got(url, { timeout: { request: ms }, retry: { limit: 0 } }),
}

const FAILURES = [
  ['no reply', `${site.url}/hang`, 'TIMEOUT'],
  ['a refused connection', closed, 'NETWORK'],
  ['a reset', `${site.url}/reset`, 'NETWORK'],
  ['half a body', `${site.url}/half`, 'NETWORK'],
  ['a failed TLS handshake', site.tlsUrl, 'NETWORK'],
  ['401', `${site.url}/401`, 'AUTH_REQUIRED'],
  ['403', `${site.url}/403`, 'AUTH_REQUIRED'],
  ['429', `${site.url}/429`, 'RATE_LIMIT'],
  ['504', `${site.url}/504`, 'TIMEOUT'],
  ['500 from a URL with misleading words', `${site.url}/500/captcha/proxy/timeout/429`, 'SERVER_ERROR'],
]

const CASES = [
  ...Object.entries(CLIENTS).flatMap(([client, get]) =>
    FAILURES.map(([what, url, type]) => [
      `${client}: ${what}`,
      () => get(url, url.endsWith('hang') ? 50 : 30_000),
      type,
    ]),
  ),
  ['undici: a tunnel refused', () => undici.request(site.tlsUrl, viaProxy()), 'PROXY'],
  ['undici fetch: a tunnel refused', () => undici.fetch(site.tlsUrl, viaProxy()), 'PROXY'],
  ['undici fetch: a proxy wants a password', () => undici.fetch(site.url, viaProxy()), 'PROXY'],
  ['axios: a proxy wants a password', () => axios.get(site.url, axiosProxy(site.proxyPort)), 'PROXY'],
  ['axios: a proxy is down', () => axios.get(site.url, axiosProxy(site.closedPort)), 'PROXY'],
  [
    'axios: a timeout signal',
    () => axios.get(`${site.url}/hang`, { signal: AbortSignal.timeout(50) }),
    'TIMEOUT',
  ],
  ['axios: a challenge page', () => CLIENTS.axios(`${site.url}/challenge`, 30_000), 'CAPTCHA'],
  ['got: a challenge page', () => CLIENTS.got(`${site.url}/challenge`, 30_000), 'CAPTCHA'],
  ['fetch: cancelled by the caller', () => fetch(site.url, { signal: AbortSignal.abort() }), 'UNKNOWN'],
]

for (const [name, fail, type] of CASES) {
  test(`${name} is ${type}`, async () => {
    await assert.rejects(fail, (error) => {
      assert.equal(classifyError(error), type, error)
      assert.equal(classifyError(new Error('could not fetch reviews', { cause: error })), type)
      return true
    })
  })
}
