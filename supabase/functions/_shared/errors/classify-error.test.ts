import assert from 'node:assert/strict'
import { test } from 'node:test'
import { batchClassifier, classifyError, classifyFailure } from './classify-error.ts'

const MESSAGES = {
  UNKNOWN: [
    'Protocol error (Runtime.callFunctionOn): Target closed.',
    'Protocol error: Connection closed. Most likely the page has been closed.',
    'Protocol error (Page.navigate): Session closed. Most likely the page has been closed.',
    'InvalidSessionIdException: Message: invalid session id',
    'WebDriverException: Message: disconnected: not connected to DevTools',
    'SyntaxError: Unexpected token \'<\', "<!DOCTYPE "... is not valid JSON',
    'SyntaxError: Invalid or unexpected token',
    'Unexpected token < in JSON at position 404',
    'json.decoder.JSONDecodeError: Expecting value: line 1 column 500 (char 499)',
    "AttributeError: 'NoneType' object has no attribute 'timeout'",
    'TypeError: page.waitForTimeout is not a function',
    'TypeError: this.login is not a function',
    'node: command not found',
    'Could not parse review "too many requests for refunds"',
    'Process exited with code 401',
    'Expected 500 reviews, got 403',
    "InvalidSchema: No connection adapters were found for 'shop'",
    'Malformed selector: text=',
    'Failed to parse reviews for Blue Socks Bakery',
    'Failed to parse the page after login',
    'Execution context was destroyed, most likely because of a navigation.',
    "ENOENT: no such file or directory, open 'proxies.txt'",
    'Failed to launch the browser process! chrome: error while loading shared libraries: libnss3.so',
    'No captcha was shown, and the list is empty',
    'Could not read https://a.test/403/forbidden/proxy-error?timeout=1',
  ],
  TIMEOUT: [
    'Navigation timeout of 30000 ms exceeded',
    'requestHandler timed out after 60 seconds (abc).',
    'Login failed: timeout after 500ms',
    'Waiting failed: 30000ms exceeded',
    'page.waitForURL: Timeout 30000ms exceeded.\n=========================== logs ===========================\nwaiting for navigation to "**/login" until "load"',
    'Timeout while logging in through proxy eu-1',
  ],
  SERVER_ERROR: [
    'Login failed: 503',
    'Error: no reviews\n    at get (request.js:4:19) status: 503 }',
    '502 - Bad Gateway: <html>',
    'The remote server returned an error: (503) Server Unavailable.',
    'Response status code does not indicate success: 500 (Internal Server Error).',
  ],
  RATE_LIMIT: [
    'Response status code does not indicate success: 429',
    'Gave up retrying <GET https://a.test> (failed 3 times): 429 Unknown Status',
    'Request blocked - received 429 status code.',
    'Please wait a few minutes before you try again.',
    'GET https://a.test/x -> 429',
    'Got a 429, backing off for 30s',
    '<Response [429]>',
    '"GET /x HTTP/1.1" 429 12',
    'The server responded with a status of 429 ()',
    'Could not load page 3 (429)',
    'org.jsoup.HttpStatusException: HTTP error fetching URL. Status=429, URL=[https://a.test]',
  ],
  AUTH_REQUIRED: [
    'Request blocked - received 401 status code.',
    'The password you entered is incorrect. Please try again.',
    'The username or password is not correct',
    'Your session has timed out. Please log in.',
    'Please sign in to continue',
    'This profile is private',
    'You must be logged in to do that',
    'Die Anmeldedaten sind ungültig',
    '아이디 또는 비밀번호를 잘못 입력했습니다.',
    'Redirected to https://a.test/accounts/login/?next=x',
    'Permission denied (403)',
  ],
  BLOCKED: [
    'Request blocked - received 403 status code.',
    'Access Denied. You don\'t have permission to access "http://a.test/" on this server. Reference #18.abc',
    'Sorry, you have been blocked',
    'Login error: this might indicate a blocked IP',
  ],
  PROXY: [
    'Detected a session error, rotating session...\nnet::ERR_TUNNEL_CONNECTION_FAILED at https://a.test',
    "Could not open CONNECT tunnel with proxy 1.2.3.4:80 [{'status': 403, 'reason': b'Forbidden'}]",
    'Proxy 10.0.0.1:8080 refused the connection',
    'Connection to proxy.vendor.test timed out: proxy is not responding',
  ],
  NETWORK: [
    'Client network socket disconnected before secure TLS connection was established',
    'Error: aborted',
    'page.goto: SEC_ERROR_UNKNOWN_ISSUER',
    'curl: (95) HTTP/3 error',
    'page.goto: NS_ERROR_NET_RESET',
    '[WinError 10013] An attempt was made to access a socket in a way forbidden by its access permissions',
    'Connection to db:5432 refused',
  ],
  SELECTOR_NOT_FOUND: [
    'Waiting for selector `#captcha .proxy-error` failed: Waiting failed: 30000ms exceeded',
    'waiting for selector ".review" failed: timeout 30000ms exceeded',
    'Error: failed to find element matching selector ".x"',
    'Expected condition failed: waiting for visibility of element located by By.id: captcha (tried for 10 second(s))',
    'Could not find the login button',
    'Could not resolve .review to DOM Element',
    'Could not find the rating in the HTML',
    "Selector '.reviews' not found.",
  ],
  NOT_FOUND: ['ProfileNotExistsException: Profile abc does not exist.', 'ClientNotFoundError'],
  CAPTCHA: [
    'Sign in to confirm you’re not a bot',
    'CloudflareIUAMError',
    'Could not solve the Cloudflare challenge: timeout after 60 s',
    '자동입력 방지 문자를 입력해 주세요',
    'HTTP 403: <html><title>Shop</title><script>window._cf_chl_opt={}</script>',
  ],
  BAD_REQUEST: ['The reply was refused with status 422', '400 Bad Request'],
}

