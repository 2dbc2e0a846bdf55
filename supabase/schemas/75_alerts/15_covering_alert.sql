create function private.covering_alert(reading private.alert_reading) returns uuid
language plpgsql stable set search_path = '' set plan_cache_mode = force_generic_plan as $$
declare
  family text := case reading.kind when 'ConsecutiveLoginFailures' then 'Failing' else reading.kind end;
  is_account boolean := reading.details ? 'accountId';
  shared text := reading.subject;
begin
  if family not in ('Failing', 'Overdue', 'LowYield', 'FieldLost', 'Slow') then
    return null;
  elsif is_account then
    shared := private.shared_subject(family, (select a.platform from public.platform_accounts a where a.id = reading.subject::uuid));
  end if;

  return (
    select o.id
    from (values
      -- Narrowest first.
      (1, 'ConsecutiveLoginFailures', reading.subject, reading.organization_id, reading.kind = 'Failing' and is_account),
      (2, family, shared, reading.organization_id, is_account),
      (3, family, shared, null, reading.organization_id is not null),
      (4, case family when 'Failing' then 'LowSuccessRate' when 'Slow' then 'HighLatency' end, '', reading.organization_id, true),
      (5, 'IngestSilent', '', null, family = 'Overdue')
    ) c (rank, kind, subject, organization_id, applies)
    join public.alerts o
      on o.resolved_at is null and o.kind = c.kind and o.subject = c.subject and o.organization_id is not distinct from c.organization_id
    -- An old alert must not swallow a new cause, so it covers only while it is new or still spreading.
    where c.applies and (
      c.kind = 'IngestSilent' or o.opened_at > now() - interval '2 hours'
      or exists (select from public.alerts p where p.part_of = o.id and p.opened_at > now() - interval '2 hours')
    )
    order by c.rank
    limit 1
  );
end
$$;
comment on function private.covering_alert is 'The open alert that already tells of the same cause, if any.';

revoke all on function private.covering_alert from public;
grant execute on function private.covering_alert to service_role;
