import type { z } from 'zod'
import {
  PATH_PARAM,
  type ParamNames,
  parseRouteName,
  type ReplyOf,
} from '../../supabase/functions/_shared/contract/route.ts'
import type { RouteName, RouteNamed } from '../../supabase/functions/_shared/contract/routes.ts'
import type { Invoke } from './invoke.ts'

/** A query as a caller gives it: a time may be a Date, a flag is a boolean and a list is an array. */
type Query<Given, Parsed> = {
  [Key in keyof Given]: Key extends 'from' | 'to' ? string | Date : Parsed[Key & keyof Parsed]
}

/** What a route takes besides its path: its query, or else its body. */
export type Input<Name extends RouteName> =
  RouteNamed<Name> extends { query: infer Schema }
    ? Query<z.input<Schema>, z.output<Schema>>
    : RouteNamed<Name> extends { body: infer Schema }
      ? z.input<Schema>
      : RouteNamed<Name> extends { rawBody: { 'application/json': () => infer Schema } }
        ? z.input<Schema>
        : never

export type Reply<Name extends RouteName> = ReplyOf<RouteNamed<Name>>

/** An item of a route's list. */
export type Item<Name extends RouteName> = Reply<Name> extends { items: (infer Each)[] } ? Each : never

type PathArguments<Names> = Names extends [string, ...infer Rest] ? [id: string, ...PathArguments<Rest>] : []

type InputArgument<Given> = [Given] extends [never]
  ? []
  : Record<never, never> extends Given
    ? [input?: Given]
    : [input: Given]

/** A route as a method. It takes the path's parameters in order, and then the query or the body. */
export type ClientMethod<Name extends RouteName> = (
  ...args: [...PathArguments<ParamNames<Name>>, ...InputArgument<Input<Name>>]
) => Promise<Reply<Name>>

/** Makes the method of a route. Only the route's type is used, so the client carries no schemas. */
export type RouteCall = <Name extends RouteName>(name: Name) => ClientMethod<Name>

export function routeCall(invoke: Invoke): RouteCall {
  return (name) => {
    const { method, path } = parseRouteName(name)
    return (...args: unknown[]) => {
      const filled = path.replace(PATH_PARAM, () => encodeURIComponent(String(args.shift())))
      return invoke(method, filled, args[0] as object | undefined)
    }
  }
}