for (const [type, messages] of Object.entries(MESSAGES)) {
  test(`what is said for ${type}`, () => {
    for (const message of messages) assert.equal(classifyError(new Error(message)), type, message)
  })
}

test('a code may be a status, a system code or a class', () => {
  const codes = [429, '503', 'ECONNRESET', 'requests.exceptions.ReadTimeout', 'E42']
  assert.deepEqual(
    codes.map((errorCode) => classifyFailure({ errorCode })),
    ['RATE_LIMIT', 'SERVER_ERROR', 'NETWORK', 'TIMEOUT', 'UNKNOWN'],
  )
})

test("a refused connection is the proxy's unless it names another address", () => {
  const typeOf = (errorMessage) =>
    classifyFailure({ errorMessage, proxyUsed: { server: 'http://gate.test:8000' } })
  assert.equal(typeOf('connect ECONNREFUSED 10.0.0.1:8000'), 'PROXY')
  assert.equal(typeOf('getaddrinfo ENOTFOUND gate.test'), 'PROXY')
  assert.equal(typeOf('connect ECONNREFUSED 10.0.0.1:5432'), 'NETWORK')
  assert.equal(typeOf('getaddrinfo ENOTFOUND db.test'), 'NETWORK')
  assert.equal(typeOf('read ECONNRESET'), 'NETWORK')
})

test('the error at the bottom of a very long traceback decides', () => {
  const frames = '  File "/app/captcha.py", line 403, in login\n    raise_if_blocked(proxy_error)\n'.repeat(
    5000,
  )
  assert.equal(classifyError(`Traceback (most recent call last):\n${frames}socket.timeout`), 'TIMEOUT')
})

test('past its share of text, a batch is typed by the ends of its messages, and the next is read whole', () => {
  const prose = 'and so on '.repeat(50)
  const inTheMiddle = { errorMessage: `${prose}too many requests ${prose}` }
  const classify = batchClassifier()
  assert.equal(classify(inTheMiddle), 'RATE_LIMIT')
  for (let index = 0; index < 2000; index++)
    assert.equal(classify({ errorMessage: `${index} ${prose}${prose}socket hang up` }), 'NETWORK')
  assert.equal(classify(inTheMiddle), 'UNKNOWN')
  assert.equal(batchClassifier()(inTheMiddle), 'RATE_LIMIT')
})
