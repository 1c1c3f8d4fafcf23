# Subprime mortgages by quarter, 2000 to 2015. The file counts quarters from March 2000, and gives
# rates in percent.
inputs:
  performance:
    path: data/panel.csv.gz
    # The file ends a loan at its default. A tape keeps it until its workout ends.
    query: |
      with periods as (
          select * replace (unnest(generate_series(
              time::int, if(default_time = 1, coalesce(res_time, 60), time)::int
          )) as time)
          from source
      )
      select
          id as loan_id,
          date '2000-03-31' + to_months(3 * time::int) as as_of,
          if(time = res_time, 0, balance_time) as balance,
          default_time as defaulted,
          case when payoff_time = 1 then 'repaid' when time = res_time then 'written_off' end as closed,
          interest_rate_time / 100 as interest_rate,
          100 * balance_time / nullif(LTV_time, 0) as collateral_value
      from periods
  loans:
    path: data/panel.csv.gz
    query: |
      select
          id as loan_id,
          date '2000-03-31' + to_months(3 * orig_time::int) as origination_date,
          date '2000-03-31' + to_months(3 * mat_time::int) as maturity_date,
          nullif(balance_orig_time, 0) as original_amount,
          'mortgage' as exposure_class,
          FICO_orig_time as fico,
          LTV_orig_time / 100 as original_ltv,
          investor_orig_time as is_investor
      from source
      qualify row_number() over (partition by id order by time) = 1
  cashflows:
    path: data/panel.csv.gz
    # One amount for the whole workout, net of costs. Where those were the larger, it is a cost.
    query: |
      select
          id as loan_id,
          date '2000-03-31' + to_months(3 * res_time::int) as as_of,
          abs(recovery_res) as amount,
          if(recovery_res < 0, 'cost', 'collateral_sale') as kind
      from source
      where res_time is not null
  macro:
    path: data/panel.csv.gz
    query: |
      select distinct
          date '2000-03-31' + to_months(3 * time::int) as as_of,
          uer_time / 100 as unemployment_rate,
          gdp_time / 100 as gdp_growth,
          hpi_time as house_price_index
      from source
