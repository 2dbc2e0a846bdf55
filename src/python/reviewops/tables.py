# Generated from the TypeScript by `npm run python-tables`. Do not edit.
import re
from typing import Any

CLOCK_HEADER = "x-reviewops-clock"
CLOCK_TOLERANCE_MS = 10000
WRONG_CLOCK = "WRONG_CLOCK"
TAG_LIMITS = {"count": 8, "nameLength": 40, "valueLength": 100}
LIST_LIMITS = {"count": 50, "itemLength": 100}
LIMITS = {"errorMessage": 4000, "userAgent": 512, "label": 255, "payloadBytes": 16384, "depth": 16}
REDACTED = "[REDACTED]"
TRUNCATED = "[truncated]"
OAUTH_NAMES = ("grant_type", "redirect_uri", "client_id", "state")
OPTIONS = (
    (("-u", "-U", "--user", "--proxy-user", "-a", "--proxy-cred"), re.compile("(?a)^(?!\\w+://|\\d+:\\d+\\Z)[^:]*:[^\\n\\r\\u2028\\u2029]")),
    (("-b",), re.compile("(?a)=")),
)
SECRET_HINT = re.compile("(?a)[:=：<\\u0009비패]|%3[Dd]|-(?:-|(?<![^\\t-\\r \\xa0\\u1680\\u2000-\\u200a\\u2028\\u2029\\u202f\\u205f\\u3000\\ufeff\"']-)[a-zA-Z])|_(?:(?<=secret_)|(?:(?<=rok_)|(?<=pat_)|(?<=gh[^\\n\\r\\u2028\\u2029]_))|(?:(?<=live_)|(?<=pify_)))|sk-|xox|eyJ|A[KI][Iz]|ya29|earer |EARER |Basic |s/[T\\d]")
ENDING = re.compile("(?a)(?:passwords?|passwd|passphrase|passcode|pwd|secrets?|credentials?|authorization|bearer|token|(?:access|refresh|auth|api|session)tokens|jwt|cookies?|cookiejar|csrf|xsrf|(?:api|access|secret|private|auth|session|signing|encryption|license|subscription|role|master)keys?|(?:client|consumer|app|account|captcha|solver)key|sessionid|sessid|(?:otp|2fa|mfa|auth|authorization|verification|recovery|backup|security)codes?|codeverifier|cardnumber|(?:captcha|turnstile|saml)response|cfclearance|passwort|kennwort|motdepasse|contrasena|senha|wachtwoord)\\Z")
LAST_WORD = re.compile("(?a)(?:^| )(?:pass|pw|auth|otp|totp|cvv|cvc|sid)\\Z|^(?:pin|pin code|creds)\\Z")
FOREIGN = re.compile("(?a)(?:비밀 ?번호(?: ?확인)?|비번|패스워드|암호|인증 ?번호|토큰|密码|密碼|口令|パスワード|暗証番号|[Пп]ароль|[Cc]ontraseña|[Hh]asło|[Şş]ifre|[Mm]ật khẩu|[Mm]ot de passe)\\Z")
SUFFIXES = re.compile("(?a)(?: (?:value|hash|header|string|str|raw|plain|text|b64|base64|confirm|confirmation|again|v?\\d+))+\\Z")
HARMLESS = re.compile("(?a)^(?:has|is|use|with|needs|requires) |(?:page|next|continuation|pagination|cursor|cancel) token\\Z")
COOKIE = re.compile("(?a)^(?:[Ss]ession|SESSION|[\\w\\-]*[_\\-](?:session|sess|ses|SESSION|SESS|SES)|S?SESS[\\da-f]{32}|ASPSESSIONID\\w+|ASPXAUTH|AWSALB\\w*|__(?:Secure|Host)-[\\w\\-]+|remember_(?:me|web_\\w+)|wordpress_(?:logged_in|sec)_\\w+|__cf_bm|_cfuvid|datadome|_abck|ak_bmsc|bm_s[vz]?|_px(?:\\d|hd|vid)?|reese84|(?:incap_ses|visid_incap)_\\w+|KP_UIDz[\\w\\-]*|NID_(?:AUT|JKL)|[HSO]SID|S?APISID|LOGIN_INFO|li_at|xs|datr|ct0|SESSDATA|SUBP?|sessionid_\\w+|sid_tt|(?:sess-at|at|x)-(?:main|acb\\w+)|TASID|bkng)\\Z")
PROSE = re.compile("(?ai)^(?:expired|invalid|missing|required|requires|incorrect|wrong|failed|denied|revoked|empty|not?|none|null|undefined|true|false|the|an?|must|is|was|and|or|for|to|in|with|option|flag|argument|\\W*)\\Z")
TWO_LETTERS = re.compile("(?a)[^\\d_ \\-]{2}")
TYPED_TEXT = re.compile("(?a)\\b(fill|type|pressSequentially)\\(\"[^\\u000a]{1,512}\"\\)")
MAX_PASSES = 4
OPTION_HINT = re.compile("(?a)(?:^|[\\t-\\r \\xa0\\u1680\\u2000-\\u200a\\u2028\\u2029\\u202f\\u205f\\u3000\\ufeff\"'])-(?:-[a-z]|[a-zA-Z])")
OPTION = re.compile("(?a)(?<![^\\t-\\r \\xa0\\u1680\\u2000-\\u200a\\u2028\\u2029\\u202f\\u205f\\u3000\\ufeff\"'])(--[a-z][\\w\\-]{1,40}(?![\\w\\-])|-[a-zA-Z]{0,4}[uUb](?= )|-[a-zA-Z])([\"'], ?| {1,8}|=|)(?!-)(\\$?\\\\?\"[^\"\\u000a]*\"?|\\$?'[^'\\u000a]*'?|[^\\t-\\r \\xa0\\u1680\\u2000-\\u200a\\u2028\\u2029\\u202f\\u205f\\u3000\\ufeff\"']+)")
QUOTES = re.compile("(?as)^(\\$?\\\\?[\"']|)(.*?)(\\\\?[\"']|)\\Z")
SECRET_IN_QUERY = re.compile("(?ai)^(?:key|sig|ticket|[\\w\\-]*signature)\\Z")
FIELD_NAME = re.compile("(?a)\\bname[\"']?[:=] ?[\"']([\\w.\\-]+)[\"'][^<>{}]*\\Z")
COOKIE_FIELD = re.compile("(?a)\\b(?:httpOnly|sameSite)[\"']?:|Cookie\\(version=")
OAUTH_PARAMETER = re.compile("(?a)\\b(?:grant_type|redirect_uri|client_id|state)[\"']?[:=]|(?:oauth|callback)\\w*/?[?#]")
CODE = re.compile("(?a)[\"']?[\\w./%\\~!*\\-]+")
QUOTE = re.compile("(?a)\\\\{0,3}[\"'`]")
WORD = re.compile("(?a)[^\\t-\\r \\xa0\\u1680\\u2000-\\u200a\\u2028\\u2029\\u202f\\u205f\\u3000\\ufeff\"'`<>]+")
QUERY_VALUE = re.compile("(?a)[^\\t-\\r \\xa0\\u1680\\u2000-\\u200a\\u2028\\u2029\\u202f\\u205f\\u3000\\ufeff\\&#\"'`<>\\\\]+")
FORM_VALUE = re.compile("(?a)[^\\t-\\r \\xa0\\u1680\\u2000-\\u200a\\u2028\\u2029\\u202f\\u205f\\u3000\\ufeff\\&\"'`<>]+")
JSON_LITERAL = re.compile("(?a)[^\\t-\\r \\xa0\\u1680\\u2000-\\u200a\\u2028\\u2029\\u202f\\u205f\\u3000\\ufeff,}\\]]+")
ENCODED_VALUE = re.compile("(?a)(?:(?!%26)[^\\t-\\r \\xa0\\u1680\\u2000-\\u200a\\u2028\\u2029\\u202f\\u205f\\u3000\\ufeff\\&\"'`<>\\\\])+")
REST_OF_LINE = re.compile("(?a)(?:(?!\\\\[rn])[^\\u000d\\u000a])+")
SCHEME_WITH_PARAMETERS = re.compile("(?ai)(?:digest|oauth|hawk|aws4-[\\w\\-]+) ")
SCHEME_AND_TOKEN = re.compile("(?ai)(?:bearer|basic|token|negotiate|ntlm|api-?key|bot|jwt) +[^\\t-\\r \\xa0\\u1680\\u2000-\\u200a\\u2028\\u2029\\u202f\\u205f\\u3000\\ufeff\"'`<>\\\\,;]+")
UNKNOWN_SCHEME = re.compile("(?ai)([a-z][\\w.\\-]{0,31}) +(?:[\\w\\-]+=(?:\"[^\"\\u000d\\u000a]*\"|[^\\t-\\r \\xa0\\u1680\\u2000-\\u200a\\u2028\\u2029\\u202f\\u205f\\u3000\\ufeff\"',]+)(?:[,;]? ?[\\w\\-]+=(?:\"[^\"\\u000d\\u000a]*\"|[^\\t-\\r \\xa0\\u1680\\u2000-\\u200a\\u2028\\u2029\\u202f\\u205f\\u3000\\ufeff\"',]+))*|([^\\t-\\r \\xa0\\u1680\\u2000-\\u200a\\u2028\\u2029\\u202f\\u205f\\u3000\\ufeff\"'`<>\\\\,;()]+))")
COOKIES = re.compile("(?a)[^\\t-\\r \\xa0\\u1680\\u2000-\\u200a\\u2028\\u2029\\u202f\\u205f\\u3000\\ufeff=;]{1,256}=(?:\"[^\"\\u000d\\u000a]*\"|[^\\t-\\r \\xa0\\u1680\\u2000-\\u200a\\u2028\\u2029\\u202f\\u205f\\u3000\\ufeff;\"'\\\\]*)(?:; ?[^\\t-\\r \\xa0\\u1680\\u2000-\\u200a\\u2028\\u2029\\u202f\\u205f\\u3000\\ufeff=;\"'\\\\]{1,256}(?:=(?:\"[^\"\\u000d\\u000a]*\"|[^\\t-\\r \\xa0\\u1680\\u2000-\\u200a\\u2028\\u2029\\u202f\\u205f\\u3000\\ufeff;\"'\\\\]*))?)*")
ESCAPED_LINE_BREAK = re.compile("(?a)\\\\[rn]")
CLOSING_PUNCTUATION = ".,;:)]}"
SCHEME = re.compile("(?ai)^[a-z][a-z\\d+.\\-]{0,20}://")
BARE_IPV6 = re.compile("(?ai)^(?=[^\\n\\r\\u2028\\u2029]*::|(?:[^:]*:){7})[\\da-f]{0,4}(?::[\\da-f.]{0,15}){2,8}\\Z")
FORMS = (
    re.compile("(?as)^((?:\\[[\\da-fA-F:.]+\\]|[\\w.\\-]+):\\d{1,5})(?:[/?#][^@]*)?\\Z"),
    re.compile("(?as)^.*@([\\w\\-]+\\.[\\w.\\-]+:\\d{1,5})(?:[/?#][^@]*)?\\Z"),
    re.compile("(?as)^([\\w\\-]+\\.[\\w.\\-]+:\\d{1,5})[:@\\|, ][^:]*[:\\|, ].*\\Z"),
    re.compile("(?as)^.*@((?:\\[[\\da-fA-F:.]+\\]|[\\w.\\-]+):\\d{1,5})(?:[/?#][^@]*)?\\Z"),
    re.compile("(?as)^.*:([\\w\\-]+\\.[\\w.\\-]+:\\d{1,5})\\Z"),
    re.compile("(?as)^((?:\\[[\\da-fA-F:.]+\\]|[\\w.\\-]+):\\d{1,5})[:@][^:]*:.*\\Z"),
    re.compile("(?as)^[^:]*:.*:((?:\\[[\\da-fA-F:.]+\\]|[\\w.\\-]+):\\d{1,5})\\Z"),
    re.compile("(?as)^[^:]*:.*@((?:\\[[\\da-fA-F:.]+\\]|[\\w.\\-]+))(?:[/?#][^@]*)?\\Z"),
    re.compile("(?as)^((?:\\[[\\da-fA-F:.]+\\]|[\\w.\\-]+):\\d{1,5}):.*\\Z"),
)
MAX_BODY = 131072
MAX_WALL_TEXT = 2000
DATA_SCRIPT = re.compile("(?ai)^<script\\b[^>]{0,300}json")
HEADING = re.compile("(?ai)^<(title|h1)[\\t-\\r \\xa0\\u1680\\u2000-\\u200a\\u2028\\u2029\\u202f\\u205f\\u3000\\ufeff>]")
ENTITY = re.compile("(?a)&#(\\d{2,4});|&nbsp;")
SNAPSHOT = "({\n  status: performance.getEntriesByType('navigation')[0]?.responseStatus,\n  type: document.contentType,\n  body: (/html/.test(document.contentType)\n    ? document.documentElement?.outerHTML\n    : document.querySelector('pre')?.textContent)?.slice(0, 131072),\n})"
SEPARATOR = re.compile("(?ai)(=>|[:=：]|%3D)[ \\u0009]{0,8}")
NAME_AT_END = re.compile("(?ai)(?:(?<![\\w%\\-])|(?:(?<=%[\\dA-F]{2})|(?<=\\\\[nr])))((비밀 ?번호(?: ?확인)?|비번|패스워드|암호|인증 ?번호|토큰|密码|密碼|口令|パスワード|暗証番号|[ПппП][аА][рР][оО][лЛ][ьЬ]|[Cc]ontrase[ñÑ]a|[Hh]as[łŁ]o|[ŞşşŞ]ifre|[Mm][ậẬ]t kh[ẩẨ]u|[Mm]ot de passe|[\\w\\-]{1,64})(?:\\\\{0,3}[\"']|\\]|%5D)?[ \\u0009]{0,3})\\Z")
TOKEN = re.compile("(?ai)<!--[\\s\\S]*?(?:-->|\\Z)|<(script|style|svg|template)\\b[^<]*(?:<(?!/\\1[\\t-\\r \\xa0\\u1680\\u2000-\\u200a\\u2028\\u2029\\u202f\\u205f\\u3000\\ufeff]*>)[^<]*)*(?:</\\1[\\t-\\r \\xa0\\u1680\\u2000-\\u200a\\u2028\\u2029\\u202f\\u205f\\u3000\\ufeff]*>)?|<[a-z/!?][^<>]*>?")
HIDDEN_OR_PROSE = re.compile("(?ai)<!--[\\s\\S]*?(?:-->|\\Z)|<(script|style|svg|template)\\b[^<]*(?:<(?!/\\1[\\t-\\r \\xa0\\u1680\\u2000-\\u200a\\u2028\\u2029\\u202f\\u205f\\u3000\\ufeff]*>)[^<]*)*(?:</\\1[\\t-\\r \\xa0\\u1680\\u2000-\\u200a\\u2028\\u2029\\u202f\\u205f\\u3000\\ufeff]*>)?|>([^<>]{24,})")
FIELDS = (
    ("id", "id", "uuid", 255, False, False),
    ("created_at", "createdAt", "time", 255, False, False),
    ("account_id", "accountId", "uuid", 255, False, False),
    ("operation_type", "operationType", "text", 255, False, False),
    ("status", "status", "choice", 255, False, False),
    ("execution_time_ms", "executionTimeMs", "milliseconds", 255, False, False),
    ("retry_count", "retryCount", "count", 255, False, False),
    ("auth_type_detected", "authTypeDetected", "choice", 255, False, False),
    ("session_refreshed", "sessionRefreshed", "boolean", 255, False, False),
    ("proxy_used", "proxyUsed", "proxy", 255, False, False),
    ("error_type", "errorType", "text", 255, False, False),
    ("error_code", "errorCode", "code", 255, False, False),
    ("error_message", "errorMessage", "text", 4000, False, False),
    ("resource_id", "resourceId", "code", 255, True, False),
    ("user_agent", "userAgent", "text", 512, False, False),
    ("screenshot_path", "screenshotPath", "text", 255, True, False),
    ("request_payload", "requestPayload", "json", 255, False, False),
    ("response_summary", "responseSummary", "json", 255, False, False),
    ("account", "account", "name", 255, False, True),
    ("empty_fields", "emptyFields", "list", 255, False, False),
    ("item_count", "itemCount", "count", 255, False, False),
    ("organization_id", "organizationId", "uuid", 255, False, True),
    ("platform", "platform", "name", 255, False, True),
    ("tags", "tags", "tags", 255, False, False),
    ("will_retry", "willRetry", "boolean", 255, False, False),
    ("written_with", "writtenWith", "name", 255, False, True),
)
SHAPES = (
    (re.compile("(?a)-----B"), re.compile("(?a)-----BEGIN [A-Z ]{0,20}PRIVATE KEY-----[\\s\\S]*?(?:-----END [A-Z ]{0,20}PRIVATE KEY-----|\\Z)"), "[REDACTED]"),
    (re.compile("(?a)eyJ"), re.compile("(?a)(?:(?<![\\w\\-])|(?<=%[\\dA-F]{2}))eyJ[\\w\\-]{5,}\\.[\\w\\-]+(?:\\.[\\w\\-]+){0,3}"), "[REDACTED]"),
    (re.compile("(?a)sb_secret_|rok_|[sr]k_live_|gh[pousr]_|github_pat_|apify_(?:api|proxy)_|xox[abeprs]-|sk-(?:proj|ant)-|AKIA|AIza|ya29\\."), re.compile("(?a)\\b(?:(?:sb_secret_)[\\w\\-]{8,}|(?:rok_|[sr]k_live_|gh[pousr]_|github_pat_|apify_(?:api|proxy)_)[\\w\\-]{16,}|(?:xox[abeprs]-)\\d[\\w\\-]{16,}|(?:sk-(?:proj|ant)-)[\\w\\-]{32,}|(?:AKIA)[A-Z\\d]{16}\\b|(?:AIza)[\\w\\-]{35}|(?:ya29\\.)[\\w\\-]{20,})"), "[REDACTED]"),
    (re.compile("(?a)/bot\\d|\\d:AA"), re.compile("(?a)(/bot)\\d{3,16}(?::|%3A)[\\w\\-]{6,}|\\b\\d{6,16}:AA[\\w\\-]{30,}"), "\\g<1>[REDACTED]"),
    (re.compile("(?a)/services/T|/api/(?:v\\d+/)?webhooks/"), re.compile("(?a)(/services/T[A-Z\\d]{2,16}/B[A-Z\\d]{2,16}/|/api/(?:v\\d+/)?webhooks/\\d{6,22}/)[\\w\\-]{12,}"), "\\g<1>[REDACTED]"),
    (re.compile("(?a)@"), re.compile("(?a)(://)[^\\t-\\r \\xa0\\u1680\\u2000-\\u200a\\u2028\\u2029\\u202f\\u205f\\u3000\\ufeff:/@\"'<>\\[]{0,256}:(?!\\d{1,5}[/?#,;)])(?:(?!://)[^\\t-\\r \\xa0\\u1680\\u2000-\\u200a\\u2028\\u2029\\u202f\\u205f\\u3000\\ufeff\"'<>]){1,256}@"), "\\g<1>[REDACTED]@"),
    (re.compile("(?a)@"), re.compile("(?a)(://)[^\\t-\\r \\xa0\\u1680\\u2000-\\u200a\\u2028\\u2029\\u202f\\u205f\\u3000\\ufeff:/?#@\"'<>,]{1,256}@"), "\\g<1>[REDACTED]@"),
    (re.compile("(?a)@[\\w.\\-]{1,256}:\\d\\d"), re.compile("(?a)(?<![\\w.\\~%+/@\\-])(?<!\\w:)[\\w.\\~%+\\-]{1,128}:(?!//)[^\\t-\\r \\xa0\\u1680\\u2000-\\u200a\\u2028\\u2029\\u202f\\u205f\\u3000\\ufeff\"'<>]{1,256}@(?=[\\w.\\-]{1,256}:\\d{2,5}\\b)"), "[REDACTED]@"),
    (re.compile("(?a):\\d{2,5}[:@]"), re.compile("(?a)(?<![\\w.:\\-])([\\w.\\-]{1,256}:\\d{2,5}[:@])(?![\\da-f]{1,4}:|\\d\\d\\.\\d|\\d\\d[+\\-]\\d\\d:\\d\\d)[\\w.\\~%+@\\-]{1,128}:[^\\t-\\r \\xa0\\u1680\\u2000-\\u200a\\u2028\\u2029\\u202f\\u205f\\u3000\\ufeff\"'<>,)]*[^\\t-\\r \\xa0\\u1680\\u2000-\\u200a\\u2028\\u2029\\u202f\\u205f\\u3000\\ufeff\"'<>,)\\]}]"), "\\g<1>[REDACTED]"),
    (re.compile("(?a)<(?:Cookie|Morsel)"), re.compile("(?a)(<(?:Cookie|Morsel:) [^\\t-\\r \\xa0\\u1680\\u2000-\\u200a\\u2028\\u2029\\u202f\\u205f\\u3000\\ufeff=]{1,256}=)(?:(?! for |>)[^\\u000a])+"), "\\g<1>[REDACTED]"),
    (re.compile("(?a)<\\w{4,6}Cookie: "), re.compile("(?a)(<(?:Simple|Base)Cookie: )[^>\\u000a]+"), "\\g<1>[REDACTED]"),
    (re.compile("(?a)(?:TRUE|FALSE)\\u0009"), re.compile("(?a)(\\u0009(?:TRUE|FALSE)\\u0009\\d{0,20}\\u0009[^\\u0009\\u000a]{1,256}\\u0009)[^\\u000d\\u000a]+"), "\\g<1>[REDACTED]"),
    (re.compile("(?a)비밀번호|비번|패스워드"), re.compile("(?a)((?:비밀번호|비번|패스워드)[는은가이]? [\"']?)(?=[!-\\~]{0,64}\\d)(?=[!-\\~]{0,64}[A-Za-z])[!#-\\&(-\\~]{6,}"), "\\g<1>[REDACTED]"),
)
LAST_SHAPES = (
    (re.compile("(?a)[Bb]earer |BEARER |Basic "), re.compile("(?a)\\b([Bb]earer|BEARER|Basic) (?![A-Za-z][a-z]{0,14}(?![\\w\\~+/=\\-]|\\.\\w))[\\w\\~+/\\-]+(?:\\.[\\w\\~+/\\-]+)*=*(?![\\w\"=])"), "\\g<1> [REDACTED]"),
)
STATUS_TYPES = {"400": "BAD_REQUEST", "401": "AUTH_REQUIRED", "403": "AUTH_REQUIRED", "404": "NOT_FOUND", "407": "PROXY", "408": "TIMEOUT", "410": "NOT_FOUND", "422": "BAD_REQUEST", "429": "RATE_LIMIT", "500": "SERVER_ERROR", "501": "SERVER_ERROR", "502": "SERVER_ERROR", "503": "SERVER_ERROR", "504": "TIMEOUT", "505": "SERVER_ERROR", "506": "SERVER_ERROR", "507": "SERVER_ERROR", "508": "SERVER_ERROR", "509": "SERVER_ERROR", "510": "SERVER_ERROR", "511": "SERVER_ERROR", "512": "SERVER_ERROR", "513": "SERVER_ERROR", "514": "SERVER_ERROR", "515": "SERVER_ERROR", "516": "SERVER_ERROR", "517": "SERVER_ERROR", "518": "SERVER_ERROR", "519": "SERVER_ERROR", "520": "SERVER_ERROR", "521": "SERVER_ERROR", "522": "SERVER_ERROR", "523": "SERVER_ERROR", "524": "SERVER_ERROR", "525": "SERVER_ERROR", "526": "SERVER_ERROR", "527": "SERVER_ERROR", "528": "SERVER_ERROR", "529": "SERVER_ERROR", "530": "SERVER_ERROR", "531": "SERVER_ERROR", "532": "SERVER_ERROR", "533": "SERVER_ERROR", "534": "SERVER_ERROR", "535": "SERVER_ERROR", "536": "SERVER_ERROR", "537": "SERVER_ERROR", "538": "SERVER_ERROR", "539": "SERVER_ERROR", "540": "SERVER_ERROR", "541": "SERVER_ERROR", "542": "SERVER_ERROR", "543": "SERVER_ERROR", "544": "SERVER_ERROR", "545": "SERVER_ERROR", "546": "SERVER_ERROR", "547": "SERVER_ERROR", "548": "SERVER_ERROR", "549": "SERVER_ERROR", "550": "SERVER_ERROR", "551": "SERVER_ERROR", "552": "SERVER_ERROR", "553": "SERVER_ERROR", "554": "SERVER_ERROR", "555": "SERVER_ERROR", "556": "SERVER_ERROR", "557": "SERVER_ERROR", "558": "SERVER_ERROR", "559": "SERVER_ERROR", "560": "SERVER_ERROR", "561": "SERVER_ERROR", "562": "SERVER_ERROR", "563": "SERVER_ERROR", "564": "SERVER_ERROR", "565": "SERVER_ERROR", "566": "SERVER_ERROR", "567": "SERVER_ERROR", "568": "SERVER_ERROR", "569": "SERVER_ERROR", "570": "SERVER_ERROR", "571": "SERVER_ERROR", "572": "SERVER_ERROR", "573": "SERVER_ERROR", "574": "SERVER_ERROR", "575": "SERVER_ERROR", "576": "SERVER_ERROR", "577": "SERVER_ERROR", "578": "SERVER_ERROR", "579": "SERVER_ERROR", "580": "SERVER_ERROR", "581": "SERVER_ERROR", "582": "SERVER_ERROR", "583": "SERVER_ERROR", "584": "SERVER_ERROR", "585": "SERVER_ERROR", "586": "SERVER_ERROR", "587": "SERVER_ERROR", "588": "SERVER_ERROR", "589": "SERVER_ERROR", "590": "SERVER_ERROR", "591": "SERVER_ERROR", "592": "SERVER_ERROR", "593": "SERVER_ERROR", "594": "SERVER_ERROR", "595": "SERVER_ERROR", "596": "SERVER_ERROR", "597": "SERVER_ERROR", "598": "SERVER_ERROR", "599": "SERVER_ERROR", "999": "BLOCKED"}
LOGIN_URL = re.compile("(?ai)^[^?#]*(?:#!?)?/(?:log[\\-_]?[io]n|sign[\\-_]?[io]n|servicelogin|nidlogin|authwall|sessions?/new|sso|oauth2?(?:/v\\d)?/authorize|openid-connect/auth)(?:\\.\\w{2,5})?(?:/identifier)?/?(?:[?#;]|\\Z)|^https?://(?:login|signin)\\.")
LOGIN_OPERATION = re.compile("(?ai)(?:^|_)(?:(?:RE)?LOG_?(?:IN|ON|OUT)|SIGN_?(?:IN|ON|OUT)|(?:RE|O)?AUTH(?:ENTICAT(?:E|ION)|ORIZE)?|SSO|[2M]FA|T?OTP|TWO_FACTOR|PASSWORD|(?:REFRESH|RENEW|CREATE|START)_(?:SESSION|TOKEN|COOKIES)|(?:SESSION|TOKEN)_REFRESH)(?:_|\\Z)")
WALL_SIGNS: tuple[dict[str, Any], ...] = (
    {"name": "Cloudflare challenge", "type": "CAPTCHA", "header": ("cf-mitigated", "(?ai)challenge"), "gate": "headers", "cues": ("cf-mitigated",)},
    {"name": "Cloudflare challenge", "type": "CAPTCHA", "markup": "(?ai)_cf_chl_opt|cf-browser-verification|<form\\b[^<>]{0,900}challenge-form[^<>]{0,900}__cf_chl_|/orchestrate/(?:chl_page|managed|jsch|captcha)/", "gate": "markup", "cues": ("_cf_chl_opt", "cf-browser-verification", "challenge-form", "/orchestrate/")},
    {"name": "Cloudflare challenge", "type": "CAPTCHA", "heading": "(?ai)^just a moment(?:\\.\\.\\.|…)\\Z", "gate": "text", "cues": ("moment",)},
    {"name": "Cloudflare rate limit", "type": "RATE_LIMIT", "statuses": (403, 429), "text": "(?ai)error(?: code:?)? 1015", "gate": "text", "cues": ("error",)},
    {"name": "Cloudflare block", "type": "BLOCKED", "heading": "(?ai)^sorry, you have been blocked", "gate": "text", "cues": ("blocked",)},
    {"name": "Cloudflare block", "type": "BLOCKED", "statuses": (403,), "text": "(?ai)error(?: code:?)? 10(?:0[5-9]|1[02]|20)\\b|used cloudflare to restrict access", "gate": "text", "cues": ("error", "cloudflare")},
    {"name": "AWS WAF challenge", "type": "CAPTCHA", "header": ("x-amzn-waf-action", "(?ai)challenge|captcha"), "gate": "headers", "cues": ("x-amzn-waf-action",)},
    {"name": "AWS WAF challenge", "type": "CAPTCHA", "markup": "(?ai)gokuProps", "gate": "markup", "cues": ("gokuprops",)},
    {"name": "AWS WAF challenge", "type": "CAPTCHA", "statuses": (202, 405), "markup": "(?ai)\\.(?:token|captcha)\\.awswaf\\.com/", "gate": "markup", "cues": (".awswaf.com/",)},
    {"name": "AWS WAF block", "type": "BLOCKED", "statuses": (403,), "header": ("server", "(?ai)^awselb"), "gate": "headers", "cues": ("server",)},
    {"name": "AWS WAF block", "type": "BLOCKED", "statuses": (403,), "text": "(?ai)request blocked\\.[^\\n\\r\\u2028\\u2029]{0,700}cloudfront", "gate": "text", "cues": ("cloudfront",)},
    {"name": "DataDome block", "type": "BLOCKED", "markup": "(?ai)captcha-delivery\\.com/[^\"'\\t-\\r \\xa0\\u1680\\u2000-\\u200a\\u2028\\u2029\\u202f\\u205f\\u3000\\ufeff]{0,900}[\\&;]t=bv|var dd=\\{[^}]{0,900}'t':'bv'", "gate": "markup", "cues": ("captcha-delivery.com/", "'t':'bv'")},
    {"name": "DataDome challenge", "type": "CAPTCHA", "markup": "(?ai)captcha-delivery\\.com\\\\?/(?:captcha|interstitial|[ci]\\.js)|host['\"]: ?['\"]geo\\.captcha-delivery", "gate": "markup", "cues": ("captcha-delivery.com", "geo.captcha-delivery")},
    {"name": "PerimeterX challenge", "type": "CAPTCHA", "markup": "(?ai)id=[\"']?px-captcha|captcha\\.px-(?:cdn|cloud)\\.net/\\w|\"blockScript\" ?:|/captcha/captcha\\.js\\?a=", "gate": "markup", "cues": ("px-captcha", "captcha.px-", "\"blockscript\"", "/captcha/captcha.js?a=")},
    {"name": "PerimeterX block", "type": "BLOCKED", "heading": "(?ai)^access to this page has been denied", "gate": "text", "cues": ("access",)},
    {"name": "Akamai challenge", "type": "CAPTCHA", "markup": "(?ai)id=[\"']?sec-(?:if-cpt-container|cpt-if)|/_sec/verify\\?provider=|\"sec-cp-challenge\"|http-equiv=[^<>]{0,900}bm-verify=", "gate": "markup", "cues": ("if-cpt-container", "cpt-if", "/_sec/verify?provider=", "\"sec-cp-challenge\"", "bm-verify=")},
    {"name": "Akamai block", "type": "BLOCKED", "heading": "(?ai)^access denied\\Z", "text": "(?ai)reference #[\\da-f]+\\.|edgesuite\\.net", "gate": "text", "cues": ("reference", "edgesuite.net")},
    {"name": "Imperva challenge", "type": "CAPTCHA", "heading": "(?ai)^pardon our interruption", "text": "(?ai)\\bbot\\b", "gate": "text", "cues": ("interruption",)},
    {"name": "Imperva challenge", "type": "CAPTCHA", "markup": "(?ai)_Incapsula_Resource\\?[^\"'\\t-\\r \\xa0\\u1680\\u2000-\\u200a\\u2028\\u2029\\u202f\\u205f\\u3000\\ufeff]{0,300}edet=12\\b", "gate": "markup", "cues": ("_incapsula_resource?",)},
    {"name": "Imperva block", "type": "BLOCKED", "markup": "(?ai)<iframe\\b[^<>]{0,300}_Incapsula_Resource", "gate": "markup", "cues": ("_incapsula_resource",)},
    {"name": "Imperva block", "type": "BLOCKED", "text": "(?ai)^[^\\n\\r\\u2028\\u2029]{0,100}request unsuccessful\\. incapsula incident id", "gate": "text", "cues": ("unsuccessful.",)},
    {"name": "Imperva challenge", "type": "CAPTCHA", "maxText": 0, "markup": "(?ai)_Incapsula_Resource", "unless": "(?ai)<div\\b", "gate": "markup", "cues": ("_incapsula_resource",)},
    {"name": "Kasada challenge", "type": "CAPTCHA", "maxText": 100, "markup": "(?ai)KPSDK[\\s\\S]{0,1000}/ips\\.js", "gate": "markup", "cues": ("/ips.js",)},
    {"name": "Google's unusual traffic page", "type": "CAPTCHA", "url": "(?ai)/sorry/(?:index)?\\?(?:[^#]{0,2000}&)?continue=|//[\\w.]{0,20}google\\.[a-z.]{2,6}/sorry/", "gate": "url", "cues": ("continue=", "google.")},
    {"name": "Google's unusual traffic page", "type": "CAPTCHA", "text": "(?ai)unusual traffic from your computer", "markup": "(?ai)captcha-form", "gate": "markup", "cues": ("captcha-form",)},
    {"name": "Google's automated queries page", "type": "BLOCKED", "heading": "(?ai)^(?:we're )?sorry", "text": "(?ai)may be sending automated queries", "gate": "text", "cues": ("automated",)},
    {"name": "Amazon's robot check", "type": "CAPTCHA", "markup": "(?ai)/errors(?:_page)?/validateCaptcha", "gate": "markup", "cues": ("/validatecaptcha",)},
    {"name": "Amazon's automated access page", "type": "BLOCKED", "statuses": (401, 403, 405, 429, 503), "markup": "(?ai)api-services-support@amazon\\.com", "gate": "markup", "cues": ("api-services-support@amazon.com",)},
    {"name": "Reddit block", "type": "BLOCKED", "statuses": (403,), "text": "(?ai)blocked by network security", "gate": "text", "cues": ("security",)},
    {"name": "Baidu challenge", "type": "CAPTCHA", "url": "(?ai)//wappass\\.baidu\\.com/static/captcha/", "gate": "url", "cues": ("//wappass.baidu.com/static/captcha/",)},
    {"name": "eBay challenge", "type": "CAPTCHA", "url": "(?ai)/splashui/(?:captcha|challenge)\\?", "gate": "url", "cues": ("/splashui/",)},
    {"name": "Yandex challenge", "type": "CAPTCHA", "url": "(?ai)/showcaptcha(?:fast)?\\?", "gate": "url", "cues": ("/showcaptcha",)},
    {"name": "Alibaba challenge", "type": "CAPTCHA", "url": "(?ai)/_____tmd_____/punish", "gate": "url", "cues": ("/_____tmd_____/punish",)},
    {"name": "Naver block", "type": "BLOCKED", "maxText": 600, "text": "(?ai)서비스 (?:이용|접속)이 (?:일시적으로 )?제한되었습니다", "unless": "(?ai)<article\\b", "gate": "text", "cues": ("제한되었습니다",)},
    {"name": "Radware challenge", "type": "CAPTCHA", "url": "(?ai)//validate\\.perfdrive\\.com/", "gate": "url", "cues": ("//validate.perfdrive.com/",)},
    {"name": "Vercel challenge", "type": "CAPTCHA", "header": ("x-vercel-mitigated", "(?ai)challenge"), "gate": "headers", "cues": ("x-vercel-mitigated",)},
    {"name": "Vercel block", "type": "BLOCKED", "header": ("x-vercel-mitigated", "(?ai)deny"), "gate": "headers", "cues": ("x-vercel-mitigated",)},
    {"name": "Fastly challenge", "type": "CAPTCHA", "heading": "(?ai)^client challenge\\Z", "markup": "(?ai)/_fs-ch-", "gate": "text", "cues": ("challenge",)},
    {"name": "Anubis challenge", "type": "CAPTCHA", "markup": "(?ai)id=[\"']anubis_challenge", "gate": "markup", "cues": ("anubis_challenge",)},
    {"name": "DDoS-Guard challenge", "type": "CAPTCHA", "markup": "(?ai)ddos-guard/js-challenge", "gate": "markup", "cues": ("ddos-guard/js-challenge",)},
    {"name": "DDoS-Guard challenge", "type": "CAPTCHA", "statuses": (401, 403, 405, 429, 503), "heading": "(?ai)^ddos-guard\\Z", "gate": "text", "cues": ("ddos-guard",)},
    {"name": "SiteGround challenge", "type": "CAPTCHA", "markup": "(?ai)/\\.well-known/sgcaptcha/", "gate": "markup", "cues": ("/.well-known/sgcaptcha/",)},
    {"name": "Sucuri challenge", "type": "CAPTCHA", "markup": "(?ai)sucuri_cloudproxy_js", "gate": "markup", "cues": ("sucuri_cloudproxy_js",)},
    {"name": "Sucuri block", "type": "BLOCKED", "heading": "(?ai)^sucuri website firewall - access denied", "gate": "text", "cues": ("firewall",)},
    {"name": "F5 block", "type": "BLOCKED", "heading": "(?ai)^request rejected\\Z", "text": "(?ai)your support id is", "gate": "text", "cues": ("rejected",)},
    {"name": "Challenge page", "type": "CAPTCHA", "maxText": 600, "heading": "(?ai)^(?:please )?(?:(?:verify|verifying|confirm|prove) (?:that )?you(?: are|'re|’re) (?:a )?(?:human|not a (?:ro)?bot)|are you (?:a )?(?:human|robot)|checking (?:your browser|if the site connection is secure)|complete the (?:security check|captcha)|press (?:&|&amp;|and) hold|robot or human|(?:human|bot|robot) (?:verification|check)|captcha(?: required| challenge)?)(?: before accessing[^\\n\\r\\u2028\\u2029]*| to continue)?[.?!…]*\\Z", "unless": "(?ai)<article\\b", "gate": "text", "cues": ("verify", "confirm", "prove", "human", "robot", "complete", "press", "verification", "check", "captcha")},
    {"name": "Challenge page", "type": "CAPTCHA", "statuses": (401, 403, 405, 429, 503), "maxText": 2000, "markup": "(?ai)g-recaptcha|h-captcha|cf-turnstile|/recaptcha/(?:api|enterprise)(?!\\.js\\?render=6)|hcaptcha\\.com/", "unless": "(?ai)<input\\b[^<>]{0,500}\\btype=[\"']?password", "gate": "markup", "cues": ("g-recaptcha", "h-captcha", "cf-turnstile", "/recaptcha/", "hcaptcha.com/")},
    {"name": "Challenge page", "type": "CAPTCHA", "statuses": (401, 403, 405, 429, 503), "maxText": 2000, "text": "(?ai)(?:verify|verifying|confirm|prove) (?:that )?you(?: are|'re|’re) (?:a )?(?:human|not a (?:ro)?bot)|are you (?:a )?(?:human|robot)|checking (?:your browser|if the site connection is secure)|complete the (?:security check|captcha)|press (?:&|&amp;|and) hold|captcha[^\\n\\r\\u2028\\u2029]required", "unless": "(?ai)<input\\b[^<>]{0,500}\\btype=[\"']?password", "gate": "text", "cues": ("verify", "confirm", "prove", "human", "robot", "checking", "complete", "press", "required")},
    {"name": "Challenge page", "type": "CAPTCHA", "statuses": (401, 403, 405, 429, 503), "markup": "(?ai)\"captcha[^\\n\\r\\u2028\\u2029]required\"|cf-chl-|px-captcha|captcha-delivery\\.com/\\w", "gate": "markup", "cues": ("required\"", "cf-chl-", "px-captcha", "captcha-delivery.com/")},
    {"name": "Challenge page", "type": "CAPTCHA", "url": "(?ai)^[^?#]*/(?:captcha|challenge)/?(?:\\?|\\Z)", "markup": "(?ai)g-recaptcha|h-captcha|cf-turnstile|/recaptcha/(?:api|enterprise)(?!\\.js\\?render=6)|hcaptcha\\.com/", "gate": "url", "cues": ("captcha", "challenge")},
    {"name": "Bot wall", "type": "BLOCKED", "statuses": (403,), "maxText": 2000, "text": "(?ai)you have been blocked|(?:your ip|ip address)[^\\n\\r\\u2028\\u2029]{0,40}(?:blocked|banned)|automated (?:access|requests|traffic)|bot detected", "gate": "text", "cues": ("blocked", "banned", "automated", "detected")},
    {"name": "Cloudflare block", "type": "BLOCKED", "heading": "(?ai)^attention required! \\| cloudflare", "gate": "text", "cues": ("cloudflare",)},
    {"name": "DataDome block", "type": "BLOCKED", "statuses": (401, 403, 405, 429, 503), "header": ("x-dd-b", "(?ai)[^\\n\\r\\u2028\\u2029]"), "gate": "headers", "cues": ("x-dd-b",)},
    {"name": "DataDome block", "type": "BLOCKED", "statuses": (403,), "header": ("server", "(?ai)^datadome"), "gate": "headers", "cues": ("server",)},
    {"name": "Akamai block", "type": "BLOCKED", "statuses": (403,), "header": ("server", "(?ai)^AkamaiGHost"), "gate": "headers", "cues": ("server",)},
    {"name": "Kasada block", "type": "BLOCKED", "statuses": (429,), "maxText": 0, "header": ("x-kpsdk-ct", "(?ai)[^\\n\\r\\u2028\\u2029]"), "unless": "(?ai)^[\\t-\\r \\xa0\\u1680\\u2000-\\u200a\\u2028\\u2029\\u202f\\u205f\\u3000\\ufeff]*\\{[\\t-\\r \\xa0\\u1680\\u2000-\\u200a\\u2028\\u2029\\u202f\\u205f\\u3000\\ufeff]*\"", "gate": "headers", "cues": ("x-kpsdk-ct",)},
)
LOGIN_SIGNS: tuple[dict[str, Any], ...] = (
    {"name": "Login page", "type": "AUTH_REQUIRED", "maxText": 2000, "url": "(?ai)^[^?#]*(?:#!?)?/(?:log[\\-_]?[io]n|sign[\\-_]?[io]n|servicelogin|nidlogin|authwall|sessions?/new|sso|oauth2?(?:/v\\d)?/authorize|openid-connect/auth)(?:\\.\\w{2,5})?(?:/identifier)?/?(?:[?#;]|\\Z)|^https?://(?:login|signin)\\.", "gate": "url", "cues": ("log", "sign", "authwall", "session", "sso", "/authorize", "openid-connect/auth")},
    {"name": "Login page", "type": "AUTH_REQUIRED", "maxText": 20000, "url": "(?ai)^[^?#]*(?:#!?)?/(?:(?:log[\\-_]?[io]n|sign[\\-_]?[io]n|servicelogin|nidlogin|authwall|sessions?/new|sso|oauth2?(?:/v\\d)?/authorize|openid-connect/auth)|auth)(?:[/.?#;]|\\Z)", "markup": "(?ai)<input\\b[^<>]{0,500}\\btype=[\"']?password", "gate": "url", "cues": ("log", "sign", "session", "sso", "auth")},
    {"name": "Login page", "type": "AUTH_REQUIRED", "url": "(?ai)[?\\&](?:next|continue|redirect|return)(?:_?(?:to|ur[il]))?=(?:/|%2F|http)", "markup": "(?ai)<input\\b[^<>]{0,500}\\btype=[\"']?password", "gate": "url", "cues": ("next", "continue", "redirect", "return")},
    {"name": "Login page", "type": "AUTH_REQUIRED", "heading": "(?ai)\\b(?:log[ \\-]?[io]n|sign[ \\-]?in|session (?:has )?(?:expired|timed out))\\b|anmeld|einloggen|connexion|connecter|iniciar sesi|inicia sesi|iniciar sess|accedi|inloggen|zaloguj|giri[şŞ]|[đĐ][ăĂ]ng nh[ậẬ]p|[вВ][хХ][оО][дД]|[вВ][оО][йЙ][тТ][иИ]|로그인|ログイン|サインイン|登录|登入", "markup": "(?ai)<input\\b[^<>]{0,500}\\btype=[\"']?password", "unless": "(?ai)<article\\b", "gate": "markup", "cues": ("password",)},
)
