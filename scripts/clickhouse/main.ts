import { join } from 'node:path'
import { Command } from 'commander'
import { parseCount } from '../../src/cli/terminal/options.ts'
import { ROOT } from '../stack/project.ts'
import { startClickHouse } from './index.ts'

await new Command('npm run clickhouse --')
  .description('Run an embedded ClickHouse on this machine, to try shipping with the local stack.')
  .option('--dir <folder>', 'where it keeps its data', join(ROOT, '.cache', 'clickhouse'))
  .option('--port <port>', 'any free one by default', parseCount)
  .action(async (options: { dir: string; port?: number }) => {
    const { url } = await startClickHouse(options)
    console.log(`ClickHouse is up until Ctrl-C. To ship the local stack's logs to it:\n`)
    console.log(`  npm run stack -- reload --set REVIEWOPS_CLICKHOUSE_URL=${url}`)
  })
  .parseAsync()
