import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { delimiter, join, resolve } from 'node:path'
import { parse } from 'smol-toml'
import { readEnvFile } from '../../src/cli/environment/env-file.ts'
import { supabaseCli } from '../../src/cli/environment/supabase-cli.ts'

export const ROOT = resolve(import.meta.dirname, '../..')
export const BIN = join(ROOT, 'node_modules', '.bin')

/** The parts of config.toml that the local stack follows. */
export interface ProjectConfig {
  api?: { schemas?: string[]; max_rows?: number; auto_expose_new_tables?: boolean }
  auth?: {
    site_url?: string
    additional_redirect_urls?: string[]
    jwt_expiry?: number
    minimum_password_length?: number
  }
  storage?: { file_size_limit?: string }
  functions?: Record<string, { verify_jwt?: boolean }>
}

export function readConfig(project: string): ProjectConfig {
  return parse(readFileSync(join(project, 'supabase', 'config.toml'), 'utf8')) as ProjectConfig
}

export function readLocalSettings(): Record<string, string> {
  return readEnvFile(join(ROOT, '.env.local')) as Record<string, string>
}

export function localSetting(name: string): string {
  const value = readLocalSettings()[name]
  if (!value) throw new Error(`${name} is missing from .env.local`)
  return value
}

export function functionNames(project: string): string[] {
  const folder = join(project, 'supabase', 'functions')
  if (!existsSync(folder)) return []
  return readdirSync(folder)
    .filter((name) => /^[a-z]/i.test(name) && existsSync(join(folder, name, 'index.ts')))
    .sort()
}

/** The SQL files under a folder of supabase/, in the byte order of their paths. */
export function sqlFiles(project: string, name: string): string[] {
  const folder = join(project, 'supabase', name)
  if (!existsSync(folder)) return []
  return readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .filter((path) => path.endsWith('.sql'))
    .sort()
    .map((path) => join(folder, path))
}

/** Runs the Supabase CLI for a database of ours, which is never the one in Docker. */
export function localCli(args: string[], project: string, signal?: AbortSignal): Promise<string> {
  const env = {
    PATH: `${BIN}${delimiter}${process.env.PATH}`,
    // The CLI takes a loopback address on config.toml's port for its own container.
    SUPABASE_DB_PORT: '1',
  }
  return supabaseCli(args, { project, env, signal })
}
