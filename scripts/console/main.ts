import { resolve } from 'node:path'
import { parseArgs } from 'node:util'
import { localSetting } from '../stack/project.ts'
import { buildConsole } from './build.ts'

const USAGE = `Usage: npm run console -- [--url URL --key PUBLISHABLE_KEY] [--out FOLDER]

Builds the web console. Without --url and --key it is built for the local stack.`

try {
  const { values } = parseArgs({
    options: {
      url: { type: 'string' },
      key: { type: 'string' },
      out: { type: 'string' },
      help: { type: 'boolean' },
    },
  })
  if (values.help) {
    console.log(USAGE)
  } else {
    if (Boolean(values.url) !== Boolean(values.key)) throw new Error('Give both --url and --key, or neither.')
    const folder = await buildConsole({
      url: values.url,
      publishableKey: values.key ?? localSetting('SUPABASE_PUBLISHABLE_KEY'),
      outDir: values.out && resolve(values.out),
    })
    console.log(`Built the console in ${folder}`)
  }
} catch (error) {
  console.error(`${(error as Error).message}\n\n${USAGE}`)
  process.exitCode = 1
}
