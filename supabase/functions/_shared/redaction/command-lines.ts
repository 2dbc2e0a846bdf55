import { countStep } from './effort.ts'
import { OPTIONS } from './known-secrets.ts'
import { REDACTED } from './limits.ts'
import { isProse, isSecretName } from './secret-names.ts'

const OPTION_HINT = /(?:^|[\s"'])-(?:-[a-z]|[a-zA-Z])/

// An option and its value, as a shell has them or as Python prints a list: `-U u:p`, `-Uu:p`, `'-U', 'u:p'`.
const OPTION =
  /(?<![^\s"'])(--[a-z][\w-]{1,40}(?![\w-])|-[a-zA-Z]{0,4}[uUb](?= )|-[a-zA-Z])(["'], ?| {1,8}|=|)(?!-)(\$?\\?"[^"\n]*"?|\$?'[^'\n]*'?|[^\s"']+)/g
const QUOTES = /^(\$?\\?["']|)(.*?)(\\?["']|)$/s

/** Whether this option of a command is given a secret. */
export function takesSecret(option: string, value: string): boolean {
  // In `-sSu`, the value belongs to the last letter.
  const name = option.startsWith('--') ? option : `-${option.slice(-1)}`
  const known = OPTIONS.find(([options]) => options.includes(name))
  if (known) return known[1].test(value)
  return isSecretName(name) && !name.startsWith('--no-') && !isProse(value)
}

/** Hides the secrets on a command line, which a failed child process repeats in its error. */
export function hideOptionValues(text: string): string {
  if (!OPTION_HINT.test(text)) return text
  let result = ''
  let copied = 0
  OPTION.lastIndex = 0
  for (let match = OPTION.exec(text); match; match = OPTION.exec(text)) {
    countStep('option')
    const [, option = '', separator = '', given = ''] = match
    const [, opening = '', value = ''] = QUOTES.exec(given) ?? []
    // `-agent:x` is one option, while `-Uuser:x` is two things.
    if ((separator === '' && option !== '-U' && option !== '-u') || !takesSecret(option, value)) continue
    const start = OPTION.lastIndex - given.length + opening.length
    result += text.slice(copied, start) + REDACTED
    copied = start + value.length
  }
  return result + text.slice(copied)
}
