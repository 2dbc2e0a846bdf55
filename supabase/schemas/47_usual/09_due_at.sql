-- An entry does not say which clock its scheduler keeps, so one zone stands for each set of dates.
create function private.has_clock_changed(since timestamptz, until timestamptz) returns boolean
language plpgsql stable set search_path = '' as $$
declare
  zone text;
begin
  foreach zone in array '{America/New_York, America/Santiago, Europe/Berlin, Africa/Cairo, Asia/Jerusalem, Australia/Sydney, Pacific/Auckland}'::text[] loop
    if (until at time zone zone) - (since at time zone zone) <> until - since then
      return true;
    end if;
  end loop;
  return false;
end
$$;
comment on function private.has_clock_changed is 'Whether summer time began or ended somewhere between two times.';

create function private.due_at(cadence private.cadence, last_at timestamptz) returns timestamptz
language plpgsql stable set search_path = '' set timezone = 'UTC' as $$
declare
  due timestamptz := last_at + cadence.longest_silence;
  rest tstzrange;
  cycle interval;
  moved interval;
  -- Saturday and Sunday, from Auckland to San Francisco.
  weekend timestamptz := date_trunc('week', last_at - interval '8 hours') + interval '4 days 11 hours';
begin
  foreach rest in array coalesce(cadence.rests, '{}') loop
    -- The same rest, as it last began before this silence did, or just after.
    cycle := private.rest_cycle(rest);
    moved := floor(extract(epoch from last_at + cadence.rest_reach - lower(rest)) / extract(epoch from cycle)) * cycle;
    if last_at < upper(rest) + moved - least(cadence.rest_reach, (upper(rest) - lower(rest)) / 4) then
      due := greatest(due, upper(rest) + moved + cadence.rest_grace + case
        when private.has_clock_changed(upper(rest), upper(rest) + moved) then interval '1 hour' else '0'
      end);
    end if;
  end loop;

  -- One that has not lived through a whole week may take the weekend off, unless it stopped in the middle of work.
  if cadence.may_rest_at_weekends and due > last_at + interval '6 hours' and due - cadence.rest_grace > weekend + interval '8 hours'
  then
    due := due + case
      when last_at < weekend + interval '30 hours' then interval '2 days'
      when last_at < weekend + interval '44 hours' and cadence.pattern = 'office hours' then '1 day'
      else '0'
    end;
  end if;
  return due;
end
$$;
comment on function private.due_at is 'When an operation that last ran at this time is overdue. Null with no cadence.';

revoke all on function private.has_clock_changed, private.due_at from public;
grant execute on function private.has_clock_changed, private.due_at to service_role;
