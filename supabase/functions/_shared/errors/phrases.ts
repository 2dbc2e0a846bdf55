import type { ErrorType } from './error-types.ts'

/**
 * A type and what is said for it, as regular expressions over the whole words that `wordsOf` leaves: lower case,
 * class names split, no articles or auxiliaries, and "cannot" for "failed to" and its like. ` ~ ` is up to four
 * other words. Chinese, Japanese and Korean go on lines of their own, and also match inside a word.
 */
export type Phrases = [type: ErrorType, phrases: string[]]

const PROXY = '(?:proxy|proxies|socks ?[45]?[ah]?)'
const CURL = '(?:c ?url(?: error)?|perform err code)'
const LOGIN = '(?:log ?in|log ?on|sign ?in)'
const SECRET =
  '(?:password|passwd|credentials?|(?:api|access) ?key|token|cookies?|otp|(?:verification|security|2 ?fa) code)'
const ELEMENT =
  '(?:selectors?|elements?|locator|xpath|button|input|iframe|textarea|div|tab|dropdown|checkbox|container|cards)'
const THING =
  '(?:page|url|resource|reviews?|shop|store|place|business|listing|product|item|app|profile|user|account|channel|video|post|tweet|media|content|hotel|location|entity|story|comment|hashtag|playlist|gallery|album|article|thread|subreddit|company|restaurant|asin)'

