// Written for these tests, around the marks that each vendor's pages are known to carry.
const html = (title, body, head = '') =>
  `<!DOCTYPE html><html><head><meta charset="utf-8"><title>${title}</title>${head}</head><body>${body}</body></html>`
const page = (type, status, body, headers = {}) => ({
  type,
  status,
  body,
  headers: {
    'content-type': /^[{[]/.test(body) ? 'application/json' : 'text/html; charset=utf-8',
    ...headers,
  },
})

const REVIEWS =
  '<h1>Corner Bakery</h1><div class="review">Still warm.</div><div class="review">Good rye.</div>'
const LOGIN_FORM = '<form method="post"><input name="user"><input type="password" name="pass"></form>'
const RECAPTCHA = '<div class="g-recaptcha" data-sitekey="k"></div>'
const CLOUDFLARE = html(
  'Just a moment...',
  `<noscript>Enable JavaScript and cookies to continue</noscript><script>window._cf_chl_opt={cType:'managed'}</script>`,
)
const AWS = html(
  '',
  '<div id="challenge-container"></div>',
  '<script>window.gokuProps = {"key":"AQ"}</script>',
)
const dataDome = (type) =>
  html(
    'reviews.test',
    `<p id="cmsg">Please enable JS and disable any ad blocker</p><script>var dd={'rt':'c','t':'${type}','host':'geo.captcha-delivery.com'}</script>`,
  )

/** By name, with the error type that each must get. Undefined is a success. */
export const PAGES = {
  cloudflare: page('CAPTCHA', 403, CLOUDFLARE, { 'cf-mitigated': 'challenge' }),
  'cloudflare-200': page('CAPTCHA', 200, CLOUDFLARE),
  'cloudflare-503': page('CAPTCHA', 503, CLOUDFLARE),
  'cloudflare-german': page('CAPTCHA', 200, CLOUDFLARE.replace('Just a moment...', 'Nur einen Moment…')),
  'cloudflare-header': page('CAPTCHA', 403, '<p>.</p>', { 'cf-mitigated': 'challenge' }),
  'cloudflare-block': page(
    'BLOCKED',
    403,
    html(
      'Attention Required! | Cloudflare',
      '<h1 data-translate="block_headline">Sorry, you have been blocked</h1>',
    ),
  ),
  'cloudflare-1020': page('BLOCKED', 403, 'error code: 1020', { 'content-type': 'text/plain' }),
  'aws-202': page('CAPTCHA', 202, AWS),
  'aws-405': page('CAPTCHA', 405, '<p></p>', { 'x-amzn-waf-action': 'captcha' }),
  datadome: page('CAPTCHA', 403, dataDome('fe'), { 'x-datadome': 'protected' }),
  'datadome-ban': page('BLOCKED', 403, dataDome('bv')),
  'datadome-json': page(
    'CAPTCHA',
    403,
    '{"url":"https://geo.captcha-delivery.com/captcha/?initialCid=A&t=fe"}',
  ),
  perimeterx: page(
    'CAPTCHA',
    403,
    html('Access to this page has been denied', '<div id="px-captcha"></div>'),
  ),
  'perimeterx-json': page('CAPTCHA', 403, '{"appId":"PX1","blockScript":"/1/captcha/captcha.js?a=c"}'),
  akamai: page(
    'BLOCKED',
    403,
    '<HTML><HEAD>\n<TITLE>Access Denied</TITLE>\n</HEAD><BODY>\n<H1>Access Denied</H1>No permission.<P>\nReference&#32;&#35;18&#46;2d351ab8&#46;1\n</BODY></HTML>',
  ),
  'akamai-200': page('CAPTCHA', 200, html('', '<div id="sec-if-cpt-container" role="main"></div>')),
  imperva: page(
    'BLOCKED',
    200,
    html(
      '',
      '<iframe id="main-iframe" src="/_Incapsula_Resource?CWUDNSAI=23&edet=16">Request unsuccessful. Incapsula incident ID: 1-2</iframe>',
    ),
  ),
  'imperva-script': page(
    'CAPTCHA',
    200,
    html('', '', '<script src="/_Incapsula_Resource?SWJIYLWA=5"></script>'),
  ),
  kasada: page(
    'CAPTCHA',
    429,
    html('', '<script>window.KPSDK={};</script><script src="/1/2/ips.js?KP_UIDz=a"></script>'),
  ),
  google: page(
    'CAPTCHA',
    429,
    html(
      'https://www.google.com/search',
      '<form id="captcha-form"></form>Our systems have detected unusual traffic from your computer network.',
    ),
  ),
  amazon: page(
    'CAPTCHA',
    200,
    html('Amazon.com', '<form action="/errors/validateCaptcha"><input name="amzn"></form>'),
  ),
  'own-challenge': page(
    'CAPTCHA',
    200,
    html('Reviews', `<h1>Please verify you are a human</h1>${RECAPTCHA}`),
  ),
  'own-403': page('CAPTCHA', 403, RECAPTCHA),
  'form-in-place': page('AUTH_REQUIRED', 200, html('Sign in – Partner Center', LOGIN_FORM + RECAPTCHA)),
  'korean-form': page('AUTH_REQUIRED', 200, html('사장님 로그인', LOGIN_FORM)),

  'plain-403': page('AUTH_REQUIRED', 403, html('Forbidden', 'Not your shop.'), {
    server: 'cloudflare',
    'cf-ray': '1-FRA',
  }),
  'api-403': page('AUTH_REQUIRED', 403, '{"error":"token expired"}', {
    'x-datadome': 'protected',
    'x-kpsdk-ct': 'a',
  }),
  'form-401': page('AUTH_REQUIRED', 401, html('Shop', LOGIN_FORM + RECAPTCHA)),
  'plain-429': page('RATE_LIMIT', 429, html('Slow down', '')),
  'plain-404': page('NOT_FOUND', 404, html('Not found', `<form>Newsletter${RECAPTCHA}</form>`)),
  'cloudflare-502': page(
    'SERVER_ERROR',
    502,
    html('Bad gateway', '<div id="cf-error-details">Error code 502</div>'),
  ),

  reviews: page(undefined, 200, html('Reviews', REVIEWS)),
  'captcha-in-form': page(
    undefined,
    200,
    html(
      'Reviews',
      `${REVIEWS}<form>Verify you are human${RECAPTCHA}<div class="cf-turnstile"></div></form>`,
    ),
  ),
  'captcha-in-review': page(
    undefined,
    200,
    html(
      'Reviews',
      `${REVIEWS}<p>Just a moment... Access denied! Are you a robot? I got a captcha, px-captcha and window._cf_chl_opt.</p>`,
    ),
  ),
  'captcha-in-data': page(
    undefined,
    200,
    html('Reviews', '<script type="application/ld+json">{"text":"_cf_chl_opt"}</script>'),
  ),
  'captcha-in-json': page(
    undefined,
    200,
    '{"reviews":[{"text":"<title>Just a moment...</title> gokuProps"}]}',
  ),
  'shop-named-so': page(undefined, 200, html('Just a Moment Café', `<h1>Access Denied</h1>${REVIEWS}`)),
  'long-and-named-so': page(undefined, 200, html('Just a moment...', REVIEWS.repeat(100))),
  'form-in-header': page(
    undefined,
    200,
    html('Reviews', `<a href="/login">Sign in</a>${LOGIN_FORM}${REVIEWS}`),
  ),
  'let-through': page(
    undefined,
    200,
    html(
      'Reviews',
      `<div id="app"></div><script>window._pxAppId='PX1'; window.ddjskey='k'; KPSDK.configure([])</script>`,
      [
        '/cdn-cgi/challenge-platform/scripts/jsd/main.js',
        '/a.edge.sdk.awswaf.com/a/challenge.js',
        '/js.datadome.co/tags.js',
        '/_Incapsula_Resource?SWJIYLWA=7',
        '/akam/13/1',
        '/1/2/p.js',
      ]
        .map((src) => `<script src="${src}"></script>`)
        .join(''),
    ),
    {
      server: 'cloudflare',
      'x-datadome': 'protected',
      'x-iinfo': '1-2',
      'x-kpsdk-ct': 'a',
      'set-cookie': '_abck=1',
    },
  ),
}

const REDIRECTS = {
  expired: '/account/login?next=%2Freviews',
  search: '/sorry/index?continue=x',
  moved: '/reviews?from=/login',
}

/** Serves `PAGES` and `REDIRECTS` by the first part of the path. Any other path is an empty app shell. */
export function servePage(request, response) {
  const [, name] = new URL(request.url, 'http://reviews.test').pathname.split('/')
  if (REDIRECTS[name]) return response.writeHead(302, { location: REDIRECTS[name] }).end()
  const { status, headers, body } = PAGES[name] ?? page(undefined, 200, html('Shop', '<div id="app"></div>'))
  response.writeHead(status, headers).end(body)
}

/** Each path with its error type. */
export const CASES = [
  ...Object.entries(PAGES).map(([name, { type }]) => [name, type]),
  ['expired', 'AUTH_REQUIRED'],
  ['search', 'CAPTCHA'],
  ['moved', undefined],
]
