const STATUS = String.raw`([45]\d\d|999)`
const REASONS =
  'bad request|unauthori[sz]ed|payment required|forbidden|access denied|not found|method not|not acceptable|proxy auth\\w*|' +
  'request time ?out|conflict|gone|unprocessable|unknown|too many|internal|not implemented|bad gateway|service|gateway|' +
  '(?:client |server |http )?errors?|status|response|message'
/** "Got 404 reviews" and "error: 500 ms" count things. */
const NOT_A_COUNT = '(?! (?:(?!status|access|https|as )[a-z]+s|of|out of|[kmg]b|px|s|sec|new|more) )'

/** A bare number may be anything, so a status is known by the words around it. The surest form comes first. */
const FORMS = [
  `(?:https?(?: error| exception| code| response)?|(?<!exit )status(?: ?code)?|statuscode|response(?: code)?|httperror)(?: of| error)?(?: \\d)? ${STATUS}`,
  `(?<!(?:line|port|id|review|shop|page|row|item|of) )${STATUS} (?:${REASONS})`,
  `(?:(?<!(?:exit|exited with|id|count|total|line|port|length|size|index|key error) )code|errors?|err|exception|crawled|respond(?:ed|s|ing)?|return(?:ed|s|ing)?|repl(?:ied|ies)|answer(?:ed|s)|receiv(?:ed|ing)|(?<!expected \\d{1,9} [a-z]{1,20}s )got|gets?|getting|g[ai]ves?|sent|throws?|hit|with|failed|times|fehler|erreur|erro|ошибка|код|오류|에러|코드) ${STATUS}${NOT_A_COUNT}`,
  `(?<=^ |¶ )(?:(?:get|post|put|delete|head|cannot (?:fetch|load|download|get)(?: [a-z]+)?) )?${STATUS}(?= $| ¶| (?:page|from|for|on|at|when|while|get|post) )`,
].map((form) => new RegExp(` ${form}(?= )`))

/** The failing HTTP status that these words, from `wordsOf`, mention. */
export function statusInWords(words: string): number | undefined {
  if (!/ [459]\d\d /.test(words)) return undefined
  for (const form of FORMS) {
    const status = form.exec(words)?.[1]
    if (status) return Number(status)
  }
  return undefined
}