/** These outrank any status. The first row that matches wins, since a proxy's failure also says "connection". */
export const DECISIVE: Phrases[] = [
  // A bug or a broken installation, whatever the names in it.
  [
    'UNKNOWN',
    [
      'unexpected keyword argument|no module named|cannot import name|cannot find (?:module|package)',
      '(?<!element )reference error|(?<!host |user )name error|executable not exist|invalid selector|not valid selector|not function|not defined|command not found',
      'most likely page closed|browser disconnected|not connected to dev tools|cannot launch (?:browser|chrom\\w+)',
      'no (?:scheme|schema|host) supplied|no connection adapters|while parsing (?:css )?selector|malformed selector|session not created|chrome not reachable|cannot connect to chrome|database locked',
    ],
  ],
  [
    'PROXY',
    [
      `${PROXY} (?:\\w+ )?(?:error|exception|failure)|err (?:proxy|tunnel|socks|no supported proxies|mandatory proxy|https proxy)`,
      `${PROXY} (?:server )?(?:auth\\w*|conn\\w*|resp\\w*|tunnel\\w*|handshake|refus\\w+|reject\\w+|fail\\w*|time\\w*|closed|dead|down|unreachable|unavailable|not (?:respond\\w*|work\\w*|reachable|available)|ended|credentials|requires)`,
      `(?:connect\\w* (?:to|with)|reach|resolve|refused by|authenticat\\w+ (?:to|with)|bad|dead|invalid|unsupported|upstream|malformed) (?:\\w+ )?${PROXY}`,
      `no (?:\\w+ ){0,2}proxies|no proxy available|(?:out of|all) proxies|from proxy after connect|ns error (?:\\w+ )?proxy|und err prx|proxyconnect`,
      'tunnel(?:l?ing)? (?:\\w+ )?(?:error|fail\\w*|cannot|unsuccessful)|tunnell?ing socket|when http tunneling|connect tunnel|cannot (?:\\w+ )?tunnel|unsuccessful tunnel',
      `socks ?[45][ah]?|socks(?:https?)? (?:https? )?connection|socks (?:server|client|reply|connect\\w*|no|authentication)|no acceptable (?:auth\\w* )?methods|(?:response|code|status)(?: \\w+)? (?:for|to) connect(?! to)|connect (?:request|response)|${CURL} (?:5|97)`,
      'missing dependencies for socks|no exit nodes?|no peers? (?:available|found)',
      'прокси',
      '代理(?:连接|服务器|错误|失败|不可用|认证)|프록시|プロキシ',
    ],
  ],
  // aiohttp gives the status 400 to a reply that it could not read.
  ['NETWORK', ['(?:content length|transfer encoding) error']],
  [
    'CAPTCHA',
    [
      '(?:re ?|h ?)?captcha (?:page |challenge )?(?:detected|shown|required|appeared|encountered|triggered)',
      'cloudflare (?:verify|challenge|turnstile|iuam|solve|loop)',
    ],
  ],
  [
    'SELECTOR_NOT_FOUND',
    [
      'wait(?:ing)? for (?:selector|locator|get by|frame locator|x ?path|element|(?:visibility|presence) of)|wait for x path',
      'no such (?:element|frame|shadow root)|stale element|no (?:element|node|form|button)s? (?:found|match\\w*|with|for)|element not (?:attached|interactable|visible)',
      `cannot (?:find|locate) (?:\\w+ ){0,3}${ELEMENT}|${ELEMENT} ~ (?:not ?found|matched (?:nothing|no|0)|not (?:match|exist|appear|present)|never appeared|cannot (?:found|located)|returned (?:no|nothing|0)|missing)`,
      'element not (?:selectable|displayed|enabled)|invalid element state|element outside of viewport|intercepts pointer events|strict mode violation|detached shadow root|(?:attached|resolve) to dom',
      '(?:node|element) detached|node (?:either )?not (?:clickable|visible)|element ~ not clickable|element click intercepted|current node list empty',
      '(?:요소|셀렉터|선택자|버튼).{0,20}(?:찾을 수 없|찾지 못)|(?:找不到|未找到|没有找到).{0,8}元素|要素が見つかりません',
      'элемент ~ не найден|element ~ nicht gefunden|elemento no encontrado|élément introuvable',
    ],
  ],
  [
    'CAPTCHA',
    [
      '\\w{0,6}captchas?|turnstile|geetest|arkose|cf chl|just moment|checking (?:browser|if site connection)|attention required cloudflare',
      '(?:verify|verifying|confirm|prove|sure) ~ (?:human|not (?:ro)?bot)|you (?:ro)?bot|you human|not robot|robot or human|(?:human|robot|bot) (?:verification|check|challenge|test)|press (?:and )?hold',
      '(?:cloudflare|cf|js|javascript|managed|waf|bot|datadome|iuam|browser|slider) ~ challenge|challenge (?:page|detected|not solved|failed)|(?:solv\\w+|pass|bypass) ~ challenge',
      'enable (?:java ?script|js) and (?:cookies|disable any ad)|unusual traffic|characters you see|security checkpoint|slide to verify|(?:type|enter|image) verify code',
      'капч\\S*|не робот|kein roboter|pas un robot|(?:no eres|no soy|não sou|não é) (?:un |um )?rob\\S+',
      '캡[차챠]|자동 ?입력 ?방지|보안 ?문자|로봇이 아|人机验证|滑块|滑动验证|(?<!短信|邮箱)验证码|驗證碼|画像認証|ロボットでは',
    ],
  ],
  [
    'RATE_LIMIT',
    [
      'too many (?:\\w+ )?(?:requests|attempts|calls|queries|tries|logins)|rate ?limit\\w*|throttl\\w+|slow down|flood (?:wait|control)|wait few minutes|cannot use feature|feedback required',
      'quota ~ (?:exceeded|exhausted|reached)|(?:exceeded|reached|hit|over) ~ quota|resource exhausted|over query limit|rate exceeded',
      '(?:request|requests|api|daily|hourly|usage|call|query) limit ~ (?:exceeded|reached)|(?:exceeded|reached) ~ (?:request|api|daily|hourly|usage|call) limit|(?:requests?|requesting|posting|going|doing) too (?:fast|quickly|often|frequent\\w*|much)|error (?:code )?1015',
      'quota ?exceeded|over (?:quota|limit)|out of quota|excessive (?:requests|traffic|use)|too frequent\\w*|max\\w* (?:number of )?requests per|wait of \\d+ seconds required',
      'zu viele anfragen|trop de (?:requêtes|demandes|tentatives)|demasiad\\S+ (?:solicitudes|peticiones|intentos)|muitas (?:solicitações|requisições|tentativas)|troppe richieste|слишком много (?:запросов|попыток)|превышен лимит',
      '요청.{0,8}(?:너무 많|초과)|너무 많은 요청|과도한 (?:요청|접근)|频繁|频率(?:过|太|限制|超)|请求过多|限流|リクエストが多すぎ|アクセスが集中',
    ],
  ],
]

