import { existsSync, readFileSync } from 'node:fs'
import { parseEnv } from 'node:util'

export interface Environment {
  url: string
  secretKey: string
}

/** The project to talk to: `.env.<name>`, or else the process's variables, or else `.env.local`. */
export function loadEnvironment(name?: string): Environment {
  const file = `.env.${name ?? 'local'}`
  const useFile = (name !== undefined || !process.env.SUPABASE_URL) && existsSync(file)
  const { SUPABASE_URL: url, SUPABASE_SECRET_KEY: secretKey } = useFile
    ? parseEnv(readFileSync(file, 'utf8'))
    : process.env
  if (!url || !secretKey) throw new Error(`Set SUPABASE_URL and SUPABASE_SECRET_KEY, or put them in ${file}.`)
  return { url, secretKey }
}
