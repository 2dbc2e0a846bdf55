import { Ajv2020 } from 'ajv/dist/2020.js'
import addFormats from 'ajv-formats'

/** The document lets a later release add fields. A reply of this release has none that it does not list. */
function closed(_key, part) {
  const isOpenObject =
    part?.type?.includes?.('object') && part.properties && !('additionalProperties' in part)
  return isOpenObject ? { ...part, additionalProperties: false } : part
}

const pointer = (...steps) => steps.map((step) => encodeURIComponent(step.replaceAll('/', '~1'))).join('/')

/** A function that says what is wrong with a JSON reply, by an OpenAPI document. It passes over unknown routes. */
export function replyChecker(documentText) {
  const document = JSON.parse(documentText, closed)
  const ajv = addFormats(new Ajv2020({ strict: false })).addSchema(document, 'document')
  const templates = Object.keys(document.paths).map((template) => ({
    template,
    pattern: new RegExp(`^${template.replace(/\{\w+\}/g, '[^/]+')}$`),
  }))
  return ({ method, path, status, body }) => {
    const verb = method.toLowerCase()
    const route = templates.find(
      ({ template, pattern }) => pattern.test(path) && document.paths[template][verb],
    )
    if (!route) return undefined
    const { responses } = document.paths[route.template][verb]
    const listed = status in responses ? String(status) : status >= 400 && 'default'
    if (!responses[listed]?.content?.['application/json']) return `no JSON is declared for ${status}`
    const place = pointer(route.template, verb, 'responses', listed, 'content', 'application/json')
    const validate = ajv.getSchema(`document#/paths/${place}/schema`)
    if (validate(body)) return undefined
    return validate.errors
      .map(({ instancePath, message, params }) => `reply${instancePath} ${message} ${JSON.stringify(params)}`)
      .join('; ')
  }
}