/** These outrank a status such as 400 or 403, which says less than they do. */
export const REFUSALS: Phrases[] = [
  [
    'BLOCKED',
    [
      '(?:you|ip|address|requests?|access|client|scraper|crawler|we|got|getting|temporarily|session) (?:\\w+ )?(?:blocked|banned|blacklisted)(?! by (?:cors|client|robots))|ip (?:ban|block)|blocked ip|sentry block|(?:ip|ip address) ~ (?:blocked|banned|blacklisted|flagged)|blocking (?:requests|us|you|ip)',
      '(?:blocked|denied|rejected|banned|protected|flagged|detected|forbidden) (?:by|as) (?:\\w+ )?(?:cloudflare|akamai|data ?dome|perimeter ?x|imperva|incapsula|kasada|waf|firewall|(?:anti ?)?bot|site|website|server|target|network security|automated)',
      'anti ?(?:bot|scraping|crawl\\w*)|bot (?:detect\\w+|protection|wall|manager|traffic|activity|behaviou?r)|automat(?:ed|ion) (?:access|queries|requests|traffic|tools|behaviou?r|detected)|suspicious (?:traffic|requests)',
      'data ?dome|perimeter ?x|incapsula|imperva|kasada|web application firewall|waf|cloudflare (?:block\\w*|protection|firewall|detected)|error (?:code )?10(?:0[5-9]|1[02]|20)',
      'access denied ~ (?:you not permission|reference|cloudflare|akamai)|you not permission to access on server|access to page denied|pardon interruption|requested url rejected|not (?:made video )?available (?:in|from) (?:country|region|location)|geo ?(?:block|restrict)\\w*',
      'ip ~ (?:заблокирован\\S*|gesperrt|bloquead\\S+|bloquée?)|доступ (?:ограничен|заблокирован)',
      '(?:접근|접속|요청|아이피|ip).{0,10}차단|비정상적인 접근|(?:접근|접속)이.{0,8}제한|被封|封禁|风控|被拦截|反爬|ブロックされ',
    ],
  ],
  [
    'AUTH_REQUIRED',
    [
      `not (?:logged|signed) ?(?:in|on)|(?:logged|signed) out|not authenticated|unauthenticated|${LOGIN} (?:again|first|to (?:continue|view|see|access|confirm)|wall)|re ?(?:login|authenticat\\w+)`,
      `(?:${LOGIN}|auth|authentication|authorization|2 ?fa|mfa|two (?:factor|step)|checkpoint|challenge|verification|otp|password)(?: code| \\w+ion| auth)? (?:required|needed)|(?:requires?|required|need|needs|must) (?:to )?(?:${LOGIN}|logged in|signed in|authenticat\\w+|2 ?fa)`,
      `(?:session|token|cookies?|${LOGIN}|credentials?|password|jwt) (?:\\w+ )?(?:expired|revoked|no longer valid)|expired (?:\\w+ )?(?:session|token|cookies?)|session (?:invalid|not valid|invalidated)|(?<!browser |driver )session timed out`,
      `(?:wrong|incorrect|invalid|bad) (?:\\w+ ){0,3}(?:password|credentials?)|(?:wrong|incorrect|invalid|bad|missing) (?:(?:access|auth|refresh|session|csrf|oauth|bearer) token|api ?key|${LOGIN}|grant|cookies?|otp|(?:verification|2 ?fa) code)|(?<!unexpected |page )${SECRET} ~ (?:incorrect|wrong|invalid|not (?:match|correct|valid)|rejected)`,
      `(?:redirect\\w*|sent|landed|bounced|still|back) (?:back )?(?:to|on|at) ${LOGIN}|account (?:\\w+ )?(?:locked|suspended|disabled|deactivated|banned|blocked)|err invalid auth|(?:unusual|suspicious) ${LOGIN}`,
      'only available (?:for|to) (?:registered|logged|premium|subscribers|members)|members only|(?:video|profile|account|user|post|playlist) private|private (?:video|profile|account|but not followed)|(?:protected|private) tweets?',
      `${LOGIN} error user|(?:change|reset|new) password (?:required|form)|must change password|cannot unlock account`,
      'passwort ~ (?:falsch|ungültig)|falsches passwort|sitzung ~ abgelaufen|anmeldung erforderlich|nicht angemeldet|melden sie sich',
      'mot de passe ~ (?:incorrect|invalide|erroné)s?|identifiants (?:incorrects|invalides)|session ~ expirée?|vous (?:re)?connecter|connexion requise',
      '(?:contraseña|senha|password|credenciales|credenciais) ~ (?:incorr\\S+|inválid\\S+|errat\\S)|(?:sesión|sessão|sessione) ~ (?:expir\\S+|caduc\\S+|scaduta)|inici\\S+ sesión|faça login',
      'неверн\\S+ ~ пароль|(?:требуется|необходима|ошибка) авторизаци\\S|сессия ~ истекла|не авторизован\\S*',
      '비밀번호.{0,16}(?:잘못|틀|일치하지|올바르지|확인|오류)|로그인.{0,4}(?:필요|해 ?주|만료|후 이용)|세션.{0,4}만료|다시 로그인|2단계 인증',
      '密[码碼].{0,4}(?:错误|錯誤|不正确|有误)|未登[录陆]|(?:请先?|重新|需要)登[录陆入]|登[录陆].{0,4}(?:过期|失效)|パスワードが.{0,4}(?:違|正しく|間違)|ログイン(?:が必要|してください)|セッション.{0,8}切れ',
    ],
  ],
]

