import { randomUUID } from 'node:crypto'
import type pg from 'pg'
import type { LocalClickHouse } from '../../clickhouse/index.ts'
import type { Stack } from '../../stack/index.ts'
import { figure, median } from '../benchmark.ts'
import type { Cost, Measure } from './cpu.ts'

const ROUNDS = 5

export interface Question {
  route: string
  /** A person's. The secret key asks otherwise. */
  token?: string
}

/** A person who belongs to this many of the organizations. */
async function memberOf(stack: Stack, db: pg.Client, organizations: number): Promise<string> {
  const sub = randomUUID()
  await db.query('insert into auth.users (id, email) values ($1, $2)', [sub, `${sub}@example.com`])
  await db.query(
    `insert into public.memberships (organization_id, user_id, role)
     select id, $1, 'member' from public.organizations where name like 'Fleet %' limit $2`,
    [sub, organizations],
  )
  return stack.signToken({ sub })
}

export async function questionsOver(
  stack: Stack,
  db: pg.Client,
  { accountId, from, to }: { accountId: string; from: Date; to: Date },
): Promise<Record<string, Question>> {
  const month = `from=${from.toISOString()}&to=${to.toISOString()}`
  const day = `to=${to.toISOString()}`
  const [small, large] = [await memberOf(stack, db, 1), await memberOf(stack, db, 50)]
  return {
    fleetOperationsDay: { route: `reports/operations?${day}` },
    fleetOperationsMonth: { route: `reports/operations?${month}` },
    smallTenantOperationsMonth: { route: `reports/operations?${month}`, token: small },
    largeTenantOperationsMonth: { route: `reports/operations?${month}`, token: large },
    largeTenantProxiesMonth: { route: `reports/proxies?${month}`, token: large },
    largeTenantErrorsMonth: { route: `reports/errors?${month}`, token: large },
    newestPage: { route: 'logs' },
    accountPage: { route: `logs?accountId=${accountId}` },
    rareSearch: {
      route: 'logs?errorType=PROXY&operationType=DELETE_REPLY&proxyUsed=proxy-3.example.net:8080',
    },
    searchWithNoMatch: { route: 'logs?proxyUsed=retired.example.net:8080' },
  }
}

export interface Race {
  stack: Stack
  db: pg.Client
  clickhouse: LocalClickHouse
  measure: Measure
}

interface Timing {
  ms: number
  cpuMs: number
  /** Rounds that the API's time limit ended, so that the two figures are lower bounds. */
  timeouts?: number
}

export type Comparison = Record<'postgres' | 'clickhouse', Timing>

interface Answer {
  cost: Cost
  /** Undefined after a timeout. */
  body?: string
}

async function ask(race: Race, { route, token }: Question, fromClickHouse: boolean): Promise<Answer> {
  const { stack, db, clickhouse, measure } = race
  await db.query(`update private.settings set value = $1 where name = 'clickhouse_serves_reads'`, [
    fromClickHouse,
  ])
  const headers = { apikey: stack.secretKey, ...(token && { authorization: `Bearer ${token}` }) }
  const { answered } = await clickhouse.usage()
  let body: string | undefined
  const cost = await measure(async () => {
    const response = await fetch(`${stack.url}/functions/v1/api/${route}`, { headers })
    const text = await response.text()
    if (response.ok) body = text
    else if (response.status !== 504) throw new Error(`${route} answered ${response.status}: ${text}`)
  })
  if (fromClickHouse && (await clickhouse.usage()).answered === answered) {
    throw new Error(`ClickHouse did not answer ${route}.`)
  }
  return { cost, body }
}

/** The CPU of both databases, since Postgres does its part of each ClickHouse answer. */
function timingOf(answers: Answer[]): Timing {
  const cpu = answers.reduce((sum, { cost }) => sum + cost.postgres + cost.clickhouse, 0)
  return {
    ms: figure(median(answers.map(({ cost }) => cost.wall))),
    cpuMs: figure(cpu / answers.length),
    timeouts: answers.filter(({ body }) => body === undefined).length || undefined,
  }
}

/** Asks both stores in turn through the same route, and fails if they answer differently. */
export async function compare(race: Race, question: Question): Promise<Comparison> {
  const postgres: Answer[] = []
  const clickhouse: Answer[] = []
  // The first round warms both up.
  for (let round = 0; round <= ROUNDS; round++) {
    postgres.push(await ask(race, question, false))
    clickhouse.push(await ask(race, question, true))
  }
  const bodies = new Set([...postgres, ...clickhouse].flatMap(({ body }) => body ?? []))
  if (bodies.size > 1) throw new Error(`The two stores answer ${question.route} differently.`)
  return { postgres: timingOf(postgres.slice(1)), clickhouse: timingOf(clickhouse.slice(1)) }
}
