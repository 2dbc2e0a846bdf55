import type { Context, Hono } from 'hono'
import type { z } from 'zod'
import { ApiError } from '../contract/api-error.ts'
import { describeIssues, uuid } from '../contract/fields.ts'
import {
  type Credential,
  type ParamNames,
  parseRouteName,
  type ReplyOf,
  type Route,
  type Routes,
} from '../contract/route.ts'
import type { CallerEnv } from './authenticate.ts'
import { bodyOf, queryOf } from './validate.ts'

/** A function's middleware authenticates the request, and says here what it came with. */
export interface CredentialEnv {
  Variables: { credential: Credential }
}

type Parsed<Of, Part extends string> = Of extends Record<Part, infer Schema> ? z.output<Schema> : undefined

/** The checked request, beside what the function's middleware has set, such as `caller`. */
type Input<Name, Of, E extends CredentialEnv> = E['Variables'] & {
  params: Record<ParamNames<Name>[number], string>
  query: Parsed<Of, 'query'>
  body: Parsed<Of, 'body'>
}

type Output<Of> = ReplyOf<Of> | (Of extends { otherReplies: object } ? Response : never)

/** A handler for each route of a table. It returns the reply, or throws an ApiError. */
export type Handlers<Table, E extends CredentialEnv = CallerEnv> = {
  [Name in keyof Table]: (input: Input<Name, Table[Name], E>, c: Context<E>) => Promise<Output<Table[Name]>>
}

/** Grants refuse a person too, but less plainly. The secret key passes: where it is no use, SQL says why. */
function requireCaller({ callers, forbidden }: Route, credential: Credential): void {
  if (credential === 'secretKey' || callers.includes(credential)) return
  throw new ApiError('FORBIDDEN', forbidden ?? "This needs the secret key, and no person's token with it.")
}

function paramsOf(c: Context, route: Route): Record<string, string> {
  const params: Record<string, string> = {}
  for (const [name, value] of Object.entries(c.req.param())) {
    const result = (route.params?.[name] ?? uuid).safeParse(value)
    if (!result.success) throw new ApiError('INVALID_REQUEST', `${name}: ${describeIssues(result.error)}`)
    params[name] = result.data
  }
  return params
}

async function inputOf(c: Context, route: Route): Promise<object> {
  const params = route.pathLast ? undefined : paramsOf(c, route)
  const query = route.query && queryOf(c, route.query)
  const body = route.body && (await bodyOf(c, route.body))
  return { ...c.var, params: params ?? paramsOf(c, route), query, body }
}

/** Serves each route of a table: it checks the caller, the path, the query and the body, and calls the handler. */
export function serve<E extends CredentialEnv, Table extends Routes>(
  app: Hono<E>,
  routes: Table,
  handlers: NoInfer<Handlers<Table, E>>,
): void {
  for (const [name, route] of Object.entries<Route>(routes)) {
    const { method, path } = parseRouteName(name)
    const handle = handlers[name as keyof Table] as (input: object, c: Context<E>) => Promise<unknown>
    // The app is already mounted at the function's name.
    app.on(method, path.replace(/^[^/]+\/?/, '/'), async (c) => {
      requireCaller(route, c.get('credential'))
      const reply = await handle(await inputOf(c, route), c)
      return reply instanceof Response ? reply : c.json(reply)
    })
  }
}