/** These decide when no status does. A bare "login failed" comes late, as it gives way to any reason. */
export const OTHERWISE: Phrases[] = [
  ['SERVER_ERROR', ['internal server error|bad gateway|service (?:temporarily )?unavailable']],
  ['AUTH_REQUIRED', ['unauthori[sz]ed|(?<!socket in way )forbidden(?! by robots)']],
  [
    'TIMEOUT',
    [
      `\\w{0,12}timeout(?:error|exception)?|timeouts|e?\\w{0,6}timedout|timed? out|deadline (?:exceeded|elapsed)|took (?:too long|longer than)|${CURL} 28`,
      '\\d+ ?ms exceeded|too slow|not (?:properly )?respond (?:after|within|in)|no response (?:after|within)|not (?:load|finish|complete) (?:in time|within)|errno (?:110|10060)|win error 10060',
      'zeitüberschreitung|délai ~ (?:dépassé|expiré)|tiempo de espera|tempo (?:limite|esgotado)|тайм ?аут\\S*|время ожидания',
      '시간.{0,2}초과|타임아웃|超时|逾時|タイムアウト',
    ],
  ],
  [
    'NETWORK',
    [
      // System calls, and how each runtime wraps them.
      'econn[a-z]+|enotfound|eai (?:again|fail|noname)|epipe|eproto|e(?:host|net)(?:unreach|down|reset)|eaddrnotavail|getaddrinfo|gaierror|broken pipe|win error 100\\d\\d',
      'connect(?:ion|or)? (?:\\w+ ){0,2}(?:refused|reset|closed|aborted|lost|broken|dropped|terminated|interrupted|error|exception|fail\\w+|done)|(?:closed|lost|dropped|refused|reset) (?:\\w+ )?connection|actively refused|forcibly closed|reset by peer',
      'cannot (?:connect|establish|open socket|resolve (?:host|$|¶))|connection attempts failed|no route to host|(?:network|host) (?:unreachable|down)|network ?(?:error|request failed|failure|changed)|internet (?:connection|disconnected)',
      'socket (?:hang up|error|exception|closed|disconnected)|other side closed|(?:server|remote|peer) (?:disconnected|closed)|premature (?:close|eof)|stream (?:aborted|reset|error)|(?<!json |parsing )unexpected eof|(?<=^ |¶ |get |post )eof|goaway',
      // Names.
      'dns|no such host|unknown host|name (?:or service not known|resolution|not resolved)|nodename nor servname|cannot resolve|no address associated|unresolved address|nxdomain',
      // TLS.
      'ssl\\w*|tls\\w*|x509|certificate|cert (?:\\w+ )?(?:expired|invalid|altname|untrusted|authority|verify|in chain)|self signed|handshake|cannot verify leaf|wrong version number|http response to https client|corrupt message',
      // Browsers.
      'net err (?!aborted|blocked|http response|too many red|invalid (?:url|arg)|file|unknown url|insufficient)\\w+|ns error (?:net|connection|unknown host|offline)|neterror|site cannot reached',
      'err (?:empty response|quic|incomplete chunked|content length|invalid (?:http )?response)|sec error|mozilla pkix|pr end of file|network connection lost|server with specified hostname cannot',
      // Node, Bun and Deno.
      'und err (?:socket|closed|res content)|err (?:http2|http content length|stream premature)|hpe \\w+|fetch failed|cannot fetch(?= $| ¶)|error sending request|type error (?:terminated|load failed)|(?<=^ |^ error )(?:aborted|terminated)(?= ¶| $)|not closed cleanly|error reading body',
      // Python, Java and curl.
      '(?:protocol|chunked encoding|client payload|client os|read|write) error|incomplete ?read|bad status line|response (?:never received|failed|data loss)|download failed error|max retries exceeded with url',
      'invalid chunk length|no route error|ended prematurely|response body length not match|cannot rec(?:ei|ie)ve (?:response|data)|(?:sending|receiving) data (?:to|from) peer|server returned nothing|failed sending|eof error|eof occurred',
      `unexpected end of (?:stream|file from server)|no http response|received no bytes|bytes received|empty reply|(?:recv|send) failure|transfer closed|${CURL} (?:6|7|8|16|18|35|51|52|55|56|60|92|95|96)`,
      'verbindung ~ (?:abgelehnt|verweigert|fehlgeschlagen|unterbrochen|geschlossen)|netzwerkfehler|connexion refusée|erreur réseau|conexión rechazada|error de (?:red|conexión)|conexão recusada|ошибка (?:сети|соединения|подключения)|разорвал|отверг запрос',
      '네트워크|연결.{0,8}(?:거부|끊|실패|못)|网络(?:错误|异常)|连接.{0,4}(?:失败|拒绝|重置)|无法连接|强迫关闭|接続.{0,6}(?:できません|拒否|切断|失敗)|ネットワーク',
    ],
  ],
  [
    'SERVER_ERROR',
    [
      'server error|5xx|(?:under|down for|scheduled) maintenance|server (?:overloaded|busy)|temporarily unavailable(?<!resource temporarily unavailable)|no healthy upstream|backend error|(?:web )?server down|over capacity|internal error (?:occurred|encountered)',
      'serverfehler|erreur (?:interne|du serveur)|error interno|ошибка сервера',
      '서버.{0,4}(?:오류|에러|점검)|服务器.{0,4}(?:错误|异常|繁忙)|サーバーエラー',
    ],
  ],
  [
    'NOT_FOUND',
    [
      `${THING} (?:\\w+ ){0,2}(?:not found|not exists?|no longer (?:exists?|available)|deleted|removed|cannot found)|no such ${THING}|(?:video|page|listing|product|tweet|media|post|user|content) (?:unavailable|not available)|(?<=^ |¶ |^ error )not found`,
      '(?<!file |module |class |package |executable |browser |driver )not found (?:error|exception)|404 not ?found',
      'seite nicht gefunden|page introuvable|página n\\S+ encontrada|страница не найдена',
      '페이지를 찾을 수 없|존재하지 않는|삭제된|页面不存在|ページが見つかりません',
    ],
  ],
  [
    'SELECTOR_NOT_FOUND',
    [
      'cannot (?:find|locate) ~ (?:in|on) (?:html|page|dom)|not found (?:in|on) (?:html|page|dom)|no (?:\\w+ ){1,2}(?:elements?|cards|buttons?) found',
      'element (?:[^ ¶]+ ){0,12}not ?found',
      '(?:layout|markup|html structure|page structure) (?:\\w+ ){0,2}changed',
    ],
  ],
  [
    'BAD_REQUEST',
    [
      'bad request|unprocessable|malformed request|invalid request',
      '잘못된 요청|参数(?:错误|异常|有误|不正确)',
    ],
  ],
  [
    'AUTH_REQUIRED',
    [
      `(?:${LOGIN}|auth|authentication|authorization|oauth|credentials?) (?:\\w+ )?(?:fail\\w+|error|exception|unsuccessful|denied|rejected|refused)|cannot (?:${LOGIN}|authenticate|refresh (?:\\w+ )?token)|(?:error|failed) (?:\\w+ )?(?:${LOGIN}|logging in|authenticating)`,
      `not authori[sz]ed|invalid (?:token|session(?! id))|two factor|2 ?fa|checkpoint|credentials not provided|insufficient (?:permissions?|scopes?)`,
    ],
  ],
  [
    'BLOCKED',
    [
      '(?<!err |popup |thread )blocked(?! by (?:cors|client))|banned|bot|robot|access denied|cloudflare|akamai|forbidden by robots|zugriff verweigert|accès refusé|acceso denegado',
    ],
  ],
]

