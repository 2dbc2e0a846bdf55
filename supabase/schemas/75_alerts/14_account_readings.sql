create function private.account_readings(troubles private.trouble[], at timestamptz) returns setof private.alert_reading
language sql stable set search_path = '' set timezone = 'UTC' as $$
  with worst as (
    -- One alert of a kind for an account, about the operation that shows it most.
    select distinct on (t.account_id, (t.departure).kind) t.account_id, t.operation_type, t.departure, (t.departure).*
    from unnest(troubles) t
    -- ConsecutiveLoginFailures tells of these.
    where (t.account_id, t.operation_type) not in (
      select l.account_id, l.operation_type from unnest(troubles) l where (l.departure).signal = 'logins'
    )
    order by t.account_id, (t.departure).kind, (t.departure).entries desc, (t.departure).since desc, t.operation_type
  )
  select
    w.kind, a.id::text, a.organization_id, true, 'warning',
    -- An open alert keeps its words.
    case when o.id is null then concat_ws(
      ' ', format('%s of account %s on %s %s.', w.operation_type, a.external_id, a.platform, private.trouble_wording(w.departure)),
      case when w.kind in ('Overdue', 'Failing') then
        coalesce('Its last success was at ' || to_char(s.last_success_at, 'YYYY-MM-DD HH24:MI "UTC."'), 'It has had no success.')
      end,
      private.advice(w.kind, w.error_type)
    ) end,
    case when o.id is null then jsonb_strip_nulls(jsonb_build_object(
      'field', case when w.kind = 'FieldLost' then substr(w.signal, 7) end, 'errorType', w.error_type
    )) || jsonb_build_object(
      'accountId', a.id, 'platform', a.platform, 'operationType', w.operation_type, 'since', w.since,
      'value', round(w.value::numeric * scale, 2), 'usual', round(w.usual::numeric * scale, 2),
      'lastSuccessAt', s.last_success_at, 'advice', private.advice(w.kind, w.error_type)
    ) end
  from worst w
  join public.platform_accounts a on a.id = w.account_id
  join private.operation_states s on s.account_id = w.account_id and s.operation_type = w.operation_type
  left join public.alerts o on o.resolved_at is null and o.kind = w.kind and o.subject = a.id::text
  -- Shares are given from 0 to 100, like every rate.
  cross join lateral (select case when w.kind in ('Failing', 'FieldLost') or w.signal = 'empty' then 100 else 1 end) percent (scale)
  where a.paused_until is null or a.paused_until <= at
$$;
comment on function private.account_readings is 'Each account that is not paused and does worse than its usual.';

revoke all on function private.account_readings from public;
grant execute on function private.account_readings to service_role;
