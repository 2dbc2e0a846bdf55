import { decodeJwt } from 'jose'

/** What the console knows of its Supabase project. Every visitor can read both. */
export interface Project {
  /** Without it the console calls the origin that serves it, as on the local stack. */
  url?: string
  publishableKey: string
}

function isLegacyAnonKey(key: string): boolean {
  try {
    return decodeJwt(key).role === 'anon'
  } catch {
    return false
  }
}

export function checkProject({ url, publishableKey }: Project): void {
  if (!publishableKey.startsWith('sb_publishable_') && !isLegacyAnonKey(publishableKey)) {
    throw new Error('The key must be a publishable key (sb_publishable_…): every visitor can read it.')
  }
  if (url !== undefined && !/^https?:\/\/[\w.:[\]-]+(\/[\w/-]*)?$/.test(url)) {
    throw new Error("The URL must be the project's address, such as https://abc.supabase.co.")
  }
}