/** The last resort. The message is about a failure, so its mere subject is the best guess. */
export const SUBJECTS: Phrases[] = [
  ['PROXY', ['(?<!via |through |using |with |no |on )prox(?:y|ies)', '代理']],
  ['CAPTCHA', ['challenge']],
  ['SELECTOR_NOT_FOUND', ['selectors?|x ?path|locator', '셀렉터|选择器|セレクタ']],
  [
    'AUTH_REQUIRED',
    [
      `(?<!after |before |during )${LOGIN}|logg(?:ed|ing) in|password|credentials?|authenticat\\w+|cookies? (?!banner|consent|dialog|popup|header)(?:\\S+ ){0,5}(?:not|missing|invalid|required|expired)|(?:no|missing) (?:\\w+ )?(?:cookies?|token)|(?:fresh|valid) cookies`,
      'anmeld\\S+|passwort|zugangsdaten|mot de passe|identifiants?|authentification|contraseña|credenciales|autentica\\S+|senha|inloggen|wachtwoord|logowani\\S|hasło|şifre|đăng nhập|mật khẩu|пароль|авториз\\S+|войти|войдите',
      '로그인|비밀번호|인증|登[录陆入]|密[码碼]|(?:cookies?|token|令牌|凭证).{0,4}(?:无效|失效|过期)|ログイン|パスワード|認証',
    ],
  ],
  ['BLOCKED', ['gesperrt|blockiert|bloquée?|bloquead\\S|заблокирован\\S*', '차단|拒绝访问|アクセスが拒否']],
  [
    'NETWORK',
    [
      'connect(?:ion|ing)?|disconnected|socket|cert|network|unreachable|verbindung|conexión|conexão|соединени\\S',
      '연결|连接|連線|网络|接続',
    ],
  ],
]

