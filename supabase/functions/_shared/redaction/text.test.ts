import assert from 'node:assert/strict'
import { test } from 'node:test'
import * as fc from 'fast-check'
import { cleanLabel, cleanProxy, cleanText } from './index.ts'

const JWT = 'eyJhbGciOiJIUzI1NiJ9.eyJzdWIiOiIxIn0.c2lnbmF0dXJl'

const SECRETS = [
  ['GET https://a.test/r?token=abc123&page=2 failed', 'GET https://a.test/r?token=[REDACTED]&page=2 failed'],
  ['at https://a.test/?key=AIza1&sig=9f.', 'at https://a.test/?key=[REDACTED]&sig=[REDACTED].'],
  ['/cb?code=4/0AX4XfWh1234567890&state=x', '/cb?code=[REDACTED]&state=x'],
  ['/cb#access_token=abc&type=x', '/cb#access_token=[REDACTED]&type=x'],
  ['next=%2Fa%3Ftoken%3Dabc%26page%3D2', 'next=%2Fa%3Ftoken%3D[REDACTED]%26page%3D2'],
  [`jwt ${JWT} has expired`, 'jwt [REDACTED] has expired'],
  [
    'GET / HTTP/1.1\r\nAuthorization: Bearer abc\r\nCookie: a=1; b=two words\r\nX-Api-Key: k1\r\nHost: a.test\r\n',
    'GET / HTTP/1.1\r\nAuthorization: [REDACTED]\r\nCookie: [REDACTED]\r\nX-Api-Key: [REDACTED]\r\nHost: a.test\r\n',
  ],
  ['"GET /\\r\\nCookie: a=1; b=2\\r\\nHost: a"', '"GET /\\r\\nCookie: [REDACTED]\\r\\nHost: a"'],
  ['sent Cookie: a=1; b=2 and got 401', 'sent Cookie: [REDACTED] and got 401'],
  ['sent Authorization: Basic dTpw, got 401', 'sent Authorization: [REDACTED], got 401'],
  ['Authorization: Digest username="u", response="6629"', 'Authorization: [REDACTED]'],
  ['Bearer abc.def-1 was refused', 'Bearer [REDACTED] was refused'],
  [
    'body {"user":"u","password":"a \\" b","pin":1234}',
    'body {"user":"u","password":"[REDACTED]","pin":[REDACTED]}',
  ],
  ['{\\"password\\":\\"p\\",\\"n\\":1}', '{\\"password\\":\\"[REDACTED]\\",\\"n\\":1}'],
  ['{"cookies":[{"value":"]"}],"n":1}', '{"cookies":[REDACTED],"n":1}'],
  [
    '<input name="csrf" value="x1"><input name="q" value="tea">',
    '<input name="csrf" value="[REDACTED]"><input name="q" value="tea">',
  ],
  ['[{"name":"Cookie","value":"a=1"}]', '[{"name":"Cookie","value":"[REDACTED]"}]'],
  ['Cookie: a={"b":1}; c=2\r\nHost: a', 'Cookie: [REDACTED]\r\nHost: a'],
  ['got Set-Cookie: a=1; Expires=Wed, 21 Oct 2026, b=2', 'got Set-Cookie: [REDACTED]'],
  ['user[password]=p%40ss&remember=1', 'user[password]=[REDACTED]&remember=1'],
  ['via socks5://u:p@ss/x@10.0.0.1:1080 failed', 'via socks5://[REDACTED]@10.0.0.1:1080 failed'],
  ['via https://t0ken@a.test/x', 'via https://[REDACTED]@a.test/x'],
  ['via u:p@proxy.test:1080 failed', 'via [REDACTED]@proxy.test:1080 failed'],
  ['via proxy.test:1080:user:pw1 failed', 'via proxy.test:1080:[REDACTED] failed'],
  ['key sb_secret_abcdefgh12 refused', 'key [REDACTED] refused'],
  ['a -----BEGIN PRIVATE KEY-----\nMII\n-----END PRIVATE KEY----- b', 'a [REDACTED] b'],
  [
    'page.fill: locator("#password")\n - fill("hunter2")',
    'page.fill: locator("#password")\n - fill("[REDACTED]")',
  ],
  ...[
    'proxy [«u:pw1»@gate.test:8000] is down',
    'via <«u:pw1»@10.0.0.1:80>, {«u:pw2»@10.0.0.2:80}',
    'tried [gate.test:8000:«user:pw1»] and gate.test:8000@«user:pw2»',
    '프록시:«u:pw1»@gate.test:8000 실패',
    'Command failed: curl -U «u:pw1» -x gate.test:80 https://a.test',
    'curl --proxy-user \'«u:p w»\' -b "«a=1; b=2»" -sSu «me:pw» -U«u:pw» -o out',
    'wget --password «hunter2» --proxy-user=«u:pw» --api-key «k1» --verbose',
    "Command '['curl', '-U', '«u:pw»', '--cookie', '«a=1»', '-m', '5']' returned 7",
    '<RequestsCookieJar[<Cookie a=«v1» for .a.test/>, <Cookie b=«v 2» for a.test/>]>',
    "Cookie(version=0, name='a', value='«v1»', port=None)",
    "<SimpleCookie: «a='v1' b='v2'»>",
    "[{'domain': 'a.test', 'httpOnly': True, 'name': 'a', 'value': '«v1»'}, {'name': 'stars', 'value': '5'}]",
    '.a.test\tTRUE\t/\tTRUE\t0\ta\t«v1»\nnext',
    'sent cf_clearance=«v1.2-3»; __cf_bm=«v2»; lang=en; NID_AUT=«v3»; NID_SES=«v4»; laravel_session=«v5»',
    "{'datadome': '«v1»', 'li_at': '«v2»', 'lang': 'en'}",
    'sent Authorization: «SSWS 00abc» and got 401',
    'sent Authorization: «HMAC id="a", signature="b c"» to it',
    'sent Authorization: «abc123» and got 401',
    'POST https://api.telegram.org/bot«123456:ABC-DEF1234ghIkl»/sendMessage',
    'https://hooks.slack.com/services/T01/B02/«a1b2c3d4e5f6g7» 404',
    'https://discord.com/api/webhooks/1234567890/«a1b2c3d4e5f6g7»',
    '/cb?code=«Spl1xlO»&state=x',
    'code=«a1b2c3d4»&grant_type=authorization_code',
    '{"grant_type":"x","code":"«a1b2c3d4»"}',
    '{"clientKey":"«k1»"} g-recaptcha-response=«03AG»&a=1',
    '비밀번호: «hunter2» 로 실패',
    '아이디=kim&비밀번호=«pw1»',
    '비밀번호는 «hunter22»입니다',
    '密码：«pw1» пароль: «pw2» Passwort: «pw3»',
  ].map((marked) => [marked.replace(/[«»]/g, ''), marked.replace(/«.*?»/g, '[REDACTED]')]),
]

