-- A latency sketch is DDSketch's histogram, packed into one numeric.
--
-- Bucket 0 counts durations of 0 ms, and bucket b those up to 1.019^(b - 1) ms, so that a bucket's
-- middle is within 0.94% of all that it counts. Bucket b's count is the b-th digit in base 10^12.
-- Merging sketches is therefore "+" or sum(), which run in C, where arrays would be unnested by the element.
-- And since a number and the sum of its digits leave the same remainder modulo (base - 1),
-- "% 999999999999" adds up the buckets.

create function private.sketch_of(durations_ms integer[]) returns numeric
language plpgsql immutable parallel safe set search_path = '' set plan_cache_mode = force_generic_plan as $$
begin
  return (
    select coalesce(sum((bucket.size || 'e' || 12 * bucket.position)::numeric), 0)
    from (
      select case when ms = 0 then 0 else 1 + ceil(ln(ms::float8) / ln(1.019::float8))::integer end, count(*)
      from unnest(durations_ms) ms
      where ms is not null
      group by 1
    ) bucket (position, size)
  );
end
$$;
comment on function private.sketch_of is 'The sketch of these durations. Nulls are left out.';

create function private.sketch_percentile(sketch numeric, fraction numeric) returns numeric
language plpgsql immutable strict parallel safe set search_path = '' as $$
declare
  total numeric := sketch % 999999999999;
  digits text := sketch::text;
  buckets integer := (octet_length(digits) + 11) / 12;
  -- The duration that is sought, counted from the slowest of those that "digits" still holds.
  rank numeric := total - greatest(ceil(fraction * total), 1) + 1;
  lowest_bucket integer := 0;
  half integer;
  upper_digits text;
  upper_count numeric;
  estimate numeric;
begin
  if total = 0 then
    return null;
  end if;
  -- Keep the half of the buckets that holds the rank, until one is left.
  while buckets > 1 loop
    half := buckets / 2;
    upper_digits := left(digits, octet_length(digits) - 12 * half);
    upper_count := upper_digits::numeric % 999999999999;
    if rank <= upper_count then
      digits := upper_digits;
      buckets := buckets - half;
      lowest_bucket := lowest_bucket + half;
    else
      digits := substr(digits, octet_length(upper_digits) + 1);
      buckets := half;
      rank := rank - upper_count;
    end if;
  end loop;
  estimate := case when lowest_bucket = 0 then 0 else 2 * 1.019::float8 ^ (lowest_bucket - 1) / 2.019 end;
  -- Under 50 ms a bucket holds one whole number, which rounding gives back exactly.
  return round(estimate, case when estimate < 50 then 0 else 2 end);
end
$$;
comment on function private.sketch_percentile is 'What percentile_disc would give, within 1%. Null for an empty sketch.';

create function private.sketch_count_up_to(sketch numeric, limit_ms integer) returns bigint
language plpgsql immutable strict parallel safe set search_path = '' as $$
declare
  -- The sketch of one duration is a 1 followed by 12 zeros for each bucket below its own.
  digits integer := length(private.sketch_of(array[limit_ms])::text) + 11;
begin
  return (sketch - trunc(sketch, -digits)) % 999999999999;
end
$$;
comment on function private.sketch_count_up_to is 'How many durations are at most this long, counting the limit''s whole bucket.';

revoke all on function private.sketch_of, private.sketch_percentile, private.sketch_count_up_to from public;
grant execute on function private.sketch_of, private.sketch_percentile, private.sketch_count_up_to
to authenticated, service_role;
