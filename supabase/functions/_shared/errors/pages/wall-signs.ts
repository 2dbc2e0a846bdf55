import { MAX_WALL_TEXT, PASSWORD_FIELD, type Sign } from './sign.ts'

const REFUSALS = [401, 403, 405, 429, 503]
// reCAPTCHA v3, loaded with `render=` and a site's key, is on every page and asks nothing.
const CAPTCHA_WIDGET =
  'g-recaptcha|h-captcha|cf-turnstile|/recaptcha/(?:api|enterprise)(?!\\.js\\?render=6)|hcaptcha\\.com/'
const ASKS_FOR_A_HUMAN = [
  "(?:verify|verifying|confirm|prove) (?:that )?you(?: are|'re|’re) (?:a )?(?:human|not a (?:ro)?bot)",
  'are you (?:a )?(?:human|robot)',
  'checking (?:your browser|if the site connection is secure)',
  'complete the (?:security check|captcha)',
  'press (?:&|&amp;|and) hold',
].join('|')

/**
 * Challenges and bot walls. The first match wins.
 *
 * The vendors also mark pages that they let through, so these prove nothing: `cf-ray`, Cloudflare's
 * `challenge-platform/scripts/jsd`, AWS WAF's SDK, DataDome's `tags.js`, `_pxAppId`, Akamai's `_abck`,
 * `x-iinfo`, Kasada's `p.js`, and a captcha widget. Nor do Akamai's `sec-cpt` script, which waits on real pages,
 * and the `__cf_chl_tk` that stays in the address of a page after its challenge.
 */
