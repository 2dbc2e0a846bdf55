import type { Camel } from '../../supabase/functions/_shared/contract/camel-case.ts'
import type { Database } from './database.types.ts'

type Public = Database['public']
type One<T> = T extends (infer Item)[] ? Item : T

/**
 * The generated types cannot tell which columns of a function, view or composite type may be null,
 * so `Nullable` names them and the rest are taken as present.
 */
type WithNulls<T, Nullable extends keyof T> = {
  [Key in keyof T]: Key extends Nullable ? T[Key] | null : NonNullable<T[Key]>
}

type Returned<Name extends keyof Public['Functions']> = Camel<One<Public['Functions'][Name]['Returns']>>
type Viewed<Name extends keyof Public['Views']> = Camel<Public['Views'][Name]['Row']>
type Composed<Name extends keyof Public['CompositeTypes']> = Camel<Public['CompositeTypes'][Name]>

export type TableRow<Name extends keyof Public['Tables']> = Camel<Public['Tables'][Name]['Row']>

export type FunctionRow<
  Name extends keyof Public['Functions'],
  Nullable extends keyof Returned<Name> = never,
> = WithNulls<Returned<Name>, Nullable>

export type ViewRow<
  Name extends keyof Public['Views'],
  Nullable extends keyof Viewed<Name> = never,
> = WithNulls<Viewed<Name>, Nullable>

export type CompositeRow<
  Name extends keyof Public['CompositeTypes'],
  Nullable extends keyof Composed<Name> = never,
> = WithNulls<Composed<Name>, Nullable>

type SqlRows = { [Name in keyof Public['Tables']]: Public['Tables'][Name]['Row'] } & {
  [Name in keyof Public['Views']]: Public['Views'][Name]['Row']
} & {
  [Name in keyof Public['Functions']]: One<Public['Functions'][Name]['Returns']>
} & Public['CompositeTypes']

/** A row of a table, view, function or composite type, as the generated types have it. */
export type SqlRow<Name extends keyof SqlRows> = Camel<SqlRows[Name]>

/** The generated types cannot tell which columns of a function or view may be null, nor what JSON holds. */
type Column<T> = [Extract<T, object>] extends [never] ? T | null : unknown

/** A declared reply. It does not compile unless it has the columns of `Row`, of their types, and no others. */
export type FromSql<
  Reply extends { [Key in keyof Reply | keyof Row]: Key extends keyof Row ? Column<Row[Key]> : never },
  Row,
> = Reply