for (const [text, expected] of SECRETS) {
  test(`hides the secret in ${JSON.stringify(text)}`, () => {
    assert.equal(cleanText(text, 500), expected)
    assert.equal(cleanText(expected, 500), expected)
  })
}

test('leaves ordinary messages alone', () => {
  for (const text of [
    'author=kim authType=2FA tokenCount: 12 code=500 key=name',
    'Invalid token: expired',
    'pip install -U scrapy && git checkout -b fix && docker run -u 1000:1000 app',
    'Use --cookies-from-browser or --cookies for the login; --password is required',
    'Authorization: missing or malformed',
    'DataDome: blocked, session: 12',
    '/item?code=A005930&page=2 and ?code=ECONNRESET&state=open',
    '비밀번호가 틀렸습니다. 비밀번호: 필수 항목, 비밀번호 5회 오류',
    '[12:30:45] mail [kim@a.test] at /robots/bot1/page',
    'Unexpected token: <',
    'Bearer token missing. Basic authentication failed.',
    'WWW-Authenticate: Basic realm="shop"',
    'waiting for locator(\'input#password:visible\') and input[name="password"]',
    'at run (file:///app/scrape.js:10:5) on 2026-01-02T10:20:30.123+09:00',
    'connect ECONNREFUSED 2001:4860:4860:0:0:0:0:8888',
    'https://a.test:8443/users/kim@a.test?pageToken=2',
    'Mozilla/5.0 (X11; Linux x86_64; rv:109.0) Gecko/20100101 Firefox/115.0',
    'a literal \\u0000 and a whole 😀',
  ]) {
    assert.equal(cleanText(text, 500), text)
  }
})

