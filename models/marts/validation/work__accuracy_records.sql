-- One row per record of a loss or rating model with an outcome, and sample that holds it.
select
    sample_id,
    model,
    version,
    prediction,
    outcome
from {{ creditmart.sampled_records(creditmart.accuracy_slices()) }}
