// Every route. Only scripts, tests and the client's types import this: a function loads its own routes alone.
import { accountRoutes } from './accounts.ts'

export const ROUTE_TABLES = {
  accounts: accountRoutes,
}

type Tables = typeof ROUTE_TABLES

export type RouteName = { [Domain in keyof Tables]: keyof Tables[Domain] }[keyof Tables]

export type RouteNamed<Name extends RouteName> = {
  [Domain in keyof Tables]: Name extends keyof Tables[Domain] ? Tables[Domain][Name] : never
}[keyof Tables]