test('replaces a NUL and half an emoji', () => {
  assert.equal(cleanText('a\0b\ud83d', 50), 'a\ufffdb\ufffd')
  assert.equal(cleanLabel('token=a\0', 50), 'token=a\ufffd')
})

test('cuts long text between characters and marks it', () => {
  for (const clean of [cleanText, cleanLabel]) {
    assert.equal(clean('😀'.repeat(500_000), 17), '😀😀 [truncated]')
    assert.equal(clean('x'.repeat(1_000_000), 4000).length, 4000)
  }
})

test('a secret that straddles the limit is not half shown', () => {
  const text = `${'x '.repeat(40)}http://user:hunter2hunter2@proxy.test:80 ${'y'.repeat(5000)}`
  for (let limit = 80; limit < 140; limit++) assert.doesNotMatch(cleanText(text, limit), /hun/)
})

test('any text comes out storable and within the limit, and a second pass changes nothing', () => {
  const piece = fc.oneof(
    fc.constantFrom(...SECRETS.flat(), '\0', '\ud83d', '😀'),
    fc.string({ maxLength: 8 }),
  )
  const texts = fc.array(piece, { maxLength: 6 }).map((pieces) => pieces.join(' '))
  const property = fc.property(texts, fc.integer({ min: 1, max: 300 }), (text, limit) => {
    const cleaned = cleanText(text, limit)
    assert.ok(cleaned.length <= limit && cleaned.isWellFormed() && !cleaned.includes('\0'))
    assert.equal(cleanText(cleaned, limit), cleaned)
  })
  fc.assert(property, { seed: 1, numRuns: 2000 })
})

test('a proxy keeps its host and port in every form', () => {
  for (const [proxy, expected] of [
    ['socks5://u:p@host:1080', 'socks5://host:1080'],
    ['u:p@host:1080', 'host:1080'],
    ['host:1080:u:p', 'host:1080'],
    ['host:1080:u:p@ss', 'host:1080'],
    ['http://10.0.0.1:80:u:p:x', 'http://10.0.0.1:80'],
    ['10.0.0.1:80@u:1234', '10.0.0.1:80'],
    ['u:p:host:1080', 'host:1080'],
    ['u:1234:gate.test:1080', 'gate.test:1080'],
    ['http://u:12/p@:s@gate.test:80/?token=a', 'http://gate.test:80'],
    ['http://u:p@[::1]:3128', 'http://[::1]:3128'],
    ['http://u:p@gate.test', 'http://gate.test'],
    ['http://t0ken@gate.test', 'http://gate.test'],
    ['2001:db8::1', '2001:db8::1'],
    ['pool/eu-1', 'pool/eu-1'],
  ]) {
    assert.equal(cleanProxy(proxy), expected)
    assert.equal(cleanProxy(expected), expected)
  }
})

test('a token of a known make is hidden with nothing around it', () => {
  const prefixes = 'sb_secret_ rok_ sk_live_ ghp_ github_pat_ apify_api_ xoxb- sk-proj- AIza ya29.'.split(' ')
  for (const prefix of prefixes) assert.equal(cleanText(prefix + '1'.repeat(35), 500), '[REDACTED]', prefix)
  assert.equal(cleanText('/api/webhooks/1234567/a1b2c3d4e5f6g7', 500), '/api/webhooks/1234567/[REDACTED]')
})
