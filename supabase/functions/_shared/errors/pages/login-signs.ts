import { MAX_WALL_TEXT, PASSWORD_FIELD, type Sign } from './sign.ts'

const LOGIN =
  '(?:log[-_]?[io]n|sign[-_]?[io]n|servicelogin|nidlogin|authwall|sessions?/new|sso|oauth2?(?:/v\\d)?/authorize|openid-connect/auth)'
const PATH = '^[^?#]*(?:#!?)?'
const SAYS_LOG_IN = [
  '\\b(?:log[ -]?[io]n|sign[ -]?in|session (?:has )?(?:expired|timed out))\\b',
  'anmeld|einloggen|connexion|connecter|iniciar sesi|inicia sesi|iniciar sess|accedi|inloggen|zaloguj|giriş|đăng nhập',
  'вход|войти|로그인|ログイン|サインイン|登录|登入',
].join('|')

/** An address that is a login page and nothing else. */
export const LOGIN_URL = `${PATH}/${LOGIN}(?:\\.\\w{2,5})?(?:/identifier)?/?(?:[?#;]|$)|^https?://(?:login|signin)\\.`

const page = { name: 'Login page', type: 'AUTH_REQUIRED' } as const

/** Login pages. A password field is not enough, since a real page may have one in its header. */
export const LOGIN_SIGNS: Sign[] = [
  { ...page, url: LOGIN_URL, maxText: MAX_WALL_TEXT },
  { ...page, url: `${PATH}/(?:${LOGIN}|auth)(?:[/.?#;]|$)`, markup: PASSWORD_FIELD, maxText: 20_000 },
  // The way back is an address. `?next=` with anything else is a cursor.
  {
    ...page,
    url: '[?&](?:next|continue|redirect|return)(?:_?(?:to|ur[il]))?=(?:/|%2F|http)',
    markup: PASSWORD_FIELD,
  },
  { ...page, heading: SAYS_LOG_IN, markup: PASSWORD_FIELD, unless: '<article\\b' },
]

/** Operations whose names say that they are meant to meet a login page. */
export const LOGIN_OPERATION =
  '(?:^|_)(?:(?:RE)?LOG_?(?:IN|ON|OUT)|SIGN_?(?:IN|ON|OUT)|(?:RE|O)?AUTH(?:ENTICAT(?:E|ION)|ORIZE)?|SSO|[2M]FA|T?OTP|TWO_FACTOR|PASSWORD|(?:REFRESH|RENEW|CREATE|START)_(?:SESSION|TOKEN|COOKIES)|(?:SESSION|TOKEN)_REFRESH)(?:_|$)'
