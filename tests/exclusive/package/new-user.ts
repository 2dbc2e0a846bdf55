import { delimiter } from 'node:path'

/** As in a new user's shell: the machine's own Node, and nothing of this project's. */
export const NEW_USERS_ENV = {
  ...Object.fromEntries(
    Object.entries(process.env).filter(
      ([name]) => !/^(npm_(?!config_(registry|cache))|NODE_(TEST|V8)|REVIEWOPS|SUPABASE)/.test(name),
    ),
  ),
  PATH: process.env.PATH.split(delimiter)
    .filter((folder) => !folder.includes('node_modules'))
    .join(delimiter),
  npm_config_prefer_offline: 'true',
}
