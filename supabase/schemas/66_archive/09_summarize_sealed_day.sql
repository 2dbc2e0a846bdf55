-- Definer: no API role may write to the rollups.
create function private.summarize_sealed_day(month date, status public.operation_status) returns void
language plpgsql security definer set search_path = '' as $$
#variable_conflict use_variable
declare
  day date;
  is_late boolean;
begin
  update private.archives a set rolled_up_days = a.rolled_up_days + 1
  where (a.month, a.status, a.phase) = (month, status, 'archiving') and a.month + a.rolled_up_days < a.month + interval '1 month'
  returning a.month + a.rolled_up_days - 1, a.has_late_rows into strict day, is_late;
  perform private.roll_up_organizations(day, status, is_late);
end
$$;
comment on function private.summarize_sealed_day is 'Writes the next day of the rollups that organizations'' reports need once the rows are gone.';

revoke all on function private.summarize_sealed_day from public;
grant execute on function private.summarize_sealed_day to service_role;
