import { useMemo, useSyncExternalStore } from 'react'

/** The page and its filters live in the fragment (#/logs?status=FAILED), so that a host needs no rewrites. */
export interface Route {
  path: string
  params: Params
}

/** An empty or undefined value is left out of the URL. */
export type Params = Record<string, string | undefined>

function parse(hash: string): Route {
  const [path = '', ...query] = hash.slice(1).split('?')
  const entries = [...new URLSearchParams(query.join('?'))].filter(([, value]) => value !== '')
  return { path: path.startsWith('/') ? path : '/', params: Object.fromEntries(entries) }
}

function onHashChange(listener: () => void): () => void {
  addEventListener('hashchange', listener)
  return () => removeEventListener('hashchange', listener)
}

export function useRoute(): Route {
  const hash = useSyncExternalStore(onHashChange, () => location.hash)
  return useMemo(() => parse(hash), [hash])
}

export function href(path: string, params: Params = {}): string {
  const query = new URLSearchParams()
  for (const [name, value] of Object.entries(params)) if (value) query.set(name, value)
  return query.size > 0 ? `#${path}?${query}` : `#${path}`
}

export function navigate(target: string, { replace = false } = {}): void {
  history[replace ? 'replaceState' : 'pushState'](null, '', target)
  // The browser's own event would come a moment later, and controlled inputs would flicker.
  dispatchEvent(new HashChangeEvent('hashchange'))
}

/** Changes some of the current page's parameters. */
export function setParams(changes: Params, options?: { replace?: boolean }): void {
  const { path, params } = parse(location.hash)
  navigate(href(path, { ...params, ...changes }), options)
}