/** Signs in what `wordsOf` leaves out, matched against the message as it is. They outrank the phrases. */
export const SIGNS: [type: ErrorType, sign: RegExp][] = [
  // httpx says only "ConnectError", from a frame of its proxy code.
  ['PROXY', /httpcore.{1,8}(?:http|socks)_proxy\.py(?:(?!_proxy\.py)[\s\S]){0,900}in _connect\b/],
  // Go reports a refused tunnel by the bare reason of the proxy's reply.
  ['PROXY', /(?:Get|Post) "https:\S{1,2000}": (?:Forbidden|Bad Gateway|Service Unavailable|Bad Request)$/],
  // Selenium's waits in Python, and Puppeteer's locators, time out with no word of the element.
  [
    'SELECTOR_NOT_FOUND',
    /\.until\(\s{0,40}\w{1,20}\.\w{0,20}(?:element|visibility)(?:(?!\.until\(\s{0,40}[A-Za-z]\w{0,19}\.)[\s\S]){0,900}TimeoutException|(?:^|: )Locator\.\w{1,20}$/,
  ],
  [
    'CAPTCHA',
    /redirect\w{0,3} to:? \S{0,200}(?:captcha|\/sorry\/)|captcha-delivery\.com|cf-mitigated\W{1,4}challenge/i,
  ],
  [
    'AUTH_REQUIRED',
    /(?:redirect\w{0,3} to|landed on|ended up (?:on|at)):? \S{0,200}\/(?:log-?in|sign[-_]?in|authwall)\b/i,
  ],
  // How Java's HttpURLConnection reports a 404.
  ['NOT_FOUND', /FileNotFoundException: http/],
]
