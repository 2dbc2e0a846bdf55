import { setTimeout as sleep } from 'node:timers/promises'
import type { Finding } from '../doctor/finding.ts'
import { describeFinding } from '../doctor/finding.ts'
import { platformFindings } from '../doctor/platform.ts'
import type { Target } from './target.ts'

interface Probe {
  route: string
  body?: object
  withKey: boolean
  status: number
}

/** Each function answers, reaches the database where a read can show it, and refuses a stranger. None writes. */
const PROBES: Probe[] = [
  { route: 'api/reports/operations', withKey: true, status: 200 },
  { route: 'ingest/logs', body: { logs: [] }, withKey: true, status: 200 },
  { route: 'metrics', withKey: true, status: 200 },
  { route: 'api/reports/operations', withKey: false, status: 401 },
  { route: 'ingest/logs', body: { logs: [] }, withKey: false, status: 401 },
  { route: 'metrics', withKey: false, status: 401 },
  { route: 'maintenance', body: { jobs: [] }, withKey: false, status: 401 },
]

/** A function that was just deployed may take a moment to boot. */
const RETRY_DELAYS_MS = [500, 2000, 5000]

async function attempt({ url, secretKey }: Target, probe: Probe): Promise<{ status?: number; text: string }> {
  try {
    const response = await fetch(`${url}/functions/v1/${probe.route}`, {
      method: probe.body ? 'POST' : 'GET',
      headers: { 'content-type': 'application/json', ...(probe.withKey && { apikey: secretKey }) },
      body: JSON.stringify(probe.body),
      signal: AbortSignal.timeout(30_000),
    })
    return { status: response.status, text: await response.text() }
  } catch (error) {
    return { text: String((error as Error).cause ?? error) }
  }
}

async function findFault(target: Target, probe: Probe): Promise<string | undefined> {
  let answer = await attempt(target, probe)
  for (const delay of RETRY_DELAYS_MS) {
    if (answer.status && answer.status < 500 && answer.status !== 404) break
    await sleep(delay)
    answer = await attempt(target, probe)
  }
  if (answer.status === probe.status) return undefined
  const caller = probe.withKey ? 'with the secret key' : 'with no key'
  const got = `${answer.status ?? 'no answer'} ${answer.text.slice(0, 200)}`
  return `${probe.route} ${caller}: expected ${probe.status}, got ${got}`
}

/** Throws what is broken, with its cause where doctor knows it, and returns what only deserves a warning. */
export async function smokeCheck(target: Target): Promise<Finding[]> {
  const faults = (await Promise.all(PROBES.map((probe) => findFault(target, probe)))).filter(Boolean)
  const findings = await platformFindings(target)
  if (faults.length === 0 && findings.every(({ level }) => level !== 'error')) return findings
  throw new Error([...faults, ...findings.map(describeFinding)].join('\n'))
}
