create function private.set_mute(alert_id uuid, until timestamptz) returns public.alerts
language plpgsql set search_path = '' as $$
declare
  alert public.alerts := (select a from public.alerts a where a.id = alert_id);
begin
  if alert.id is null
    or (private.is_operator() or private.is_staff() or alert.organization_id = any (private.my_organizations())) is not true
  then
    perform private.fail(404, 'NOT_FOUND', format('There is no alert %s, or it is not yours.', alert_id));
  elsif alert.organization_id is not null then
    perform private.require_role(alert.organization_id, 'admin');
  elsif not private.is_operator() then
    perform private.fail(403, 'FORBIDDEN', 'An alert about the whole fleet is muted by a staff admin, or with the secret key.');
  end if;

  update public.alerts a set muted_until = until
  where a.kind = alert.kind and a.subject = alert.subject and a.organization_id is not distinct from alert.organization_id
    and (a.id = alert.id or a.resolved_at is null or a.muted_until > now());
  alert.muted_until := until;
  return alert;
end
$$;
comment on function private.set_mute is 'Sets the mute of every opening of an alert, for an admin of its organization.';

-- Definers: people may not write an alert directly.
create function private.mute_alert(alert_id uuid, until timestamptz default null) returns public.alerts
language sql security definer set search_path = '' as $$
  select private.set_mute(alert_id, private.until_or_for_good(until))
$$;

create function private.unmute_alert(alert_id uuid) returns public.alerts
language sql security definer set search_path = '' as $$
  select private.set_mute(alert_id, null)
$$;

-- A known outage comes and goes, and each return is a new row.
create function private.inherit_mute() returns trigger
language plpgsql set search_path = '' as $$
begin
  select coalesce(new.muted_until, max(a.muted_until)) into new.muted_until
  from public.alerts a
  where a.kind = new.kind and a.subject = new.subject and a.organization_id is not distinct from new.organization_id
    and a.muted_until > now();
  return new;
end
$$;

create trigger alerts_inherit_a_mute before insert on public.alerts
for each row execute function private.inherit_mute();

revoke all on function private.set_mute, private.mute_alert, private.unmute_alert, private.inherit_mute from public;
grant execute on function private.mute_alert, private.unmute_alert to authenticated, service_role;
