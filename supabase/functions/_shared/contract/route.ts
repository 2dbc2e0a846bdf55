import type { z } from 'zod'

/** A signed-in person's token, the secret key, a tenant key, METRICS_TOKEN or the schedule's one-time token. */
export type Credential = 'user' | 'secretKey' | 'tenantKey' | 'metricsKey' | 'scheduleToken'

/** Who may call most of `api`. RLS decides what a person sees. */
export const USER_OR_SECRET_KEY: Credential[] = ['user', 'secretKey']

/** A schema that only types and the OpenAPI document need. It is a function, so that no cold start builds it. */
export type Model<Value = unknown> = () => z.ZodType<Value>

export type Infer<Of extends Model> = z.output<ReturnType<Of>>

/** A model with a name, under which the OpenAPI document holds it once. */
export function model<Schema extends z.ZodType>(name: string, build: () => Schema): () => Schema {
  let schema: Schema | undefined
  return () => {
    schema ??= build().meta({ id: name })
    return schema
  }
}

export interface Route {
  summary: string
  callers: Credential[]
  /** What any other caller is told, when there is more to say than that it needs the secret key. */
  forbidden?: string
  /** The path's parameters that are not UUIDs. */
  params?: Record<string, z.ZodType<string>>
  query?: z.ZodObject
  body?: z.ZodType
  /** The path is checked after the query and the body, not before them. */
  pathLast?: true
  /** In place of `body`, by media type, where the handler reads and checks the body itself. */
  rawBody?: Record<string, Model>
  /** The JSON of a 200. */
  reply?: Model
  /** By status and media type: what is neither that nor a plain error. The handler returns it as a Response. */
  otherReplies?: Record<number, { description: string; content: Record<string, Model> }>
}

export type Method = 'GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE'

/** Routes by their method and their path under /functions/v1, such as `GET api/accounts/:id`. */
export type Routes = Record<`${Method} ${string}`, Route>

/** The names of a path's parameters, in order. */
export type ParamNames<Path> = Path extends `${string}:${infer Rest}`
  ? Rest extends `${infer Name}/${infer Tail}`
    ? [Name, ...ParamNames<Tail>]
    : [Rest]
  : []

export type ReplyOf<Of> = Of extends { reply: Model<infer Reply> } ? Reply : never

export const PATH_PARAM = /:(\w+)/g

export function parseRouteName(name: string): { method: Method; path: string; paramNames: string[] } {
  const [method, path] = name.split(' ') as [Method, string]
  return { method, path, paramNames: (path.match(PATH_PARAM) ?? []).map((param) => param.slice(1)) }
}
