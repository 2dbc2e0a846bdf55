import { getRequestListener } from '@hono/node-server'
import { App, setExperimental } from '@supabase/lite'
import type { ProjectConfig } from '../project.ts'
import { allowAnyOrigin } from './cors.ts'
import { fileStore } from './file-store.ts'
import { connectServices } from './lite-connections.ts'
import type { Handler } from './reply.ts'
import { enforceBucketLimits, serveStorage } from './storage.ts'

export interface ServiceOptions {
  url: string
  config: ProjectConfig
  databasePort: number
  storageDir: string
  jwtSecret: string
  publishableKey: string
  secretKey: string
}

const NOT_FILTERS = new Set(['select', 'columns', 'order', 'limit', 'offset', 'apikey'])

/** Hosted's API role loads safeupdate, which refuses an UPDATE or DELETE with no WHERE. */
function refuseUnfiltered(request: Request): Response | undefined {
  const statement = { PATCH: 'UPDATE', DELETE: 'DELETE' }[request.method]
  if (!statement) return undefined
  const parameters = [...new URL(request.url).searchParams.keys()]
  if (parameters.some((name) => !NOT_FILTERS.has(name))) return undefined
  const error = { code: '21000', details: null, hint: null, message: `${statement} requires a WHERE clause` }
  return Response.json(error, { status: 400 })
}

/** Serves /rest/v1, /auth/v1 and /storage/v1 with @supabase/lite. */
export async function servicesHandler(options: ServiceOptions): Promise<Handler> {
  const { api, auth, storage } = options.config
  setExperimental('storage', true)
  const settings = {
    api: { external_url: options.url, schemas: api?.schemas ?? ['public'], max_rows: api?.max_rows ?? 1000 },
    auth: {
      enabled: true,
      jwt_secret: options.jwtSecret,
      publishable_key: options.publishableKey,
      secret_key: options.secretKey,
      site_url: auth?.site_url,
      additional_redirect_urls: [...(auth?.additional_redirect_urls ?? []), `${options.url}/console/`],
      jwt_expiry: auth?.jwt_expiry,
      minimum_password_length: auth?.minimum_password_length,
      // No mail leaves this machine, so sign-up returns a session at once.
      email: { enable_confirmations: false },
    },
    storage: { enabled: true, file_size_limit: storage?.file_size_limit },
    studio: { enabled: false },
  }
  const connections = await connectServices(options.databasePort)
  const restApp = new App({ ...settings, connection: connections.rest })
  const authApp = new App({ ...settings, connection: connections.auth })
  const storageApp = new App({
    ...settings,
    connection: connections.storage,
    options: { server: { middlewares: [enforceBucketLimits] } },
  })
  storageApp._storageAdapter = fileStore(options.storageDir)

  const route = async (request: Request): Promise<Response> => {
    const { pathname } = new URL(request.url)
    if (pathname.startsWith('/auth/v1')) return authApp.fetch(request)
    if (pathname.startsWith('/storage/v1')) return serveStorage(request, storageApp.fetch)
    if (pathname.startsWith('/rest/v1')) return refuseUnfiltered(request) ?? restApp.fetch(request)
    return new Response(null, { status: 404 })
  }
  return getRequestListener(allowAnyOrigin(route), { overrideGlobalObjects: false })
}
