{# The product's areas. `needs` lists the sets of inputs that unlock one, the usual set first.
   An area is built when `table` has `rows`; `otherwise` says why it may not despite its inputs. #}
{% macro areas() %}
    {% set tape = [['performance']] %}
    {% set book = [['performance'], ['exposures']] %}
    {% set workouts = [['performance', 'cashflows']] %}
    {% set scored = [['applications'], ['performance'], ['predictions'], ['losses'], ['ratings'], ['financials']] %}
    {% set found = [] %}
    {% for name, table, needs, otherwise in [
        ('portfolio', 'marts__default_rates', tape, 'No loan is open and performing at any date.'),
        ('vintages', 'marts__vintages', [['performance', 'loans']], 'No loan has an origination_date a month or more before the tape ends.'),
        ('lifetimes', 'marts__survival_curves', tape, 'No loan has a known age and a second period.'),
        ('workouts', 'marts__lgd_workouts', workouts, 'No loan has defaulted.'),
        ('ccf_observations', 'marts__ccf_observations', tape, 'No loan with a credit_limit has defaulted after a performing period.'),
        ('application', none, [['applications']], none),
        ('behaviour', none, tape, none),
        ('lgd', none, workouts + [['losses']], none),
        ('lgd_in_default', none, workouts, none),
        ('ccf', none, tape + [['losses']], none),
        ('rating', none, [['ratings'], ['financials']], none),
        ('validation', 'marts__model_status', scored + [['grade_history']], 'No model has predictions to judge.'),
        ('grades', 'marts__grade_pds', [['grade_history']] + scored, 'No graded records have outcomes.'),
        ('migration', 'marts__migrations', [['ratings'], ['performance']], 'There are no grades at two year ends.'),
        ('capital', 'marts__capital', book, 'No exposure is open.'),
        ('provisions', 'marts__provisions', book, 'No exposure is open.'),
        ('stress', 'marts__stress_results', book + [['grade_history']], 'No open exposure has a PD.'),
    ] %}
        {% do found.append({
            'name': name,
            'needs': needs,
            'table': table or 'scoring__models',
            'target': none if table else name,
            'rows': 'true' if table else "version > 0 and target = '" ~ name ~ "'",
            'otherwise': otherwise or 'There are no records to learn from.',
        }) %}
    {% endfor %}
    {{ return(found) }}
{% endmacro %}

{# The first input that the most complete of the sets lacks; none if a set is complete. #}
{% macro missing_input(sets) %}
    {% set gaps = [] %}
    {% for inputs in sets %}
        {% set gap = [] %}
        {% for input in inputs if not creditmart.has_input(input) %}{% do gap.append(input) %}{% endfor %}
        {% if not gap %}{{ return(none) }}{% endif %}
        {% do gaps.append((gap | length - inputs | length, loop.index, gap[0])) %}
    {% endfor %}
    {{ return((gaps | sort)[0][2]) }}
{% endmacro %}
