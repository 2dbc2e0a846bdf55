import assert from 'node:assert/strict'
import { test } from 'node:test'
import { recognizePage } from './recognize-page.ts'

const shell = (markup) =>
  `<html><head><title>Shop</title></head><body><div id="app"></div>${markup}</body></html>`

const ORDINARY = {
  "keeps its challenge's token in its address": {
    body: shell('<link rel="canonical" href="https://a.test/shop?__cf_chl_tk=abc">'),
  },
  "carries Akamai's waiting script": {
    body: shell('<script src="/_sec/cp_challenge/sec-cpt-4-1.js"></script><div id="sec-overlay"></div>'),
  },
  "links to the address that Akamai's check left": { body: shell('<a href="/shop?bm-verify=AAQ">Shop</a>') },
  'is paged by a cursor and has a login form': {
    url: 'https://a.test/reviews?next=c2Vjb25k',
    body: shell('<input type="password">'),
  },
  'is down and loads reCAPTCHA v3': {
    status: 503,
    body: shell('<script src="https://www.google.com/recaptcha/api.js?render=6Lc"></script>'),
  },
}

for (const [name, reply] of Object.entries(ORDINARY)) {
  test(`a page that ${name} is no wall`, () => assert.equal(recognizePage(reply), undefined))
}

test('the walls that those pages resemble are still known', () => {
  const walls = [
    { body: shell('<form id="challenge-form" action="/?__cf_chl_f_tk=abc"></form>') },
    { body: shell('<iframe id="sec-cpt-if" provider="crypto"></iframe>') },
    { status: 428, body: '{"sec-cp-challenge":"true","provider":"crypto"}' },
    { body: `<meta http-equiv="refresh" content="5; URL='/shop?bm-verify=AAQ'">` },
    { status: 503, body: shell('<script src="https://www.google.com/recaptcha/api.js"></script>') },
  ]
  for (const reply of walls) assert.equal(recognizePage(reply)?.type, 'CAPTCHA', reply.body)
  const login = { url: 'https://a.test/enter?next=%2Freviews', body: shell('<input type="password">') }
  assert.equal(recognizePage(login)?.type, 'AUTH_REQUIRED')
})
