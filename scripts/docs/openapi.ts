import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { z } from 'zod'
import * as logs from '../../supabase/functions/_shared/openapi/logs.ts'
import * as lookups from '../../supabase/functions/_shared/openapi/lookups.ts'
import * as maintenance from '../../supabase/functions/_shared/openapi/maintenance.ts'
import * as monitoring from '../../supabase/functions/_shared/openapi/monitoring.ts'
import * as reviews from '../../supabase/functions/_shared/openapi/reviews.ts'
import type { RouteDoc } from '../../supabase/functions/_shared/openapi/route-doc.ts'
import * as teams from '../../supabase/functions/_shared/openapi/teams.ts'
import { ROOT } from '../stack/project.ts'

export const OPENAPI_FILE = join(ROOT, 'docs/openapi.json')

export const ROUTES: RouteDoc[] = [logs, lookups, reviews, teams, monitoring, maintenance].flatMap(
  (topic) => topic.routes,
)

const SECURITY_SCHEMES: Record<RouteDoc['auth'][number], object> = {
  user: { type: 'http', scheme: 'bearer', description: "A signed-in person's access token. RLS applies." },
  secretKey: { type: 'apiKey', in: 'header', name: 'apikey', description: "The project's secret key." },
  tenantKey: { type: 'apiKey', in: 'header', name: 'apikey', description: "An organization's rok_ key." },
  metricsKey: { type: 'http', scheme: 'bearer', description: 'The METRICS_TOKEN secret.' },
}

const errorReply = z.object({ error: z.object({ code: z.string(), message: z.string() }) })

function jsonSchema(schema: z.ZodType): z.core.JSONSchema.JSONSchema {
  const { $schema: _dialect, ...rest } = z.toJSONSchema(schema, {
    io: 'input',
    unrepresentable: 'any',
    // A format says the same as its long pattern.
    override: ({ jsonSchema: part }) => part.format && delete part.pattern,
  })
  return rest
}

function asJson(schema: z.ZodType): object {
  return { 'application/json': { schema: jsonSchema(schema) } }
}

function parametersOf({ path, query }: RouteDoc): object[] {
  const { properties = {}, required = [] } = query ? jsonSchema(query) : {}
  return [
    ...[...path.matchAll(/:(\w+)/g)].map(([, name]) => ({
      name,
      in: 'path',
      required: true,
      schema: { type: 'string' },
    })),
    ...Object.entries(properties).map(([name, schema]) => ({
      name,
      in: 'query',
      required: required.includes(name),
      // An object's keys are the parameters themselves, as in tag.country=de.
      schema: name === 'tags' ? { ...(schema as object), propertyNames: { pattern: '^tag\\.' } } : schema,
    })),
  ]
}

function operationOf(route: RouteDoc): object {
  const [, name, resource] = route.path.split('/')
  return {
    summary: route.summary,
    tags: [name === 'api' ? resource : name],
    security: route.auth.map((scheme) => ({ [scheme]: [] })),
    parameters: parametersOf(route),
    requestBody: route.body && { required: true, content: asJson(route.body) },
    responses: { 200: { description: route.reply }, default: { $ref: '#/components/responses/Error' } },
  }
}

export function openApiText(): string {
  const { version, description } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'))
  const paths: Record<string, object> = {}
  for (const route of ROUTES) {
    const path = route.path.replace(/:(\w+)/g, '{$1}')
    paths[path] = { ...paths[path], [route.method.toLowerCase()]: operationOf(route) }
  }
  const document = {
    openapi: '3.1.0',
    info: { title: 'ReviewOps', version, description },
    servers: [
      {
        url: 'https://{project}.supabase.co/functions/v1',
        variables: { project: { default: 'your-project' } },
      },
    ],
    paths,
    components: {
      securitySchemes: SECURITY_SCHEMES,
      responses: { Error: { description: 'The request failed.', content: asJson(errorReply) } },
    },
  }
  return `${JSON.stringify(document, null, 2)}\n`
}

if (import.meta.main) writeFileSync(OPENAPI_FILE, openApiText())
