import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { parseEnv } from 'node:util'
import { parse, stringify } from 'yaml'
import { findFreeBlock } from '../../scripts/stack/ports.ts'

const ROOT = join(import.meta.dirname, '../..')

export const { METRICS_TOKEN } = parseEnv(readFileSync(join(ROOT, '.env.local'), 'utf8'))

export function readMonitoringFile(name) {
  return parse(readFileSync(join(ROOT, 'monitoring', name), 'utf8'))
}

/** Runs Prometheus with the shipped configuration, but for its target and a quicker scrape. */
export async function startPrometheus(program, target) {
  const dir = mkdtempSync(join(tmpdir(), 'reviewops-prometheus-'))
  const config = readMonitoringFile('prometheus.yml')
  config.global = { scrape_interval: '1s', evaluation_interval: '1s' }
  config.rule_files = config.rule_files.map((name) => join(ROOT, 'monitoring', name))
  config.scrape_configs[0].static_configs = [{ targets: [target] }]
  writeFileSync(join(dir, 'prometheus.yml'), stringify(config))

  const address = `127.0.0.1:${await findFreeBlock()}`
  const flags = [
    '--config.file=prometheus.yml',
    '--storage.tsdb.path=data',
    `--web.listen-address=${address}`,
  ]
  const child = spawn(program, flags, { cwd: dir, stdio: 'ignore' })
  const exited = once(child, 'exit')
  return {
    async api(path, query = {}) {
      const reply = await (
        await fetch(`http://${address}/api/v1/${path}?${new URLSearchParams(query)}`)
      ).json()
      if (reply.status !== 'success') throw new Error(reply.error)
      return reply.data
    },
    async stop() {
      child.kill()
      await exited
      rmSync(dir, { recursive: true, force: true })
    },
  }
}
