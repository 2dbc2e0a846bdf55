begin;
select no_plan();

select setseed(0.42);
create temporary table samples as
select shape, ms::integer from generate_series(1, 5000), lateral (values
  ('lognormal', 800 * exp(random_normal(0, 1.5))), ('small', random(0, 60)), ('huge', random(2000000000, 2147483647)),
  ('two peaks', case when random() < 0.97 then random(90, 110) else random(29000, 31000) end)
) s (shape, ms);

select cmp_ok(
  abs(private.sketch_percentile(private.sketch_of(array_agg(ms)), fraction) - percentile_disc(fraction) within group (order by ms)),
  '<=', 0.01 * percentile_disc(fraction) within group (order by ms), format('%s at %s is within 1%%', shape, fraction)
)
from samples, unnest('{0.01, 0.5, 0.95, 0.99, 1}'::numeric[]) fraction group by shape, fraction;

select is_empty(
  $$ select ms from generate_series(0, 3000) ms where abs(private.sketch_percentile(private.sketch_of(array[ms]), 0.5) - ms) > 0.01 * ms $$,
  'so is every single duration up to 3 s'
);
select is(private.sketch_of('{5, 900}') + private.sketch_of('{900, null, 0}'), private.sketch_of('{0, 5, 900, 900}'), 'adding two sketches merges them');
select is(private.sketch_percentile(private.sketch_of('{null}'), 0.5), null, 'no durations give no percentile');
select is(private.sketch_percentile(private.sketch_of('{7}') * 900000000000, 0.99), 7::numeric, 'a bucket holds 900 billion');
select is(private.sketch_count_up_to(private.sketch_of('{0, 100, 1000, 1030, 5000}'), 1000), 3::bigint, 'durations are counted up to a limit');

select * from finish();
rollback;
