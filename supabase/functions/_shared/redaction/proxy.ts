import { LIMITS } from './limits.ts'
import { memoize } from './memoize.ts'
import { cleanText } from './text.ts'

const SCHEME = /^[a-z][a-z\d+.-]{0,20}:\/\//i
const HOST = String.raw`(?:\[[\da-fA-F:.]+\]|[\w.-]+)`
const ADDRESS = String.raw`${HOST}:\d{1,5}`
const DOTTED_ADDRESS = String.raw`[\w-]+\.[\w.-]+:\d{1,5}`
const PATH = '(?:[/?#][^@]*)?'
const BARE_IPV6 = /^(?=.*::|(?:[^:]*:){7})[\da-f]{0,4}(?::[\da-f.]{0,15}){2,8}$/i

// The ways in which vendors write a proxy, most certain first. Each captures the address alone.
const FORMS = [
  `^(${ADDRESS})${PATH}$`,
  `^.*@(${DOTTED_ADDRESS})${PATH}$`, // user:password@host:port
  `^(${DOTTED_ADDRESS})[:@|, ][^:]*[:|, ].*$`, // host:port:user:password, host:port@user:password
  `^.*@(${ADDRESS})${PATH}$`,
  `^.*:(${DOTTED_ADDRESS})$`, // user:password:host:port
  `^(${ADDRESS})[:@][^:]*:.*$`,
  `^[^:]*:.*:(${ADDRESS})$`,
  `^[^:]*:.*@(${HOST})${PATH}$`, // user:password@host
  `^(${ADDRESS}):.*$`,
].map((form) => new RegExp(form, 's'))

/**
 * A proxy without its credentials. Scheme, host and port remain, and a plain name such as `eu-pool` is kept.
 *
 * @example cleanProxy('socks5://user:secret@10.0.0.7:1080') // 'socks5://10.0.0.7:1080'
 */
export const cleanProxy = memoize((text: string): string => {
  const proxy = text.trim()
  const scheme = SCHEME.exec(proxy)?.[0] ?? ''
  const rest = proxy.slice(scheme.length)
  if (rest.length > 1024) return cleanText(scheme + rest.slice(rest.lastIndexOf('@') + 1), LIMITS.label)
  if (BARE_IPV6.test(rest)) return proxy

  for (const form of FORMS) {
    const address = form.exec(rest)?.[1]
    if (address) return cleanText(scheme + address, LIMITS.label)
  }
  return cleanText(scheme ? scheme + rest.slice(rest.lastIndexOf('@') + 1) : rest, LIMITS.label)
})