export const WALL_SIGNS: Sign[] = [
  { name: 'Cloudflare challenge', type: 'CAPTCHA', header: ['cf-mitigated', 'challenge'] },
  {
    name: 'Cloudflare challenge',
    type: 'CAPTCHA',
    markup:
      '_cf_chl_opt|cf-browser-verification|<form\\b[^<>]{0,900}challenge-form[^<>]{0,900}__cf_chl_|/orchestrate/(?:chl_page|managed|jsch|captcha)/',
  },
  { name: 'Cloudflare challenge', type: 'CAPTCHA', heading: '^just a moment(?:\\.\\.\\.|…)$' },
  { name: 'Cloudflare rate limit', type: 'RATE_LIMIT', statuses: [403, 429], text: 'error(?: code:?)? 1015' },
  { name: 'Cloudflare block', type: 'BLOCKED', heading: '^sorry, you have been blocked' },
  {
    name: 'Cloudflare block',
    type: 'BLOCKED',
    statuses: [403],
    text: 'error(?: code:?)? 10(?:0[5-9]|1[02]|20)\\b|used cloudflare to restrict access',
  },

  { name: 'AWS WAF challenge', type: 'CAPTCHA', header: ['x-amzn-waf-action', 'challenge|captcha'] },
  { name: 'AWS WAF challenge', type: 'CAPTCHA', markup: 'gokuProps' },
  {
    name: 'AWS WAF challenge',
    type: 'CAPTCHA',
    markup: '\\.(?:token|captcha)\\.awswaf\\.com/',
    statuses: [202, 405],
  },
  { name: 'AWS WAF block', type: 'BLOCKED', statuses: [403], header: ['server', '^awselb'] },
  { name: 'AWS WAF block', type: 'BLOCKED', statuses: [403], text: 'request blocked\\..{0,700}cloudfront' },

  {
    name: 'DataDome block',
    type: 'BLOCKED',
    markup: `captcha-delivery\\.com/[^"'\\s]{0,900}[&;]t=bv|var dd=\\{[^}]{0,900}'t':'bv'`,
  },
  {
    name: 'DataDome challenge',
    type: 'CAPTCHA',
    markup: `captcha-delivery\\.com\\\\?/(?:captcha|interstitial|[ci]\\.js)|host['"]: ?['"]geo\\.captcha-delivery`,
  },

  {
    name: 'PerimeterX challenge',
    type: 'CAPTCHA',
    markup: `id=["']?px-captcha|captcha\\.px-(?:cdn|cloud)\\.net/\\w|"blockScript" ?:|/captcha/captcha\\.js\\?a=`,
  },
  { name: 'PerimeterX block', type: 'BLOCKED', heading: '^access to this page has been denied' },

  {
    name: 'Akamai challenge',
    type: 'CAPTCHA',
    markup: `id=["']?sec-(?:if-cpt-container|cpt-if)|/_sec/verify\\?provider=|"sec-cp-challenge"|http-equiv=[^<>]{0,900}bm-verify=`,
  },
  {
    name: 'Akamai block',
    type: 'BLOCKED',
    heading: '^access denied$',
    text: 'reference #[\\da-f]+\\.|edgesuite\\.net',
  },

  { name: 'Imperva challenge', type: 'CAPTCHA', heading: '^pardon our interruption', text: '\\bbot\\b' },
  { name: 'Imperva challenge', type: 'CAPTCHA', markup: '_Incapsula_Resource\\?[^"\'\\s]{0,300}edet=12\\b' },
  { name: 'Imperva block', type: 'BLOCKED', markup: '<iframe\\b[^<>]{0,300}_Incapsula_Resource' },
  { name: 'Imperva block', type: 'BLOCKED', text: '^.{0,100}request unsuccessful\\. incapsula incident id' },
  {
    name: 'Imperva challenge',
    type: 'CAPTCHA',
    markup: '_Incapsula_Resource',
    unless: '<div\\b',
    maxText: 0,
  },

  { name: 'Kasada challenge', type: 'CAPTCHA', markup: 'KPSDK[\\s\\S]{0,1000}/ips\\.js', maxText: 100 },

  {
    name: "Google's unusual traffic page",
    type: 'CAPTCHA',
    url: '/sorry/(?:index)?\\?(?:[^#]{0,2000}&)?continue=|//[\\w.]{0,20}google\\.[a-z.]{2,6}/sorry/',
  },
  {
    name: "Google's unusual traffic page",
    type: 'CAPTCHA',
    markup: 'captcha-form',
    text: 'unusual traffic from your computer',
  },
  {
    name: "Google's automated queries page",
    type: 'BLOCKED',
    heading: "^(?:we're )?sorry",
    text: 'may be sending automated queries',
  },
  { name: "Amazon's robot check", type: 'CAPTCHA', markup: '/errors(?:_page)?/validateCaptcha' },
  {
    name: "Amazon's automated access page",
    type: 'BLOCKED',
    statuses: REFUSALS,
    markup: 'api-services-support@amazon\\.com',
  },
  { name: 'Reddit block', type: 'BLOCKED', statuses: [403], text: 'blocked by network security' },
  { name: 'Baidu challenge', type: 'CAPTCHA', url: '//wappass\\.baidu\\.com/static/captcha/' },
  { name: 'eBay challenge', type: 'CAPTCHA', url: '/splashui/(?:captcha|challenge)\\?' },
  { name: 'Yandex challenge', type: 'CAPTCHA', url: '/showcaptcha(?:fast)?\\?' },
  { name: 'Alibaba challenge', type: 'CAPTCHA', url: '/_____tmd_____/punish' },
  {
    name: 'Naver block',
    type: 'BLOCKED',
    text: '서비스 (?:이용|접속)이 (?:일시적으로 )?제한되었습니다',
    maxText: 600,
    unless: '<article\\b',
  },
  { name: 'Radware challenge', type: 'CAPTCHA', url: '//validate\\.perfdrive\\.com/' },
  { name: 'Vercel challenge', type: 'CAPTCHA', header: ['x-vercel-mitigated', 'challenge'] },
  { name: 'Vercel block', type: 'BLOCKED', header: ['x-vercel-mitigated', 'deny'] },
  { name: 'Fastly challenge', type: 'CAPTCHA', heading: '^client challenge$', markup: '/_fs-ch-' },
  { name: 'Anubis challenge', type: 'CAPTCHA', markup: `id=["']anubis_challenge` },
  { name: 'DDoS-Guard challenge', type: 'CAPTCHA', markup: 'ddos-guard/js-challenge' },
  { name: 'DDoS-Guard challenge', type: 'CAPTCHA', statuses: REFUSALS, heading: '^ddos-guard$' },
  { name: 'SiteGround challenge', type: 'CAPTCHA', markup: '/\\.well-known/sgcaptcha/' },
  { name: 'Sucuri challenge', type: 'CAPTCHA', markup: 'sucuri_cloudproxy_js' },
  { name: 'Sucuri block', type: 'BLOCKED', heading: '^sucuri website firewall - access denied' },
  { name: 'F5 block', type: 'BLOCKED', heading: '^request rejected$', text: 'your support id is' },

  // A site's own walls.
  {
    name: 'Challenge page',
    type: 'CAPTCHA',
    heading: `^(?:please )?(?:${ASKS_FOR_A_HUMAN}|robot or human|(?:human|bot|robot) (?:verification|check)|captcha(?: required| challenge)?)(?: before accessing.*| to continue)?[.?!…]*$`,
    unless: '<article\\b',
    maxText: 600,
  },
  {
    name: 'Challenge page',
    type: 'CAPTCHA',
    statuses: REFUSALS,
    markup: CAPTCHA_WIDGET,
    unless: PASSWORD_FIELD,
    maxText: MAX_WALL_TEXT,
  },
  {
    name: 'Challenge page',
    type: 'CAPTCHA',
    statuses: REFUSALS,
    text: `${ASKS_FOR_A_HUMAN}|captcha.required`,
    unless: PASSWORD_FIELD,
    maxText: MAX_WALL_TEXT,
  },
  {
    name: 'Challenge page',
    type: 'CAPTCHA',
    statuses: REFUSALS,
    markup: '"captcha.required"|cf-chl-|px-captcha|captcha-delivery\\.com/\\w',
  },
  {
    name: 'Challenge page',
    type: 'CAPTCHA',
    url: '^[^?#]*/(?:captcha|challenge)/?(?:\\?|$)',
    markup: CAPTCHA_WIDGET,
  },
  {
    name: 'Bot wall',
    type: 'BLOCKED',
    statuses: [403],
    text: 'you have been blocked|(?:your ip|ip address).{0,40}(?:blocked|banned)|automated (?:access|requests|traffic)|bot detected',
    maxText: MAX_WALL_TEXT,
  },

  // Last, for a refusal whose body says no more or could not be read.
  { name: 'Cloudflare block', type: 'BLOCKED', heading: '^attention required! \\| cloudflare' },
  { name: 'DataDome block', type: 'BLOCKED', statuses: REFUSALS, header: ['x-dd-b', '.'] },
  { name: 'DataDome block', type: 'BLOCKED', statuses: [403], header: ['server', '^datadome'] },
  { name: 'Akamai block', type: 'BLOCKED', statuses: [403], header: ['server', '^AkamaiGHost'] },
  {
    name: 'Kasada block',
    type: 'BLOCKED',
    statuses: [429],
    header: ['x-kpsdk-ct', '.'],
    maxText: 0,
    unless: '^\\s*\\{\\s*"',
  },
]
