import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { OpenAPIHono, type RouteConfig } from '@hono/zod-openapi'
import { z } from 'zod'
import { errorReply } from '../../supabase/functions/_shared/contract/error-reply.ts'
import { uuid } from '../../supabase/functions/_shared/contract/fields.ts'
import { SCHEDULE_TOKEN_HEADER } from '../../supabase/functions/_shared/contract/maintenance.ts'
import {
  type Credential,
  type Model,
  PATH_PARAM,
  parseRouteName,
  type Route,
} from '../../supabase/functions/_shared/contract/route.ts'
import { ROUTE_TABLES } from '../../supabase/functions/_shared/contract/routes.ts'
import { ROOT } from '../stack/project.ts'

export const OPENAPI_FILE = join(ROOT, 'docs/openapi.json')

const JSON_TYPE = 'application/json'

const bearer = (description: string) => ({ type: 'http', scheme: 'bearer', description }) as const
const header = (name: string, description: string) =>
  ({ type: 'apiKey', in: 'header', name, description }) as const

const SECURITY_SCHEMES = {
  user: bearer("A signed-in person's access token. RLS applies."),
  secretKey: header('apikey', "The project's secret key."),
  tenantKey: header('apikey', "An organization's rok_ key."),
  metricsKey: bearer('The METRICS_TOKEN secret.'),
  scheduleToken: header(SCHEDULE_TOKEN_HEADER, 'A one-time token that the schedule makes for itself.'),
} satisfies Record<Credential, object>

function contentOf(models: Record<string, Model>): Record<string, { schema: z.ZodType }> {
  return Object.fromEntries(Object.entries(models).map(([type, build]) => [type, { schema: build() }]))
}

function responsesOf({ reply, otherReplies = {} }: Route): RouteConfig['responses'] {
  const responses: RouteConfig['responses'] = {}
  const ok = reply && { [JSON_TYPE]: reply }
  if (ok) responses[200] = { description: 'It succeeded.', content: contentOf(ok) }
  for (const [status, { description, content }] of Object.entries(otherReplies)) {
    responses[status] = { description, content: contentOf({ ...(status === '200' && ok), ...content }) }
  }
  return {
    ...responses,
    default: { description: 'It failed.', content: { [JSON_TYPE]: { schema: errorReply() } } },
  }
}

function operationOf(domain: string, name: string, route: Route): RouteConfig {
  const { method, path, paramNames } = parseRouteName(name)
  const content = route.body
    ? { [JSON_TYPE]: { schema: route.body } }
    : route.rawBody && contentOf(route.rawBody)
  return {
    method: method.toLowerCase() as RouteConfig['method'],
    path: `/${path.replace(PATH_PARAM, '{$1}')}`,
    summary: route.summary,
    tags: [domain],
    security: route.callers.map((credential) => ({ [credential]: [] })),
    request: {
      params: z.object(Object.fromEntries(paramNames.map((param) => [param, route.params?.[param] ?? uuid]))),
      query: route.query,
      body: content && { required: true, content },
    },
    responses: responsesOf(route),
  }
}

/** The library is loaded here alone: in a function it would add to every cold start. */
export function openApiText(tables: Record<string, Record<string, Route>> = ROUTE_TABLES): string {
  const { version, description } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'))
  const app = new OpenAPIHono()
  for (const [name, scheme] of Object.entries(SECURITY_SCHEMES)) {
    app.openAPIRegistry.registerComponent('securitySchemes', name, scheme)
  }
  for (const [domain, routes] of Object.entries(tables)) {
    for (const [name, route] of Object.entries(routes)) {
      app.openAPIRegistry.registerPath(operationOf(domain, name, route))
    }
  }
  const document = app.getOpenAPI31Document({
    openapi: '3.1.0',
    info: { title: 'ReviewOps', version, description },
    servers: [
      {
        url: 'https://{project}.supabase.co/functions/v1',
        variables: { project: { default: 'your-project' } },
      },
    ],
  })
  return `${JSON.stringify(document, null, 2)}\n`
}

if (import.meta.main) writeFileSync(OPENAPI_FILE, openApiText())
